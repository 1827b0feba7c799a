using System.Numerics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>toᵢ += rowᵢ·vector, for four rows at a time.</summary>
internal readonly unsafe struct RowDots<TValue>(
    TValue* matrix, int rows, int stride, TValue* vector, int length, TValue* to) : IKernel
    where TValue : unmanaged, INumber<TValue>
{
    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        nint row = 0, w = T.Width, pairs = length / (2 * w) * (2 * w), whole = length / w * w, end = length - w;
        TValue* x = vector;
        T tail = whole > 0 ? Lanes<TValue>.Last<T>(length - whole) * T.Load(x + end) : default;
        for (; row + 4 <= rows && whole > 0; row += 4)
        {
            TValue* a = matrix + row * stride, b = a + stride, c = b + stride, d = c + stride;
            T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
            for (nint i = 0; i < pairs; i += 2 * w)
            {
                T x0 = T.Load(x + i), x1 = T.Load(x + i + w);
                (a0, a1) = (Add(x0, a + i, a0), Add(x1, a + i + w, a1));
                (b0, b1) = (Add(x0, b + i, b0), Add(x1, b + i + w, b1));
                (c0, c1) = (Add(x0, c + i, c0), Add(x1, c + i + w, c1));
                (d0, d1) = (Add(x0, d + i, d0), Add(x1, d + i + w, d1));
            }
            if (pairs < whole)
            {
                T x0 = T.Load(x + pairs);
                (a0, b0) = (Add(x0, a + pairs, a0), Add(x0, b + pairs, b0));
                (c0, d0) = (Add(x0, c + pairs, c0), Add(x0, d + pairs, d0));
            }
            if (whole < length)
            {
                (a1, b1) = (Add(tail, a + end, a1), Add(tail, b + end, b1));
                (c1, d1) = (Add(tail, c + end, c1), Add(tail, d + end, d1));
            }
            T.AddSums(to + row, a0 + a1, b0 + b1, c0 + c1, d0 + d1);
        }
        for (; row < rows; row++)
        {
            TValue* a = matrix + row * stride;
            T a0 = default, a1 = default;
            for (nint i = 0; i < pairs; i += 2 * w)
                (a0, a1) = (Add(T.Load(x + i), a + i, a0), Add(T.Load(x + i + w), a + i + w, a1));
            if (pairs < whole)
                a0 = Add(T.Load(x + pairs), a + pairs, a0);
            if (whole < length && whole > 0)
                a1 = Add(tail, a + end, a1);
            TValue sum = TValue.CreateTruncating(T.Sum(a0 + a1));
            for (nint i = 0; i < length && whole == 0; i++)
                sum += a[i] * x[i];
            to[row] += sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Add<T>(T x, TValue* row, T sum)
        where T : unmanaged, IPack<T> =>
        T.MultiplyAdd(x, T.Load(row), sum);
}

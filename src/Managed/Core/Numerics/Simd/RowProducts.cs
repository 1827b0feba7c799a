using System.Numerics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// to[i, j] += leftᵢ·rightⱼ. Three rows against four at a time give twelve sums, which with the operands fill sixteen
/// registers. The four stay in the first cache while the left rows pass.
/// </summary>
internal readonly unsafe struct RowProducts<TValue>(
    TValue* left, int leftRows, TValue* right, int rightRows, int stride, int length, TValue* to, int toStride) : IKernel
    where TValue : unmanaged, INumber<TValue>
{
    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        int blockedRight = length < T.Width || leftRows < 3 ? 0 : rightRows / 4 * 4;

        // The last block of left rows may overlap the one before, and then leaves out the rows that are done.
        for (nint j = 0; j < blockedRight; j += 4)
        {
            for (nint i = 0; i < leftRows; i += 3)
            {
                nint first = Math.Min(i, leftRows - 3);
                Block<T>(left + first * stride, right + j * stride, to + first * toStride + j, i - first);
            }
        }
        const int Rows = 64;
        TValue* column = stackalloc TValue[Rows];
        for (nint j = blockedRight; j < rightRows; j++)
        {
            for (int first = 0; first < leftRows; first += Rows)
            {
                int count = Math.Min(Rows, leftRows - first);
                new Span<TValue>(column, count).Clear();
                new RowDots<TValue>(left + (nint)first * stride, count, stride, right + j * stride, length, column).Run<T>();
                for (nint i = 0; i < count; i++)
                    to[(first + i) * toStride + j] += column[i];
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Block<T>(TValue* a, TValue* b, TValue* sums, nint rowsDone)
        where T : unmanaged, IPack<T>
    {
        T s00 = default, s01 = default, s02 = default, s03 = default, s10 = default, s11 = default;
        T s12 = default, s13 = default, s20 = default, s21 = default, s22 = default, s23 = default;
        nint down = stride, thrice = 3 * down;
        for (nint rest = length; rest > 0; rest -= T.Width, a += T.Width, b += T.Width)
        {
            T a0, a1, a2;
            if (rest >= T.Width)
                (a0, a1, a2) = (T.Load(a), T.Load(a + down), T.Load(a + 2 * down));
            else
            {
                a -= T.Width - rest;
                b -= T.Width - rest;
                T tail = Lanes<TValue>.Last<T>(rest);
                (a0, a1, a2) = (tail * T.Load(a), tail * T.Load(a + down), tail * T.Load(a + 2 * down));
            }
            T x = T.Load(b);
            (s00, s10, s20) = (T.MultiplyAdd(a0, x, s00), T.MultiplyAdd(a1, x, s10), T.MultiplyAdd(a2, x, s20));
            x = T.Load(b + down);
            (s01, s11, s21) = (T.MultiplyAdd(a0, x, s01), T.MultiplyAdd(a1, x, s11), T.MultiplyAdd(a2, x, s21));
            x = T.Load(b + 2 * down);
            (s02, s12, s22) = (T.MultiplyAdd(a0, x, s02), T.MultiplyAdd(a1, x, s12), T.MultiplyAdd(a2, x, s22));
            x = T.Load(b + thrice);
            (s03, s13, s23) = (T.MultiplyAdd(a0, x, s03), T.MultiplyAdd(a1, x, s13), T.MultiplyAdd(a2, x, s23));
        }
        if (rowsDone < 1)
            T.AddSums(sums, s00, s01, s02, s03);
        if (rowsDone < 2)
            T.AddSums(sums + toStride, s10, s11, s12, s13);
        T.AddSums(sums + 2 * toStride, s20, s21, s22, s23);
    }
}

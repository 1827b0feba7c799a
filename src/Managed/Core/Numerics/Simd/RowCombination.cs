using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>to += factor·Σᵢ weightsᵢ·rowᵢ, in enough independent sums to hide the latency of a multiply-add.</summary>
internal readonly unsafe struct RowCombination<TValue>(
    double factor, double* weights, int rows, TValue* matrix, int stride, double* to, int length) : IKernel
    where TValue : unmanaged
{
    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        nint i = 0, step = stride, w = T.Width;
        double* last = weights + rows;
        T scale = T.Of(factor);
        for (; i + 8 * w <= length; i += 8 * w)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            TValue* row = matrix + i;
            for (double* weight = weights; weight < last; weight++, row += step)
            {
                T a = T.Of(*weight);
                s0 = T.MultiplyAdd(a, Stored<T>.Load(row), s0);
                s1 = T.MultiplyAdd(a, Stored<T>.Load(row + w), s1);
                s2 = T.MultiplyAdd(a, Stored<T>.Load(row + 2 * w), s2);
                s3 = T.MultiplyAdd(a, Stored<T>.Load(row + 3 * w), s3);
                s4 = T.MultiplyAdd(a, Stored<T>.Load(row + 4 * w), s4);
                s5 = T.MultiplyAdd(a, Stored<T>.Load(row + 5 * w), s5);
                s6 = T.MultiplyAdd(a, Stored<T>.Load(row + 6 * w), s6);
                s7 = T.MultiplyAdd(a, Stored<T>.Load(row + 7 * w), s7);
            }
            AddPair(to + i, scale, s0, s1);
            AddPair(to + i + 2 * w, scale, s2, s3);
            AddPair(to + i + 4 * w, scale, s4, s5);
            AddPair(to + i + 6 * w, scale, s6, s7);
        }
        for (; i + 4 * w <= length; i += 4 * w)
        {
            T s0 = default, s1 = default, s2 = default, s3 = default;
            TValue* row = matrix + i;
            for (double* weight = weights; weight < last; weight++, row += step)
            {
                T a = T.Of(*weight);
                s0 = T.MultiplyAdd(a, Stored<T>.Load(row), s0);
                s1 = T.MultiplyAdd(a, Stored<T>.Load(row + w), s1);
                s2 = T.MultiplyAdd(a, Stored<T>.Load(row + 2 * w), s2);
                s3 = T.MultiplyAdd(a, Stored<T>.Load(row + 3 * w), s3);
            }
            AddPair(to + i, scale, s0, s1);
            AddPair(to + i + 2 * w, scale, s2, s3);
        }
        for (; i + w <= length; i += w)
            AddNarrow(i, scale);
        if (i < length && i > 0)
            AddNarrow(length - w, scale * Stored<T>.LastLanes(length - i));
        for (i = length < w ? 0 : length; i < length; i++)
        {
            double sum = 0;
            for (nint row = 0; row < rows; row++)
                sum += weights[row] * Stored<T>.One(matrix + row * step + i);
            to[i] += factor * sum;
        }
    }

    /// <summary>One register is too narrow for independent sums, so four rows are summed apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNarrow<T>(nint column, T scale)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        double* weight = weights, last = weights + rows;
        TValue* row = matrix + column;
        nint step = stride;
        for (; weight + 4 <= last; weight += 4, row += 4 * step)
        {
            s0 = T.MultiplyAdd(T.Of(weight[0]), Stored<T>.Load(row), s0);
            s1 = T.MultiplyAdd(T.Of(weight[1]), Stored<T>.Load(row + step), s1);
            s2 = T.MultiplyAdd(T.Of(weight[2]), Stored<T>.Load(row + 2 * step), s2);
            s3 = T.MultiplyAdd(T.Of(weight[3]), Stored<T>.Load(row + 3 * step), s3);
        }
        for (; weight < last; weight++, row += step)
            s0 = T.MultiplyAdd(T.Of(*weight), Stored<T>.Load(row), s0);
        T.Store(to + column, T.MultiplyAdd(scale, s0 + s1 + (s2 + s3), T.Load(to + column)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPair<T>(double* to, T scale, T first, T second)
        where T : unmanaged, IPack<T>
    {
        T.Store(to, T.MultiplyAdd(scale, first, T.Load(to)));
        T.Store(to + T.Width, T.MultiplyAdd(scale, second, T.Load(to + T.Width)));
    }
}

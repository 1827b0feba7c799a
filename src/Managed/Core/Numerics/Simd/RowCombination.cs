using System.Numerics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// to += factor·Σᵢ weightsᵢ·rowᵢ. The columns are taken in blocks of up to eight registers, and the last two are made
/// about equal, since a narrow block has too few independent sums to hide the latency of a multiply-add.
/// </summary>
internal readonly unsafe struct RowCombination<TValue>(
    double factor, TValue* weights, int rows, TValue* matrix, int stride, TValue* to, int length) : IKernel
    where TValue : unmanaged, INumber<TValue>
{
    private const int MostRegisters = 8;

    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        int column = 0, left = length / T.Width;
        for (int blocks = (left + MostRegisters - 1) / MostRegisters; blocks > 0; blocks--)
        {
            int registers = blocks == 1 ? left : Math.Min(MostRegisters, (left + 1) / 2);
            switch (registers)
            {
                case 1: AddNarrow(column, T.Of(factor)); break;
                case 2: AddBlock<T>(column, 2); break;
                case 3: AddBlock<T>(column, 3); break;
                case 4: AddBlock<T>(column, 4); break;
                case 5: AddBlock<T>(column, 5); break;
                case 6: AddBlock<T>(column, 6); break;
                case 7: AddBlock<T>(column, 7); break;
                default: AddBlock<T>(column, MostRegisters); break;
            }
            (column, left) = (column + registers * T.Width, left - registers);
        }
        if (column < length && column > 0)
            AddNarrow(length - T.Width, factor * Lanes<TValue>.Last<T>(length - column));
        for (nint i = 0; i < length && column == 0; i++)
        {
            TValue sum = TValue.Zero;
            for (nint row = 0; row < rows; row++)
                sum += weights[row] * matrix[row * stride + i];
            to[i] += TValue.CreateTruncating(factor) * sum;
        }
    }

    /// <summary>The number of registers is a constant in each call, so the compiler leaves out the sums beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddBlock<T>(nint column, int registers)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        var row = (T*)(matrix + column);
        nint step = (nint)stride * sizeof(TValue);
        for (TValue* weight = weights, last = weights + rows; weight < last; weight++, row = (T*)((byte*)row + step))
        {
            T a = T.Broadcast(weight);
            (s0, s1) = (T.MultiplyAdd(a, row[0], s0), T.MultiplyAdd(a, row[1], s1));
            if (registers > 2) s2 = T.MultiplyAdd(a, row[2], s2);
            if (registers > 3) s3 = T.MultiplyAdd(a, row[3], s3);
            if (registers > 4) s4 = T.MultiplyAdd(a, row[4], s4);
            if (registers > 5) s5 = T.MultiplyAdd(a, row[5], s5);
            if (registers > 6) s6 = T.MultiplyAdd(a, row[6], s6);
            if (registers > 7) s7 = T.MultiplyAdd(a, row[7], s7);
        }
        T scale = T.Of(factor);
        var sums = (T*)(to + column);
        (sums[0], sums[1]) = (T.MultiplyAdd(scale, s0, sums[0]), T.MultiplyAdd(scale, s1, sums[1]));
        if (registers > 2) sums[2] = T.MultiplyAdd(scale, s2, sums[2]);
        if (registers > 3) sums[3] = T.MultiplyAdd(scale, s3, sums[3]);
        if (registers > 4) sums[4] = T.MultiplyAdd(scale, s4, sums[4]);
        if (registers > 5) sums[5] = T.MultiplyAdd(scale, s5, sums[5]);
        if (registers > 6) sums[6] = T.MultiplyAdd(scale, s6, sums[6]);
        if (registers > 7) sums[7] = T.MultiplyAdd(scale, s7, sums[7]);
    }

    /// <summary>One register is too narrow for independent sums, so four rows are summed apart.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void AddNarrow<T>(nint column, T scale)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        TValue* weight = weights, last = weights + rows, row = matrix + column;
        nint step = stride;
        for (; weight + 4 <= last; weight += 4, row += 4 * step)
        {
            s0 = T.MultiplyAdd(T.Broadcast(weight), T.Load(row), s0);
            s1 = T.MultiplyAdd(T.Broadcast(weight + 1), T.Load(row + step), s1);
            s2 = T.MultiplyAdd(T.Broadcast(weight + 2), T.Load(row + 2 * step), s2);
            s3 = T.MultiplyAdd(T.Broadcast(weight + 3), T.Load(row + 3 * step), s3);
        }
        for (; weight < last; weight++, row += step)
            s0 = T.MultiplyAdd(T.Broadcast(weight), T.Load(row), s0);
        T.Store(to + column, T.MultiplyAdd(scale, s0 + s1 + (s2 + s3), T.Load(to + column)));
    }
}

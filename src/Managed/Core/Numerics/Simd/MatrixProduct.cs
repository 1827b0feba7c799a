using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// c += factor·a·b, for row-major matrices with strides of their own. Four rows by three registers give twelve sums, which
/// with the operands fill sixteen registers.
/// </summary>
internal readonly unsafe struct MatrixProduct<TValue>(
    double factor, double* a, nint strideA, TValue* b, nint strideB, double* c, nint strideC, int rows, int inner, int columns)
    : IKernel
    where TValue : unmanaged
{
    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        int blockedRows = rows / 4 * 4, blockedColumns = columns / (3 * T.Width) * (3 * T.Width);
        for (nint column = 0; column < blockedColumns; column += 3 * T.Width)
        {
            for (nint row = 0; row < blockedRows; row += 4)
                Block<T>(a + row * strideA, b + column, c + row * strideC + column);
        }
        for (nint column = blockedColumns; column < columns && columns >= T.Width; column += T.Width)
        {
            nint first = Math.Min(column, columns - T.Width);
            for (nint row = 0; row < blockedRows; row += 4)
                NarrowBlock<T>(a + row * strideA, b + first, c + row * strideC + first, T.Width - (column - first));
        }
        for (nint row = columns < T.Width ? 0 : blockedRows; row < rows; row++)
            new RowCombination<TValue>(factor, a + row * strideA, inner, b, (int)strideB, c + row * strideC, columns).Run<T>();
    }

    /// <summary>One register wide, of which only so many last lanes count.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void NarrowBlock<T>(double* left, TValue* right, double* to, nint lanes)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        nint down = strideA, thrice = 3 * strideA, next = strideB;
        for (double* end = left + inner; left < end; left++, right += next)
        {
            T x = Stored<T>.Load(right);
            (s0, s1) = (T.MultiplyAdd(T.Of(*left), x, s0), T.MultiplyAdd(T.Of(left[down]), x, s1));
            (s2, s3) = (T.MultiplyAdd(T.Of(left[2 * down]), x, s2), T.MultiplyAdd(T.Of(left[thrice]), x, s3));
        }
        T scale = factor * Stored<T>.LastLanes(lanes);
        T.Store(to, T.MultiplyAdd(scale, s0, T.Load(to)));
        T.Store(to + strideC, T.MultiplyAdd(scale, s1, T.Load(to + strideC)));
        T.Store(to + 2 * strideC, T.MultiplyAdd(scale, s2, T.Load(to + 2 * strideC)));
        T.Store(to + 3 * strideC, T.MultiplyAdd(scale, s3, T.Load(to + 3 * strideC)));
    }

    [MethodImpl(Lanes.Kernel)]
    private void Block<T>(double* left, TValue* right, double* to)
        where T : unmanaged, IPack<T>
    {
        T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        T s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        nint down = strideA, thrice = 3 * strideA, next = strideB;
        for (double* end = left + inner; left < end; left++, right += next)
        {
            T b0 = Stored<T>.Load(right), b1 = Stored<T>.Load(right + T.Width), b2 = Stored<T>.Load(right + 2 * T.Width);
            T x = T.Of(*left);
            (s00, s01, s02) = (T.MultiplyAdd(x, b0, s00), T.MultiplyAdd(x, b1, s01), T.MultiplyAdd(x, b2, s02));
            x = T.Of(left[down]);
            (s10, s11, s12) = (T.MultiplyAdd(x, b0, s10), T.MultiplyAdd(x, b1, s11), T.MultiplyAdd(x, b2, s12));
            x = T.Of(left[2 * down]);
            (s20, s21, s22) = (T.MultiplyAdd(x, b0, s20), T.MultiplyAdd(x, b1, s21), T.MultiplyAdd(x, b2, s22));
            x = T.Of(left[thrice]);
            (s30, s31, s32) = (T.MultiplyAdd(x, b0, s30), T.MultiplyAdd(x, b1, s31), T.MultiplyAdd(x, b2, s32));
        }
        T scale = T.Of(factor);
        Add(to, scale, s00, s01, s02);
        Add(to + strideC, scale, s10, s11, s12);
        Add(to + 2 * strideC, scale, s20, s21, s22);
        Add(to + 3 * strideC, scale, s30, s31, s32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(double* to, T scale, T first, T second, T third)
        where T : unmanaged, IPack<T>
    {
        T.Store(to, T.MultiplyAdd(scale, first, T.Load(to)));
        T.Store(to + T.Width, T.MultiplyAdd(scale, second, T.Load(to + T.Width)));
        T.Store(to + 2 * T.Width, T.MultiplyAdd(scale, third, T.Load(to + 2 * T.Width)));
    }
}

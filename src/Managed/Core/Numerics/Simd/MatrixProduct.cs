using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// c += factor·a·b, for row-major matrices with strides of their own. Four rows by three registers give twelve sums, which
/// with the operands fill sixteen registers.
/// </summary>
internal readonly unsafe struct MatrixProduct(
    double factor, double* a, nint strideA, double* b, nint strideB, double* c, nint strideC, int rows, int inner, int columns)
    : IKernel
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
        for (nint row = 0; row < rows; row++)
        {
            int first = row < blockedRows ? blockedColumns : 0;
            new DenseKernels.AddRowCombination(
                factor, a + row * strideA, inner, b + first, (int)strideB, c + row * strideC + first, columns - first).Run<T>();
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Block<T>(double* left, double* right, double* to)
        where T : unmanaged, IPack<T>
    {
        T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        T s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        nint down = strideA, thrice = 3 * strideA, next = strideB;
        for (double* end = left + inner; left < end; left++, right += next)
        {
            T b0 = T.Load(right), b1 = T.Load(right + T.Width), b2 = T.Load(right + 2 * T.Width), x = T.Of(*left);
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

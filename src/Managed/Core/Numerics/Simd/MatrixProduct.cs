using System.Numerics;
using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// c += factor·a·b, for row-major matrices with strides of their own. Four rows by three registers give twelve sums, which
/// with the operands fill sixteen registers.
/// </summary>
internal readonly unsafe struct MatrixProduct<TValue>(
    double factor, TValue* a, nint strideA, TValue* b, nint strideB, TValue* c, nint strideC, int rows, int inner, int columns)
    : IKernel
    where TValue : unmanaged, INumber<TValue>
{
    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        nint blockedRows = rows / 4 * 4, blockedColumns = 0;
        for (int left = columns / T.Width, registers; left > 1; left -= registers, blockedColumns += registers * T.Width)
        {
            // Two blocks of two registers are faster than one of three and a narrow one.
            registers = left is 2 or 4 ? 2 : 3;
            for (nint row = 0; row < blockedRows; row += 4)
            {
                if (registers == 3)
                    Block<T>(a + row * strideA, b + blockedColumns, c + row * strideC + blockedColumns, hasThird: true);
                else
                    Block<T>(a + row * strideA, b + blockedColumns, c + row * strideC + blockedColumns, hasThird: false);
            }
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
    private void NarrowBlock<T>(TValue* left, TValue* right, TValue* to, nint lanes)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        nint down = strideA, thrice = 3 * strideA, next = strideB;
        for (TValue* end = left + inner; left < end; left++, right += next)
        {
            T x = T.Load(right);
            (s0, s1) = (T.MultiplyAdd(T.Broadcast(left), x, s0), T.MultiplyAdd(T.Broadcast(left + down), x, s1));
            (s2, s3) = (T.MultiplyAdd(T.Broadcast(left + 2 * down), x, s2), T.MultiplyAdd(T.Broadcast(left + thrice), x, s3));
        }
        T scale = factor * Lanes<TValue>.Last<T>(lanes);
        T.Store(to, T.MultiplyAdd(scale, s0, T.Load(to)));
        T.Store(to + strideC, T.MultiplyAdd(scale, s1, T.Load(to + strideC)));
        T.Store(to + 2 * strideC, T.MultiplyAdd(scale, s2, T.Load(to + 2 * strideC)));
        T.Store(to + 3 * strideC, T.MultiplyAdd(scale, s3, T.Load(to + 3 * strideC)));
    }

    /// <summary>Whether it has a third register is a constant in each call, so the compiler leaves out the tests.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Block<T>(TValue* left, TValue* right, TValue* to, bool hasThird)
        where T : unmanaged, IPack<T>
    {
        T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        T s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        nint down = strideA, thrice = 3 * strideA, next = strideB;
        for (TValue* end = left + inner; left < end; left++, right += next)
        {
            T b0 = T.Load(right), b1 = T.Load(right + T.Width), b2 = hasThird ? T.Load(right + 2 * T.Width) : default;
            Add(T.Broadcast(left), b0, b1, b2, ref s00, ref s01, ref s02, hasThird);
            Add(T.Broadcast(left + down), b0, b1, b2, ref s10, ref s11, ref s12, hasThird);
            Add(T.Broadcast(left + 2 * down), b0, b1, b2, ref s20, ref s21, ref s22, hasThird);
            Add(T.Broadcast(left + thrice), b0, b1, b2, ref s30, ref s31, ref s32, hasThird);
        }
        T scale = T.Of(factor);
        AddToRow(to, scale, s00, s01, s02, hasThird);
        AddToRow(to + strideC, scale, s10, s11, s12, hasThird);
        AddToRow(to + 2 * strideC, scale, s20, s21, s22, hasThird);
        AddToRow(to + 3 * strideC, scale, s30, s31, s32, hasThird);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(T x, T b0, T b1, T b2, ref T first, ref T second, ref T third, bool hasThird)
        where T : unmanaged, IPack<T>
    {
        first = T.MultiplyAdd(x, b0, first);
        second = T.MultiplyAdd(x, b1, second);
        if (hasThird)
            third = T.MultiplyAdd(x, b2, third);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToRow<T>(TValue* to, T scale, T first, T second, T third, bool hasThird)
        where T : unmanaged, IPack<T> =>
        Add(scale, first, second, third, ref *(T*)to, ref ((T*)to)[1], ref ((T*)to)[2], hasThird);
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// Eliminates the first unknowns of a dense matrix, without pivoting. The matrix is given as two lower triangles, column after
/// column: its own and its transpose's, which are the same memory if it is symmetric. Afterwards their first columns hold L D and
/// Uᵀ D, and the rest holds the Schur complement. What lies above the diagonal is overwritten with numbers of no meaning.
/// </summary>
/// <param name="lower">It needs <see cref="SpareColumns"/> beyond the last.</param>
/// <param name="upper">Likewise.</param>
/// <param name="size">The number of rows. Columns are filled out with zeros to whole tiles.</param>
/// <param name="width">How many unknowns are eliminated.</param>
/// <param name="inversePivots">Receives D⁻¹.</param>
/// <param name="scratch">Of the <see cref="ScratchLength"/>.</param>
internal readonly unsafe struct FrontElimination(
    double* lower, double* upper, int size, int width, double* inversePivots, double* scratch) : IKernel
{
    public const int SpareColumns = Group - 1;

    // A product is formed for this many columns and three registers of rows at a time, from at most the second number of pivots.
    // The rows' share of those pivots then stays in the first-level cache.
    private const int Group = 4, Depth = 128;

    private readonly nint stride = Lanes.RoundUp(size);

    public static long ScratchLength(int size) => Depth * (3L * Lanes.Tile + size + Group);

    [MethodImpl(Lanes.Kernel)]
    public void Run<T>()
        where T : unmanaged, IPack<T>
    {
        Factorise<T>(0, width);
        Update<T>(0, width, size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<T>(double* from, T value)
        where T : unmanaged, IPack<T> => T.Store(from, T.Load(from) - value);

    [MethodImpl(Lanes.Kernel)]
    private static void Block<T>(double* rows, double* factors, nint depth, double* to, nint stride)
        where T : unmanaged, IPack<T>
    {
        T s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        T s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        for (double* end = factors + Group * depth; factors < end; factors += Group, rows += 3 * T.Width)
        {
            T r0 = T.Load(rows), r1 = T.Load(rows + T.Width), r2 = T.Load(rows + 2 * T.Width), x = T.Of(factors[0]);
            (s00, s01, s02) = (T.MultiplyAdd(x, r0, s00), T.MultiplyAdd(x, r1, s01), T.MultiplyAdd(x, r2, s02));
            x = T.Of(factors[1]);
            (s10, s11, s12) = (T.MultiplyAdd(x, r0, s10), T.MultiplyAdd(x, r1, s11), T.MultiplyAdd(x, r2, s12));
            x = T.Of(factors[2]);
            (s20, s21, s22) = (T.MultiplyAdd(x, r0, s20), T.MultiplyAdd(x, r1, s21), T.MultiplyAdd(x, r2, s22));
            x = T.Of(factors[3]);
            (s30, s31, s32) = (T.MultiplyAdd(x, r0, s30), T.MultiplyAdd(x, r1, s31), T.MultiplyAdd(x, r2, s32));
        }
        Subtract(to, s00, s01, s02);
        Subtract(to + stride, s10, s11, s12);
        Subtract(to + 2 * stride, s20, s21, s22);
        Subtract(to + 3 * stride, s30, s31, s32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<T>(double* from, T first, T second, T third)
        where T : unmanaged, IPack<T>
    {
        Subtract(from, first);
        Subtract(from + T.Width, second);
        Subtract(from + 2 * T.Width, third);
    }

    /// <summary>One register high, with the rows read from the front itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void LowBlock<T>(double* rows, double* factors, nint depth, double* to, nint stride)
        where T : unmanaged, IPack<T>
    {
        T s0 = default, s1 = default, s2 = default, s3 = default;
        for (double* end = factors + Group * depth; factors < end; factors += Group, rows += stride)
        {
            T row = T.Load(rows);
            (s0, s1) = (T.MultiplyAdd(T.Of(factors[0]), row, s0), T.MultiplyAdd(T.Of(factors[1]), row, s1));
            (s2, s3) = (T.MultiplyAdd(T.Of(factors[2]), row, s2), T.MultiplyAdd(T.Of(factors[3]), row, s3));
        }
        Subtract(to, s0);
        Subtract(to + stride, s1);
        Subtract(to + 2 * stride, s2);
        Subtract(to + 3 * stride, s3);
    }

    /// <summary>Finishes columns on which all earlier pivots have acted. Halving leaves most work to products.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Factorise<T>(nint first, nint end)
        where T : unmanaged, IPack<T>
    {
        if (end - first > Group)
        {
            nint middle = first + ((end - first) / 2 + Group - 1) / Group * Group;
            Factorise<T>(first, middle);
            Update<T>(first, middle, end);
            Factorise<T>(middle, end);
            return;
        }
        for (nint pivot = first; pivot < end; pivot++)
        {
            double* ofLower = lower + pivot * stride, ofUpper = upper + pivot * stride;
            double inverse = inversePivots[pivot] = 1 / ofLower[pivot];
            for (nint column = pivot + 1; column < end; column++)
            {
                T byUpper = T.Of(inverse * ofUpper[column]), byLower = T.Of(inverse * ofLower[column]);
                for (nint row = column & -Lanes.Tile; row < stride; row += T.Width)
                {
                    Subtract(lower + column * stride + row, byUpper * T.Load(ofLower + row));
                    if (upper != lower)
                        Subtract(upper + column * stride + row, byLower * T.Load(ofUpper + row));
                }
            }
        }
    }

    /// <summary>Lets the pivots from the first to the middle act on the columns from there to the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update<T>(nint first, nint middle, nint end)
        where T : unmanaged, IPack<T>
    {
        for (nint pivot = first; pivot < middle && middle < end; pivot += Depth)
        {
            Update<T>(lower, upper, pivot, Math.Min(Depth, middle - pivot), middle, end);
            if (upper != lower)
                Update<T>(upper, lower, pivot, Math.Min(Depth, middle - pivot), middle, end);
        }
    }

    [MethodImpl(Lanes.Kernel)]
    private void Update<T>(double* target, double* other, nint pivot, nint depth, nint first, nint end)
        where T : unmanaged, IPack<T>
    {
        nint down = stride;
        double* packed = scratch, factors = scratch + 3 * Lanes.Tile * Depth, rows = target + pivot * down;
        for (nint k = 0; k < depth; k++)
        {
            double* from = other + (pivot + k) * down, to = factors + k * Group;
            double inverse = inversePivots[pivot + k];
            for (nint column = first; column < end; column += Group, to += Group * depth)
            {
                to[0] = inverse * from[column];
                to[1] = column + 1 < end ? inverse * from[column + 1] : 0;
                to[2] = column + 2 < end ? inverse * from[column + 2] : 0;
                to[3] = column + 3 < end ? inverse * from[column + 3] : 0;
            }
        }

        // The rows that do not fill a block are taken at the top, where the triangle is narrow.
        nint row = first & -T.Width;
        for (; (down - row) % (3 * T.Width) != 0; row += T.Width)
        {
            for (nint column = first; column < Math.Min(end, row + T.Width); column += Group)
                LowBlock<T>(rows + row, factors + (column - first) * depth, depth, target + column * down + row, down);
        }
        for (; row < down; row += 3 * T.Width)
        {
            for (double* from = rows + row, to = packed; to < packed + 3 * T.Width * depth; from += down)
            {
                T.Store(to, T.Load(from));
                T.Store(to + T.Width, T.Load(from + T.Width));
                T.Store(to + 2 * T.Width, T.Load(from + 2 * T.Width));
                to += 3 * T.Width;
            }
            for (nint column = first, last = Math.Min(end, row + 3 * T.Width); column < last; column += Group)
                Block<T>(packed, factors + (column - first) * depth, depth, target + column * down + row, down);
        }
    }
}

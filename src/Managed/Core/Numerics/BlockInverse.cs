using System.Numerics;
using System.Numerics.Tensors;

namespace RomPetsc.Numerics;

/// <summary>
/// Solves x [A B; C D] = r for a row vector, by the inverses of A and of its Schur complement D − C A⁻¹ B. They take half
/// the work of the whole inverse, and are as quick to apply. Each part of a vector, like each row of a block, is padded to whole
/// tiles.
/// </summary>
internal sealed class BlockInverse<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    private readonly RowMajor<TValue> a, b, c, d, condensed;

    // One over the diagonal. Scaling each equation by it makes their entries comparable, which the choice of pivots needs.
    private readonly TValue[] scales, scaled;

    /// <param name="first">The size of A, which must be regular itself.</param>
    /// <param name="second">That of D.</param>
    public BlockInverse(int first, int second)
    {
        (Left, Right) = (RowMajor.Padded<TValue>(first + second + 1, first), RowMajor.Padded<TValue>(first + second + 1, second));
        (a, c, b, d) = (Left.Slice(0, first), Left.Slice(first, second), Right.Slice(0, first), Right.Slice(first, second));
        condensed = RowMajor.Padded<TValue>(second, first);
        (scales, scaled) = (new TValue[a.Columns + b.Columns], new TValue[a.Columns + b.Columns]);
    }

    /// <summary>
    /// [A; C], to be filled before <see cref="TryFactor"/>. A spare row follows, so that kernels may add zeros beyond the end.
    /// </summary>
    public RowMajor<TValue> Left { get; }

    /// <summary>Likewise [B; D].</summary>
    public RowMajor<TValue> Right { get; }

    /// <summary>In place. False if a block is singular or not finite.</summary>
    public bool TryFactor()
    {
        Equilibrate(Left, a, scales.AsSpan(0, a.Columns));
        Equilibrate(Right, d, scales.AsSpan(a.Columns));
        if (!GaussJordan.TryInvert(a))
            return false;
        condensed.Values.Clear();
        Dense.AddProduct(-1, c, a, condensed);
        Dense.AddProduct(1, condensed, b, d);
        return GaussJordan.TryInvert(d);
    }

    public void Solve(ReadOnlySpan<TValue> right, Span<TValue> solution)
    {
        Span<TValue> first = solution[..a.Columns], second = solution.Slice(a.Columns, d.Columns);
        Span<TValue> rest = scaled.AsSpan(a.Columns);
        TensorPrimitives.Multiply(right[..scales.Length], scales, scaled);
        solution.Clear();
        Dense.AddRowCombination(scaled.AsSpan(0, a.Rows), a.Values, first);
        Dense.AddRowCombination(first[..a.Rows], b.Values, second);
        Dense.AddScaled(-1, second, rest);
        second.Clear();
        Dense.AddRowCombination(rest[..d.Rows], d.Values, second);
        Dense.AddRowCombination(second[..d.Rows], condensed.Values, first);
    }

    private static void Equilibrate(RowMajor<TValue> columns, RowMajor<TValue> diagonalBlock, Span<TValue> factors)
    {
        for (int row = 0; row < diagonalBlock.Rows; row++)
            factors[row] = TValue.IsZero(diagonalBlock[row, row]) ? TValue.One : TValue.One / diagonalBlock[row, row];
        for (int row = 0; row < columns.Rows; row++)
            TensorPrimitives.Multiply(columns[row], factors, columns[row]);
    }
}

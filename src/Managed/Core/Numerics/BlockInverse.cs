namespace RomPetsc.Numerics;

/// <summary>
/// Solves with [A B; C D] by the inverses of A and of its Schur complement D − C A⁻¹ B. They take half the work of the whole
/// inverse, and are as quick to apply.
/// </summary>
/// <param name="first">The size of A, which must be regular itself.</param>
/// <param name="second">That of D.</param>
internal sealed class BlockInverse(int first, int second)
{
    private readonly Matrix a = Matrix.Padded(first, first), b = Matrix.Padded(first, second), c = Matrix.Padded(second, first);
    private readonly Matrix schur = Matrix.Padded(second, second), condensed = Matrix.Padded(first, second);
    private readonly double[] rest = new double[second];

    /// <summary>False if a block is singular or not finite.</summary>
    public bool TryFactor(Matrix matrix)
    {
        for (int row = 0; row < first + second; row++)
        {
            matrix[row][..first].CopyTo(row < first ? a[row] : c[row - first]);
            matrix[row].Slice(first, second).CopyTo(row < first ? b[row] : schur[row - first]);
        }
        if (!GaussJordan.TryInvert(a))
            return false;
        condensed.Values.Clear();
        Dense.AddProduct(-1, a, b, condensed);
        Dense.AddProduct(1, c, condensed, schur);
        return GaussJordan.TryInvert(schur);
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        solution.Clear();
        Dense.AddRowDots(a, right[..first], solution[..first]);
        Dense.AddRowDots(c, solution[..first], solution[first..]);
        for (int row = 0; row < second; row++)
            (rest[row], solution[first + row]) = (right[first + row] - solution[first + row], 0);
        Dense.AddRowDots(schur, rest, solution[first..]);
        Dense.AddRowDots(condensed, solution[first..], solution[..first]);
    }
}

namespace RomPetsc.Numerics.LeastSquares;

internal enum NnlsStop
{
    /// <summary>The residual is as small as was asked.</summary>
    Tolerance,

    /// <summary>No column lowers the residual further: the optimality conditions hold.</summary>
    Optimal,

    ColumnLimit,
    IterationLimit,
    NotFinite,
}

/// <summary>The columns with positive weights, the norm of what they leave of the target, and why the search ended.</summary>
internal sealed record NnlsSolution(long[] Ids, double[] Weights, double Residual, NnlsStop Stop, int Iterations);

/// <summary>min ‖A w − b‖ for w ≥ 0, stopped early to keep w sparse.</summary>
internal static class Nnls
{
    // Factors in singles leave an error of about 1e-6 of ‖b‖, which a residual of this fraction of it does not notice.
    private const double LeastResidualOfSingles = 2e-5;

    /// <summary>Collective. Stops once the residual's norm is at most the tolerance; zero asks for the optimum.</summary>
    /// <param name="columns">A.</param>
    /// <param name="target">b.</param>
    /// <param name="tolerance">On the residual's norm.</param>
    /// <param name="maxColumns">The most that may have a weight.</param>
    /// <param name="isSketch">
    /// Whether the m rows are a random projection of many more, for whose residual the tolerance is meant. With k weights that is
    /// larger by about 1/(1 − k/m), as in generalised cross-validation.
    /// </param>
    public static NnlsSolution Solve(
        IColumnSource columns, ReadOnlySpan<double> target, double tolerance, int maxColumns = int.MaxValue,
        bool isSketch = false)
    {
        // Only doubles can tell whether a search that ends above the tolerance has found the optimum.
        return tolerance > LeastResidualOfSingles * Dense.Norm(target)
            && new ActiveSet<float>(columns, target, tolerance, maxColumns, isSketch).Solve() is
            { Stop: NnlsStop.Tolerance or NnlsStop.ColumnLimit } inSingles
            ? inSingles
            : new ActiveSet<double>(columns, target, tolerance, maxColumns, isSketch).Solve();
    }
}

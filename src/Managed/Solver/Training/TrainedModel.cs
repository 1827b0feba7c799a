using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>A model in training, with what it was made from.</summary>
/// <param name="Model">It has no output points yet.</param>
/// <param name="Basis">Its modes.</param>
/// <param name="Cells">Those that any of its rules samples.</param>
/// <param name="Stop">Why NNLS stopped; of several reasons, the worst.</param>
internal sealed record TrainedModel(ReducedModel Model, ReducedBasis Basis, long[] Cells, NnlsStop Stop)
{
    /// <summary>The cells that the residual indicator samples.</summary>
    public long[] IndicatorCells { get; init; } = [];

    /// <summary>For each window, its <see cref="Quadrature.EmpiricalRule.Finer"/> rule; null for the mesh's rule.</summary>
    public Func<IReadOnlyList<PointTable>>[]? FinerRules { get; init; }

    /// <summary>The modes of the window that has the most.</summary>
    public ModeLayout LargestLayout => Basis.Windows.MaxBy(window => window.Layout.Unknowns)!.Layout;

    /// <summary>The points of the largest rule.</summary>
    public int MostPoints => Model.Windows.Max(window => window.Equations.PointCount);

    /// <summary>The relative errors of u, p and T of one of its runs; NaN for a run that failed.</summary>
    public double[] ErrorsOf(Trajectory? reduced, ArchivedRun full) =>
        reduced is null ? [double.NaN, double.NaN, double.NaN] : full.ErrorsOf(Basis.InArchive(reduced.States));
}

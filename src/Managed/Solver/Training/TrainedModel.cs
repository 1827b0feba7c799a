using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>A model in training, with what it was made from.</summary>
internal sealed record TrainedModel(ReducedModel Model, ReducedBasis Basis, EmpiricalRule Rule, long[] IndicatorCells)
{
    /// <summary>The relative errors of u, p and T of one of its runs; NaN for a run that failed.</summary>
    public double[] ErrorsOf(Trajectory? reduced, ArchivedRun full) =>
        reduced is null ? [double.NaN, double.NaN, double.NaN] : full.ErrorsOf(Basis.InArchive(reduced.States), Model.Grid.Times);
}

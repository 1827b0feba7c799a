using RomPetsc.Reduced;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>
/// Measures the errors of one model in the fields and the outputs. A reduced run takes the steps of the full solve that it is
/// compared with, so their error does not count. Every method is collective.
/// </summary>
internal sealed class ModelErrors(TrainingProblem problem, TrainedModel trained)
{
    private ReducedOutputs Outputs => field ??= new(problem, trained.Basis.Nodal(problem.Archive), trained.Model.Outflows);

    /// <summary>The model against each full solve.</summary>
    public Comparison[] At(IReadOnlyList<ArchivedRun> solves, bool inBasis) =>
    [
        .. solves.Zip(Run(trained.Model, solves), (full, reduced) =>
            new Comparison(full.Parameters, trained.ErrorsOf(reduced, full), double.NaN, inBasis)
            {
                OutputErrors = full.Outputs?.ErrorsOf(Outputs.Of(reduced, full.IsRough)),
                IsRough = full.IsRough,
            }),
    ];

    /// <summary>
    /// The largest error that the quadrature rules cause at some solves: how far the model moves when they give way to finer
    /// ones. Infinite if either model fails.
    /// </summary>
    public double OfRules(IReadOnlyList<ArchivedRun> solves) =>
        trained.FinerRules is null ? 0 : Difference(trained.Model, GalerkinBuilder.WithFinerRules(trained), solves);

    /// <summary>The largest error that Newton's method leaves: how far the model moves when it gets one more digit.</summary>
    public double OfNewton(IReadOnlyList<ArchivedRun> solves) =>
        Difference(trained.Model, trained.Model with { NewtonTightening = 10 * trained.Model.NewtonTightening }, solves);

    private double Difference(ReducedModel one, ReducedModel other, IReadOnlyList<ArchivedRun> solves) =>
        solves.Zip(Run(one, solves), Run(other, solves)).Max(each => Difference(each.First, each.Second, each.Third));

    private double Difference(ArchivedRun full, Trajectory? one, Trajectory? other)
    {
        if (one is null || other is null)
            return double.PositiveInfinity;
        double[] ofFields = full.DifferencesOf(trained.Basis.InArchive(one.States), trained.Basis.InArchive(other.States));
        return new Comparison(full.Parameters, ofFields, double.NaN, InBasis: true)
        {
            OutputErrors = full.Outputs?.DifferencesOf(Outputs.Of(one, full.IsRough)!, Outputs.Of(other, full.IsRough)!),
        }.Worst;
    }

    private IEnumerable<Trajectory?> Run(ReducedModel model, IReadOnlyList<ArchivedRun> solves) =>
        SharedRun.Beside(model, solves, problem.Ranks).Select(run => run.Trajectory);
}

using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Greedy;

/// <summary>
/// Makes a model that reproduces the full solves in its basis well within the tolerance. It tightens the POD and
/// quadrature tolerances, where the case does not fix them, until that holds. Every method is collective.
/// </summary>
internal sealed class ModelFitter(TrainingProblem problem, Projection? equilibrium, ILogger log)
{
    // Shares of the tolerance. The rest is left for parameters that were not solved.
    private const double InBasisShare = 0.5, FirstPodShare = 0.1, FirstQuadratureShare = 0.15;

    // Tightening stops here, where the archive no longer holds the solves closely enough.
    private const double LeastShare = 0.005;
    private const int MostAttempts = 4;

    private readonly double[] podShares = [FirstPodShare, FirstPodShare, FirstPodShare];
    private double quadratureShare = FirstQuadratureShare;

    /// <summary>Whether the case leaves the size of the basis to the tolerance.</summary>
    public bool ChoosesItsOwnBasis => problem.Settings is { PodTolerance: null, MaxModes: null, SnapshotSteps: null };

    /// <summary>What the basis of some runs would miss of another: the least error that any model on it can have there.</summary>
    public double ProjectionError(IReadOnlyList<ArchivedRun> runs, ArchivedRun other) =>
        Basis(runs, problem.Tolerance).ProjectionErrors(other, problem.Grid.Times).Max();

    /// <summary>One quick attempt at a looser tolerance.</summary>
    public TrainedModel Draft(IReadOnlyList<ArchivedRun> runs, double tolerance)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        return GalerkinBuilder.Build(
            problem, equilibrium, Basis(runs, tolerance), runs, quadratureShare * tolerance, isDraft: true);
    }

    public TrainedModel Fit(IReadOnlyList<ArchivedRun> runs)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        (TrainedModel Model, double Error)? best = null;
        for (int attempt = 1; ; attempt++)
        {
            TrainedModel trained = Build(runs);
            Comparison[] comparisons = Compare(trained, runs, runs.Count);
            double worst = comparisons.Max(comparison => comparison.Worst);
            double[] errors = Comparison.LargestErrors(comparisons);
            log.LogDebug("Modes {Modes}, {Cells} elements, {Points} points (NNLS: {Stop}); errors in the basis {Errors}.",
                trained.Basis.Layout.Modes, trained.Rule.Cells.Length, trained.Model.Equations.PointCount, trained.Rule.Stop,
                errors.Select(error => $"{error:0.0e0}"));
            if (best is null || worst < best.Value.Error || double.IsInfinity(best.Value.Error))
                best = (trained, worst);
            if (worst <= InBasisShare * problem.Tolerance || attempt == MostAttempts || !Tighten(errors))
                return best.Value.Model;
        }
    }

    /// <summary>The model against each full solve, of which so many first ones are in its basis.</summary>
    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis) =>
        Compare(trained, runs, inBasis, out _);

    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis, out SharedRun[] reduced)
    {
        reduced = SharedRun.At(trained.Model, [.. runs.Select(run => run.Parameters)], problem.Ranks);
        return [.. reduced.Select((run, index) => new Comparison(
            runs[index].Parameters,
            trained.ErrorsOf(run.Trajectory, runs[index]),
            trained.Model.Calibration?.Estimate(run.Indicators) ?? double.NaN,
            index < inBasis))];
    }

    private TrainedModel Build(IReadOnlyList<ArchivedRun> runs)
    {
        double quadratureTolerance = problem.Settings.QuadratureTolerance ?? quadratureShare * problem.Tolerance;
        return GalerkinBuilder.Build(problem, equilibrium, Basis(runs, problem.Tolerance), runs, quadratureTolerance);
    }

    private ReducedBasis Basis(IReadOnlyList<ArchivedRun> runs, double tolerance) =>
        BasisBuilder.Build(problem, runs, [.. podShares.Select(share => problem.Settings.PodTolerance ?? share * tolerance)]);

    /// <summary>
    /// False if nothing is left to tighten. A field's error comes from the others' modes too, so all get a little closer.
    /// </summary>
    private bool Tighten(double[] errors)
    {
        double aim = 0.6 * InBasisShare * problem.Tolerance;
        double[] factors = [.. errors.Select(error => double.IsNaN(error) ? 0.5 : Math.Clamp(aim / error, 0.2, 1))];
        bool podIsFree = problem.Settings.PodTolerance is null && podShares.Max() > LeastShare;
        bool quadratureIsFree =
            problem.Settings is { QuadratureTolerance: null, Quadrature: not QuadratureKind.Full }
                && quadratureShare > LeastShare;
        for (int field = 0; field < Field.Count; field++)
            podShares[field] = Math.Max(LeastShare, podShares[field] * Math.Min(factors[field], Math.Sqrt(factors.Min())));
        quadratureShare = Math.Max(LeastShare, quadratureShare * factors.Min());
        return podIsFree || quadratureIsFree;
    }
}

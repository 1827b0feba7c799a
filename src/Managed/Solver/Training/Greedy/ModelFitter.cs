using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Outputs;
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

    // Tightening stops here, where the archive's own projection error begins to count.
    private const double LeastShare = 0.003;
    private const int MostAttempts = 5;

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
            double[] errors = [.. Enumerable.Range(0, Field.Count).Select(field => comparisons.Max(each => Blame(each, field)))];
            log.LogDebug(
                "Modes {Modes}, {Cells} elements, {Points} points (NNLS: {Stop}); errors {Errors}; of outputs {Outputs}.",
                trained.Basis.Layout.Modes, trained.Rule.Cells.Length, trained.Model.Equations.PointCount, trained.Rule.Stop,
                Comparison.LargestErrors(comparisons).Select(error => $"{error:0.0e0}"),
                comparisons.MaxBy(each => each.WorstOutput)!.OutputErrors?.Select(error => $"{error:0.0e0}"));
            if (best is null || worst < best.Value.Error || double.IsInfinity(best.Value.Error))
                best = (trained, worst);
            if (worst <= InBasisShare * problem.Tolerance || attempt == MostAttempts
                || !Tighten(errors, BlamesQuadrature(trained, runs, comparisons)))
            {
                return best.Value.Model;
            }
        }
    }

    /// <summary>The model against each full solve, of which so many first ones are in its basis.</summary>
    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis) =>
        Compare(trained, runs, inBasis, out _);

    public Comparison[] Compare(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, int inBasis, out SharedRun[] reduced)
    {
        reduced = SharedRun.At(trained.Model, [.. runs.Select(run => run.Parameters)], problem.Ranks);
        ReducedOutputs? outputs = runs[0].Outputs is null ? null : new(problem, trained.Basis.Nodal(problem.Archive));
        return [.. reduced.Select((run, index) => new Comparison(
            runs[index].Parameters,
            trained.ErrorsOf(run.Trajectory, runs[index]),
            trained.Model.Calibration?.Estimate(run.Indicators) ?? double.NaN,
            index < inBasis) { OutputErrors = runs[index].Outputs?.ErrorsOf(outputs!.Of(run.Trajectory)) })];
    }

    /// <summary>The largest error of a field and of the outputs that come from it. Stresses and the like come from u.</summary>
    private double Blame(Comparison comparison, int field)
    {
        IEnumerable<int?> kinds = Enumerable.Range(0, OutputScales.Kinds).Select(kind => (int?)kind)
            .Concat(problem.Case.Quantities.Select(quantity => OutputScales.KindOf(quantity.Output)));
        return (comparison.OutputErrors ?? []).Zip(kinds)
            .Where(each => (each.Second is null or OutputScales.Stress ? Field.Displacement : each.Second) == field)
            .Select(each => each.First).Aggregate(comparison.Errors[field], Math.Max);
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
    private bool Tighten(double[] errors, bool quadratureToo)
    {
        double aim = 0.6 * InBasisShare * problem.Tolerance, leastPod = LeastShare * problem.Spaces.Fineness;
        double[] factors = [.. errors.Select(error => double.IsNaN(error) ? 0.5 : Math.Clamp(aim / error, 0.1, 1))];
        bool podIsFree = problem.Settings.PodTolerance is null && podShares.Max() > leastPod;
        bool quadratureIsFree =
            problem.Settings is { QuadratureTolerance: null, Quadrature: not QuadratureKind.Full }
                && quadratureShare > LeastShare;
        for (int field = 0; field < Field.Count; field++)
            podShares[field] = Math.Max(leastPod, podShares[field] * Math.Min(factors[field], Math.Cbrt(factors.Min())));
        double ofQuadrature = quadratureToo || !podIsFree ? Math.Max(0.2, factors.Min()) : Math.Cbrt(factors.Min());
        quadratureShare = Math.Max(LeastShare, quadratureShare * ofQuadrature);
        return podIsFree || quadratureIsFree;
    }

    /// <summary>Whether the best approximation in the basis is far better than the model, where that is worst.</summary>
    private bool BlamesQuadrature(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, Comparison[] comparisons)
    {
        const double FarBetter = 0.15;
        var (index, worst) = comparisons.Index().MaxBy(each => each.Item.Worst);
        ArchivedRun run = runs[index];
        if (!(worst.WorstOutput > worst.WorstField))
            return trained.Basis.ProjectionErrors(run, problem.Grid.Times).Max() < FarBetter * worst.Worst;
        var projected = new Trajectory(
            run.Parameters, trained.Basis.Project(run),
            Predictor.InitialDisplacement(trained.Model, new(problem.Case, run.Parameters)));
        History? outputs = new ReducedOutputs(problem, trained.Basis.Nodal(problem.Archive)).Of(projected);
        return run.Outputs!.ErrorsOf(outputs)[Array.IndexOf(worst.OutputErrors!, worst.WorstOutput)] < FarBetter * worst.Worst;
    }
}

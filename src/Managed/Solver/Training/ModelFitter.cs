using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>
/// Makes a model that reproduces the full solves in its basis, by tightening its <see cref="FitTolerances"/> until it does.
/// A later fit starts from the tolerances that the last one found. Every method is collective.
/// </summary>
internal sealed class ModelFitter(TrainingProblem problem, Projection? equilibrium, IProgressSink progress, ILogger log)
{
    // The second attempt in a row that gains nothing has tightened everything, so the error has another cause.
    private const int MostStalls = 2;

    private FitTolerances tolerances = FitTolerances.First(problem);
    private bool hasAdjoints;

    /// <summary>Null leaves them out.</summary>
    public AdjointModes? Adjoints { get; init; }

    public ReducedBasis Basis(IReadOnlyList<ArchivedRun> runs) =>
        BasisBuilder.Build(problem, runs, tolerances.OfPod, Adjoints?.Modes);

    /// <summary>The best model of its attempts, with its errors at the solves. A draft gets only one.</summary>
    public (TrainedModel Trained, Comparison[] Comparisons) Fit(IReadOnlyList<ArchivedRun> runs, bool isDraft)
    {
        Attempt best = Try(runs), last = best;
        double before = double.NaN;
        for (int stalls = 0; !isDraft && stalls < MostStalls && TryTighten(last.Trained, runs, last.Comparisons, before);)
        {
            (before, last) = (best.Error, Try(runs));
            stalls = last.Error > FitTolerances.Stall * before ? stalls + 1 : 0;

            // A closer model is slower, so a small gain counts only if it meets a limit that the best did not.
            double limit = best.Error > problem.Tolerance ? problem.Tolerance : problem.Budget.Check;
            best = stalls == 0 || last.Error <= limit ? last : best;
        }
        tolerances = best.Tolerances;
        return (WithIndicator(best.Trained, runs), best.Comparisons);
    }

    /// <summary>Makes later fits closer where the last has missed these solves. False if there is nothing to tighten.</summary>
    /// <param name="trained">The last model.</param>
    /// <param name="runs">The solves.</param>
    /// <param name="comparisons">With them.</param>
    /// <param name="before">The error of the attempt before; NaN if there was none.</param>
    public bool TryTighten(TrainedModel trained, IReadOnlyList<ArchivedRun> runs, Comparison[] comparisons, double before)
    {
        ArchivedRun[] missed = [.. runs.Where((_, run) => comparisons[run].Worst > problem.Budget.Check)];
        if (missed.Length == 0)
            return false;
        var errors = new ModelErrors(problem, trained);
        var (ofRules, ofNewton) = (errors.OfRules(missed), errors.OfNewton(missed));
        log.LogDebug("The rules cause {Rules:0.0e0} of that, and Newton's method {Newton:0.0e0}.", ofRules, ofNewton);
        FitTolerances used = tolerances;
        tolerances = used.Tightened(comparisons, ofRules, ofNewton, before);
        return tolerances != used;
    }

    private Attempt Try(IReadOnlyList<ArchivedRun> runs)
    {
        TrainedModel trained = Build(runs);
        Comparison[] comparisons = new ModelErrors(problem, trained).At(runs, inBasis: true);
        Log(trained, comparisons);
        return new(tolerances, trained, comparisons);
    }

    private TrainedModel Build(IReadOnlyList<ArchivedRun> runs)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        ReducedBasis basis = Basis(runs);
        if (!hasAdjoints && Adjoints?.AddWhereNeeded(basis, runs, equilibrium) == true)
            basis = Basis(runs);
        hasAdjoints = true;
        TrainingProblem sampled = problem with { LosesStiffness = tolerances.LosesStiffness };
        TrainedModel trained = GalerkinBuilder.Build(sampled, equilibrium, basis, runs, tolerances.OfRules, progress);
        trained = trained with { Model = trained.Model with { NewtonTightening = tolerances.Newton } };
        return OutflowBuilder.AddTo(trained, problem, runs, tolerances.OfRules);
    }

    private TrainedModel WithIndicator(TrainedModel trained, IReadOnlyList<ArchivedRun> runs)
    {
        if (problem.Settings.Indicator == IndicatorKind.Hierarchical)
            return trained;
        using IProgressTask task = progress.Begin("Fitting the residual indicator", 0);
        using IDisposable stage = Petsc.Stage("Indicator");
        return IndicatorBuilder.AddTo(trained, problem, [.. runs.Select(run => run.Parameters)]);
    }

    private void Log(TrainedModel trained, Comparison[] comparisons) => log.LogDebug(
        "Modes {Modes}, {Cells} elements, {Points} points (NNLS: {Stop}); errors {Errors}; of outputs {Outputs}.",
        trained.Basis.Windows.Select(window => $"{window.End}: {string.Join('+', window.Layout.OfState)}"),
        trained.Cells.Length, trained.Model.Windows.Select(window => window.Equations.PointCount), trained.Stop,
        Comparison.LargestErrors(comparisons).Select(error => $"{error:0.0e0}"),
        comparisons.MaxBy(each => each.WorstOutput)!.OutputErrors?.Select(error => $"{error:0.0e0}"));

    private sealed record Attempt(FitTolerances Tolerances, TrainedModel Trained, Comparison[] Comparisons)
    {
        public double Error { get; } = Comparisons.Max(each => each.Worst);
    }
}

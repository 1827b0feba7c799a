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
    // Each attempt costs a sweep over the mesh, and errors that so many leave have another cause.
    private const int MostAttempts = 5;

    private FitTolerances tolerances = FitTolerances.First(problem);
    private TrainedModel? last;

    /// <summary>Null leaves them out.</summary>
    public AdjointModes? Adjoints { get; init; }

    public ReducedBasis Basis(IReadOnlyList<ArchivedRun> runs) =>
        BasisBuilder.Build(problem, runs, tolerances.OfPod, Adjoints?.Modes);

    /// <summary>The best model of its attempts, with its errors at the solves. A first look makes only one.</summary>
    public (TrainedModel Trained, Comparison[] Comparisons) Fit(IReadOnlyList<ArchivedRun> runs, bool isFirstLook)
    {
        (TrainedModel Trained, Comparison[] Comparisons, double Error)? best = null;
        for (int attempt = 1; ; attempt++)
        {
            TrainedModel trained = Build(runs);
            var errors = new ModelErrors(problem, trained);
            Comparison[] comparisons = errors.At(runs, inBasis: true);
            double error = comparisons.Max(each => each.Worst), before = best?.Error ?? double.NaN;
            Log(trained, comparisons);
            best = before < error ? best : (trained, comparisons, error);
            FitTolerances used = tolerances;
            if (error > problem.Budget.Reproduction && attempt < MostAttempts)
            {
                var (ofRules, ofNewton) = (errors.OfRules(runs), errors.OfNewton(runs));
                log.LogDebug("The rules cause {Rules:0.0e0} of that, and Newton's method {Newton:0.0e0}.", ofRules, ofNewton);
                tolerances = tolerances.Tightened(comparisons, ofRules, ofNewton, before);
            }
            if (tolerances == used || isFirstLook)
                return (WithIndicator(best!.Value.Trained, runs), best.Value.Comparisons);
        }
    }

    private TrainedModel Build(IReadOnlyList<ArchivedRun> runs)
    {
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        foreach (TimeWindow window in last?.Model.Windows ?? [])
            window.DropTables();
        ReducedBasis basis = Basis(runs);
        if (last is null && Adjoints?.AddWhereNeeded(basis, runs, equilibrium) == true)
            basis = Basis(runs);
        TrainingProblem sampled = problem with { LosesStiffness = tolerances.LosesStiffness };
        last = GalerkinBuilder.Build(sampled, equilibrium, basis, runs, tolerances.OfRules, last, progress);
        last = last with { Model = last.Model with { NewtonTightening = tolerances.Newton } };
        return OutflowBuilder.AddTo(last, problem, runs, tolerances.OfRules);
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
}

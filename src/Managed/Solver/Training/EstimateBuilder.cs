using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>Gives a finished model the estimate of its error.</summary>
internal static class EstimateBuilder
{
    /// <summary>Collective. The model, and its comparisons with these solves, each with what it estimates there.</summary>
    public static (TrainedModel Trained, Comparison[] Comparisons) AddTo(
        TrainedModel trained, TrainingProblem problem, IReadOnlyList<ArchivedRun> solves, Comparison[] comparisons)
    {
        // A prediction has its indicators on the model's own steps, whatever steps the solve took.
        double[][] indicators = SharedRun.IndicatorsAt(trained.Model, [.. solves.Select(run => run.Parameters)], problem.Ranks);
        var calibration = ErrorCalibration.Fit(problem.Case, comparisons, indicators);
        double[] estimates =
            [.. comparisons.Zip(indicators, (each, at) => calibration.Estimate(problem.Case, each.Parameters, at))];
        OutputCalibration ofOutputs = solves[0].Outputs is null
            ? OutputCalibration.Unmeasured(problem.Case)
            : OutputCalibration.Fit(
                [.. estimates.Zip(comparisons, (estimate, each) => (estimate, each.OutputErrors!))],
                [.. Enumerable.Range(0, OutputScales.Kinds).Select(kind => solves.Average(run => run.Outputs!.Floors[kind]))]);
        return (
            trained with { Model = trained.Model with { Calibration = calibration, OutputCalibration = ofOutputs } },
            [.. comparisons.Zip(estimates, (each, estimate) =>
                each with { EstimatedError = ofOutputs.Estimate(estimate).Aggregate(estimate, Math.Max) })]);
    }
}

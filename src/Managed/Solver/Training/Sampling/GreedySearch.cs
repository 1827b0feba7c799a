using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Reduced;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Steps;

namespace RomPetsc.Training.Sampling;

/// <summary>
/// Ranks the candidates by where one model is likely to be worst, from runs on rough steps. A candidate's indicators fall with
/// its <see cref="Leverages"/> as others are chosen, so one model can choose many that differ in kind. All is collective.
/// </summary>
/// <param name="problem">Has the candidates.</param>
/// <param name="trained">The model.</param>
/// <param name="rough">Gives the steps.</param>
/// <param name="earlier">The <see cref="Scores"/> of the model before; empty if there are none.</param>
internal sealed class GreedySearch(TrainingProblem problem, TrainedModel trained, RoughSteps rough, double[] earlier)
{
    private readonly List<double[]> atKnown = [];

    // The candidates that are run, each with the number of its run and its indicators.
    private readonly Dictionary<int, (int Run, double[] Indicators)> tried = [];
    private RunLeverages? leverages;

    /// <summary>
    /// For each candidate, in the units of the tolerance; infinite where the model fails. Empty until it is needed.
    /// </summary>
    public double[] Scores { get; private set; } = [];

    private ParameterSpace Space => problem.Space;

    /// <summary>The unsolved candidates with the largest scores.</summary>
    /// <param name="count">How many are wanted.</param>
    /// <param name="known">The model's errors, to which its estimate is fitted. They may grow from call to call.</param>
    /// <param name="solved">The parameters of all solves so far.</param>
    public List<double[]> Worst(int count, IReadOnlyList<Comparison> known, IReadOnlyList<double[]> solved)
    {
        if (count == 0)
            return [];
        Calibrate(known, solved);
        return [.. Space.Candidates.Index().Where(each => !ParameterSpace.IsAmong(each.Item, solved))
            .OrderByDescending(each => (tried.ContainsKey(each.Index), Scores[each.Index]))
            .Take(count).Select(each => each.Item)];
    }

    /// <summary>Likewise, but each differs from those before it. The first batch is a test, and lies partly inside.</summary>
    public List<double[]> Next(int count, IReadOnlyList<Comparison> known, IReadOnlyList<double[]> solved)
    {
        if (count == 0)
            return [];
        bool isFirst = leverages is null;
        ErrorCalibration estimate = Calibrate(known, solved);

        // The square lets the score count for more than the distance.
        return Space.Next(
            count, solved, someInside: isFirst,
            weightOf: candidate => tried.TryGetValue(candidate, out var run)
                ? Math.Min(Math.Pow(Score(estimate, candidate, leverages!.Lowered(run.Run, run.Indicators)), 2), double.MaxValue)
                : 0,
            chosen: candidate =>
            {
                if (tried.TryGetValue(candidate, out var run))
                    leverages!.Take(run.Run);
            });
    }

    /// <summary>Fits the estimate, and finds the <see cref="Scores"/> with it.</summary>
    private ErrorCalibration Calibrate(IReadOnlyList<Comparison> known, IReadOnlyList<double[]> solved)
    {
        using IDisposable stage = Petsc.Stage("Greedy search");
        leverages ??= Run(solved);
        atKnown.AddRange(Runs([.. known.Skip(atKnown.Count).Select(each => each.Parameters)]).Select(run => run.Indicators));

        // The bounds on the estimate would make the worst candidates all alike.
        ErrorCalibration estimate = ErrorCalibration.Fit(problem.Case, known, [.. atKnown]) with { Bounds = null };
        Scores = [.. Space.Candidates.Select((_, candidate) =>
            tried.TryGetValue(candidate, out var run) ? Score(estimate, candidate, run.Indicators) : earlier[candidate])];
        return estimate;
    }

    private double Score(ErrorCalibration estimate, int candidate, double[] indicators) =>
        estimate.Estimate(problem.Case, Space.Candidates[candidate], indicators) is var score && double.IsNaN(score)
            ? double.PositiveInfinity
            : score;

    /// <summary>Runs the model at the solves, and at the candidates but for the half at which the last model did best.</summary>
    private RunLeverages Run(IReadOnlyList<double[]> solved)
    {
        int[] candidates = earlier.Length == 0
            ? [.. Enumerable.Range(0, Space.Candidates.Count)]
            : Space.WorseHalf(earlier, solved);
        SharedRun[] runs = Runs([.. solved, .. candidates.Select(candidate => Space.Candidates[candidate])]);
        atKnown.AddRange(runs.Take(solved.Count).Select(run => run.Indicators));
        foreach (var (index, candidate) in candidates.Index())
            tried[candidate] = (solved.Count + index, runs[solved.Count + index].Indicators);
        return new(trained, [.. runs.Select(run => run.Trajectory)], inBasis: solved.Count);
    }

    private SharedRun[] Runs(IReadOnlyList<double[]> parameters) =>
        problem.Settings.Indicator is (IndicatorKind.TimeAveraged or IndicatorKind.L2Residual) and var kind
            ? [.. new ExactIndicators(problem, trained).At(kind, parameters).Select(each => new SharedRun(null, each))]
            : SharedRun.At(trained.Model, parameters, [.. parameters.Select(StepsAt)], problem.Ranks);

    private RunSteps StepsAt(double[] parameters)
    {
        RunSteps own = trained.Model.StepsAt(parameters);
        double[] steps = rough.At(parameters, number: 0);
        return own.On(new(own.Grid.Scheme, steps)) with { AreRough = steps.Length < own.Grid.Steps.Length };
    }
}

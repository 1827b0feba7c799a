using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Reduced;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Steps;

namespace RomPetsc.Training.Sampling;

/// <summary>Ranks the candidates by where one model is likely to be worst, from runs on rough steps. All is collective.</summary>
internal sealed class GreedySearch(TrainingProblem problem, TrainedModel trained, RoughSteps rough)
{
    private readonly List<double[]> atKnown = [];
    private double[][]? atCandidates;

    /// <summary>
    /// For each candidate, in the units of the tolerance; infinite where the model fails. Empty until it is needed.
    /// </summary>
    public double[] Scores { get; private set; } = [];

    /// <summary>The worst candidates that are not solved yet.</summary>
    /// <param name="count">How many are wanted.</param>
    /// <param name="known">The model's errors, to which its estimate is fitted. They may grow from call to call.</param>
    /// <param name="solved">The parameters of all solves so far.</param>
    public List<double[]> Worst(int count, IReadOnlyList<Comparison> known, IReadOnlyList<double[]> solved)
    {
        if (count == 0)
            return [];
        using IDisposable stage = Petsc.Stage("Greedy search");
        atCandidates ??= Indicators(problem.Space.Candidates);
        atKnown.AddRange(Indicators([.. known.Skip(atKnown.Count).Select(each => each.Parameters)]));

        // The bounds on the estimate would make the worst candidates all alike.
        ErrorCalibration estimate = ErrorCalibration.Fit(problem.Case, known, [.. atKnown]) with { Bounds = null };
        Scores =
        [
            .. problem.Space.Candidates.Zip(atCandidates, (at, indicators) => estimate.Estimate(problem.Case, at, indicators))
                .Select(score => double.IsNaN(score) ? double.PositiveInfinity : score),
        ];

        // The square lets the score count for more than the distance.
        return problem.Space.Next(count, solved, candidate => Math.Min(Scores[candidate] * Scores[candidate], double.MaxValue));
    }

    private double[][] Indicators(IReadOnlyList<double[]> parameters) =>
        problem.Settings.Indicator is (IndicatorKind.TimeAveraged or IndicatorKind.L2Residual) and var kind
            ? new ExactIndicators(problem, trained).At(kind, parameters)
            : SharedRun.IndicatorsAt(trained.Model, parameters, problem.Ranks, [.. parameters.Select(StepsAt)]);

    private RunSteps StepsAt(double[] parameters)
    {
        RunSteps own = trained.Model.StepsAt(parameters);
        double[] steps = rough.At(parameters, number: 0);
        return own.On(new(own.Grid.Scheme, steps)) with { AreRough = steps.Length < own.Grid.Steps.Length };
    }
}

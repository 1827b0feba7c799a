using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Reduced;
using RomPetsc.Training.ErrorEstimate;

namespace RomPetsc.Training.Greedy;

/// <summary>Ranks the candidates by where one model is likely to be worst. Every method is collective.</summary>
internal sealed class GreedySearch(TrainingProblem problem, TrainedModel trained, IReadOnlyList<Comparison> inBasis)
{
    /// <summary>
    /// For each candidate, in the units of the tolerance; infinite where the model fails. Empty until it is needed.
    /// </summary>
    public double[] Scores { get; private set; } = [];

    /// <summary>
    /// The worst candidate, or null if all are solved. Nearness to one that is solved counts against it, so that checks differ.
    /// That favours corners. Rock may begin to yield anywhere between them, and then every second one lies inside the ranges.
    /// </summary>
    public double[]? Next(IReadOnlyList<double[]> solved)
    {
        if (Scores.Length == 0)
            Scores = Score();
        IReadOnlyList<double[]> preferred = problem.Yields && solved.Count % 2 == 1 ? problem.Space.Inner : [];
        return problem.Space.Candidates
            .Zip(Scores, (candidate, score) => (candidate, score, distance: problem.Space.Samples.Distance(candidate, solved)))
            .Where(each => each.distance > 0)
            .OrderByDescending(each => preferred.Contains(each.candidate))
            .ThenByDescending(each => Math.Min(each.score, 1e300) * Math.Sqrt(each.distance))
            .Select(each => each.candidate)
            .FirstOrDefault();
    }

    /// <summary>
    /// Each field's indicator is scaled by the errors at the solves in the basis, which makes the fields comparable.
    /// </summary>
    private double[] Score()
    {
        using IDisposable stage = Petsc.Stage("Greedy search");
        double[][] indicators = Indicators([.. inBasis.Select(each => each.Parameters), .. problem.Space.Candidates]);
        var calibration = ErrorCalibration.Fit([.. inBasis.Select((each, index) => (indicators[index], each.Errors))]);
        return [.. indicators.Skip(inBasis.Count).Select(calibration.Estimate).Select(score =>
            double.IsNaN(score) ? double.PositiveInfinity : score)];
    }

    private double[][] Indicators(double[][] parameters)
    {
        if (problem.Settings.Indicator is not ((IndicatorKind.TimeAveraged or IndicatorKind.L2Residual) and var kind))
            return SharedRun.IndicatorsAt(trained.Model, parameters, problem.Ranks);
        var exact = new ExactIndicators(problem, trained);
        return [.. SharedRun.At(trained.Model, parameters, problem.Ranks)
            .Select(run => run.Trajectory is null ? run.Indicators : exact.Of(kind, run.Trajectory))];
    }
}

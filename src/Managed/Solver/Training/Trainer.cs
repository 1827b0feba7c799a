using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Progress;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>The model that a training keeps, and how it came about.</summary>
internal sealed record TrainingResult(TrainedModel Trained, IReadOnlyList<GreedyRound> Rounds, int KeptRound, Comparison[] Comparisons, string? Limit);

/// <summary>
/// POD-Greedy. Each round fits a model and then checks it with full solves where its indicator is largest. Checks
/// that pass end the training and stay out of the basis; one that fails goes into the next round's basis.
/// </summary>
internal sealed class Trainer(TrainingProblem problem, FullSolves solves, ModelFitter fitter, IProgressSink progress, ILogger log)
{
    // A model is accepted after two checks within the first share of the tolerance, or three within the second.
    private static readonly double ClearPass = Tuning.Get("CLEAR", 0.6), Pass = Tuning.Get("PASS", 0.85);

    private const int MostRoundsWithoutGain = 3;

    private readonly List<GreedyRound> rounds = [];
    private readonly List<TrainedModel> models = [];

    private IReadOnlyList<double[]> Solved => [.. solves.Runs.Select(run => run.Parameters)];

    private bool MaySolve => solves.HasStored || solves.Runs.Count < problem.Settings.MaxFullSolves;

    /// <summary>Collective.</summary>
    public TrainingResult Train()
    {
        solves.Next(() => problem.First);
        if (problem.Settings.Indicator == IndicatorKind.TrueError)
            return TrainStrongly();
        int roundsThatMissTheirOwnSolves = 0;
        while (true)
        {
            int inBasis = solves.Runs.Count;
            TrainedModel trained = Fit(solves.Runs);
            List<Comparison> comparisons = [.. fitter.Compare(trained, solves.Runs, inBasis)];
            var search = new GreedySearch(problem, trained, [.. comparisons]);
            bool accepted = Check(trained, search, comparisons);
            Record(trained, search.Scores, [.. comparisons]);
            if (accepted)
                return Keep(rounds.Count - 1, accepted: true);
            roundsThatMissTheirOwnSolves = comparisons.Take(inBasis).Any(each => each.Worst > problem.Tolerance) ? roundsThatMissTheirOwnSolves + 1 : 0;
            if (!MaySolve || solves.Runs.Count == inBasis || roundsThatMissTheirOwnSolves == MostRoundsWithoutGain)
                return KeepBest();
        }
    }

    /// <summary>Adds checks to the comparisons until one fails or enough have passed.</summary>
    private bool Check(TrainedModel trained, GreedySearch search, List<Comparison> comparisons)
    {
        int inBasis = comparisons.Count;
        bool reproduces = comparisons.All(each => each.Worst <= problem.Tolerance);
        while (problem.Varies)
        {
            if (!MaySolve)
                return false;
            if (!solves.HasStored && search.Next(Solved) is null)
                return reproduces && comparisons.Count > inBasis;
            comparisons.AddRange(fitter.Compare(trained, [solves.Next(() => search.Next(Solved)!)], 0));
            double worst = comparisons.Skip(inBasis).Max(each => each.Worst) / problem.Tolerance;
            if (!reproduces || worst > Pass)
                return false;
            if (comparisons.Count - inBasis >= (worst <= ClearPass ? 2 : 3))
                return true;
        }
        return reproduces;
    }

    /// <summary>The strong greedy: every candidate is solved in full, and the one with the largest true error goes in next.</summary>
    private TrainingResult TrainStrongly()
    {
        while (solves.Runs.Count <= problem.Candidates.Count)
            solves.Next(() => problem.Candidates[solves.Runs.Count - 1]);
        for (int inBasis = 1; ; inBasis++)
        {
            TrainedModel trained = Fit([.. solves.Runs.Take(inBasis)]);
            Comparison[] comparisons = fitter.Compare(trained, solves.Runs, inBasis);
            Record(trained, [.. problem.Candidates.Select(candidate =>
                comparisons.FirstOrDefault(each => each.Parameters.SequenceEqual(candidate))?.Worst ?? double.NaN)], comparisons);
            if (comparisons.All(each => each.Worst <= Pass * problem.Tolerance))
                return Keep(rounds.Count - 1, accepted: true);
            if (inBasis >= Math.Min(problem.Settings.MaxFullSolves, solves.Runs.Count))
                return KeepBest();
            solves.Swap(inBasis, Enumerable.Range(inBasis, comparisons.Length - inBasis).MaxBy(index => comparisons[index].Worst));
        }
    }

    private TrainedModel Fit(IReadOnlyList<ArchivedRun> runs)
    {
        using IProgressTask task = progress.Begin($"Round {rounds.Count + 1}: basis, quadrature and indicator", 2);
        TrainedModel trained = fitter.Fit(runs);
        task.Advance(1);
        using IDisposable stage = Petsc.Stage("Indicator");
        trained = IndicatorBuilder.AddTo(trained, problem, [.. runs.Select(run => run.Parameters)]);
        task.Advance(2);
        return trained;
    }

    private void Record(TrainedModel trained, double[] scores, Comparison[] comparisons)
    {
        ModeLayout layout = trained.Basis.Layout;
        var round = new GreedyRound(comparisons.Count(each => each.InBasis), layout.Unknowns, layout.OfState, trained.Rule.Cells.Length,
            trained.Model.Equations.PointCount, trained.IndicatorCells.Length, trained.Rule.Stop.ToString(), scores, comparisons);
        rounds.Add(round);
        models.Add(trained);
        log.LogInformation("Round {Round}: {Modes} modes, {Elements} elements; error {InBasis:0.0e0} in the basis{Checks}.",
            rounds.Count, round.Modes, round.SampledElements, comparisons.Where(each => each.InBasis).Max(each => each.Worst),
            comparisons.Any(each => !each.InBasis) ? FormattableString.Invariant($", {comparisons.Where(each => !each.InBasis).Max(each => each.Worst):0.0e0} outside it") : "");
    }

    /// <summary>The model whose largest error over all the full solves is least.</summary>
    private TrainingResult KeepBest() => Keep(
        Enumerable.Range(0, rounds.Count).Reverse().MinBy(round => fitter.Compare(models[round], solves.Runs, 0).Max(each => each.Worst)), accepted: false);

    private TrainingResult Keep(int round, bool accepted)
    {
        TrainedModel trained = models[round];
        Comparison[] comparisons = fitter.Compare(trained, solves.Runs, rounds[round].SolvesInBasis, out SharedRun[] reduced);
        var calibration = ErrorCalibration.Fit([.. reduced.Zip(comparisons, (run, comparison) => (run.Indicators, comparison.Errors))]);
        comparisons = [.. comparisons.Zip(reduced, (comparison, run) => comparison with { EstimatedError = calibration.Estimate(run.Indicators) })];
        trained = trained with { Model = trained.Model with { Calibration = calibration } };
        return new(trained, rounds, round, comparisons, accepted ? null : TrainingLimit.Explain(problem, trained, solves.Runs, comparisons));
    }
}

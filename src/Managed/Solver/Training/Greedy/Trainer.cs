using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.ErrorEstimate;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Greedy;

/// <summary>The model that a training keeps, and how it came about.</summary>
internal sealed record TrainingResult(
    TrainedModel Trained, IReadOnlyList<GreedyRound> Rounds, int KeptRound, Comparison[] Comparisons, string? Limit);

/// <summary>
/// POD-Greedy. Each round fits a model and then checks it with full solves where its indicator is largest. Checks
/// that pass end the training and stay out of the basis; one that fails goes into the next round's basis. A fit
/// costs as much as several solves, so there is none while the basis still misses much of each new solve.
/// </summary>
internal sealed class Trainer(TrainingProblem problem, FullSolves solves, ModelFitter fitter, IProgressSink progress, ILogger log)
{
    // Shares of the tolerance. Two checks must pass; one will do if it passes clearly and the round before, with fewer
    // solves in its basis, had nearly passed.
    private const double Pass = 0.8, ClearPass = 0.6, NearPass = 1.5;

    // The first fit is made once the basis misses no more than this share of the tolerance of solves that are not in it.
    private const double NearlyThere = 0.6;

    // Solves are added this many to one at a time, so that the number of fits grows only with their logarithm.
    private const int SolvesForEachNew = 4;

    // This many checks that pass are enough for any basis.
    private const int MostPasses = 6;

    private const int MostRoundsWithoutGain = 3;

    private readonly List<GreedyRound> rounds = [];

    // Of the models that were not accepted, only the best is kept, since each can take hundreds of megabytes.
    private (int Round, TrainedModel Model)? best;

    private IReadOnlyList<double[]> Solved => [.. solves.Runs.Select(run => run.Parameters)];

    private int MostSolves => solves.ForOtherRanges + problem.Settings.MaxFullSolves;

    private bool MaySolve => solves.HasStored || solves.Runs.Count < MostSolves;

    /// <summary>Collective.</summary>
    public TrainingResult Train()
    {
        do
            solves.Next(() => problem.Space.First);
        while (solves.Runs.Count < solves.ForOtherRanges);
        if (problem.Settings.Indicator == IndicatorKind.TrueError)
            return TrainStrongly();
        int roundsThatMissTheirOwnSolves = 0;
        int first = problem.Space.Varies && problem.Settings.AdaptsBasis ? Explore() : solves.Runs.Count;
        for (int inBasis = first; ; inBasis = solves.Runs.Count)
        {
            TrainedModel trained = Fit(inBasis);
            List<Comparison> comparisons = [.. fitter.Compare(trained, solves.Runs, inBasis)];
            var search = new GreedySearch(problem, trained, comparisons[..inBasis]);
            bool accepted = Check(trained, search, comparisons);
            Record(trained, search.Scores, [.. comparisons]);
            if (accepted)
                return Keep(rounds.Count - 1, trained, accepted: true);
            Consider(trained, comparisons);
            bool missesItsOwn = comparisons.Any(each => each.InBasis && each.Worst > problem.Tolerance);
            roundsThatMissTheirOwnSolves = missesItsOwn ? roundsThatMissTheirOwnSolves + 1 : 0;
            if (!MaySolve || solves.Runs.Count == inBasis || roundsThatMissTheirOwnSolves == MostRoundsWithoutGain)
                return KeepBest();
        }
    }

    /// <summary>
    /// Solves far from all that are solved, until the basis nearly holds the newest. Gives the number of solves for the
    /// first fit; one is left to check it.
    /// </summary>
    private int Explore()
    {
        // A few solves among many parameters can be held well by chance.
        int least = problem.Case.Parameters.Count(parameter => parameter.Varies) + 1;
        for (double miss = double.PositiveInfinity; miss > NearlyThere * problem.Tolerance;)
        {
            int inBasis = solves.Runs.Count, wanted = Math.Min(inBasis + 1 + inBasis / SolvesForEachNew, MostSolves - 1);
            while (solves.Runs.Count < wanted && problem.Space.Unexplored(Solved) is { } next)
            {
                solves.Expect(Math.Min(Math.Max(wanted, least), MostSolves - 1) - solves.Runs.Count, problem.Space.Unexplored);
                solves.Next(() => next);
            }
            if (solves.Runs.Count == inBasis)
                break;
            if (solves.Runs.Count < least)
                continue;
            miss = fitter.ProjectionError([.. solves.Runs.Take(inBasis)], solves.Runs.Skip(inBasis));
            log.LogDebug("The basis of {Solves} full solves misses {Miss:0.0e0} of the next.", inBasis, miss);
        }
        return solves.Runs.Count;
    }

    /// <summary>Adds checks to the comparisons until enough have passed, or enough are there for a better fit.</summary>
    private bool Check(TrainedModel trained, GreedySearch search, List<Comparison> comparisons)
    {
        int inBasis = comparisons.Count(each => each.InBasis), enough = Math.Max(1, inBasis / SolvesForEachNew);
        bool reproduces = comparisons.All(each => !each.InBasis || each.Worst <= problem.Tolerance);
        bool nearlyPassedBefore =
            rounds is [.., var before] && before.Comparisons.All(each => each.Worst <= NearPass * problem.Tolerance);
        while (problem.Space.Varies)
        {
            double[] checks = [.. comparisons.Where(each => !each.InBasis).Select(each => each.Worst / problem.Tolerance)];
            bool mayPass = reproduces && checks.All(check => check <= Pass), passes = mayPass && checks.Length > 0;
            int needed = mayPass ? Math.Min(enough, MostPasses) : enough;
            bool isDecided = !passes || checks.Length >= 2 || (checks[0] <= ClearPass && nearlyPassedBefore);
            if (isDecided && checks.Length >= needed)
                return passes;
            if (!MaySolve)
                return passes && checks.Length >= 2;
            if (search.Next(Solved) is not { } worst)
                return passes;
            solves.Expect(Math.Min(needed - checks.Length, MostSolves - solves.Runs.Count), search.Next);
            comparisons.AddRange(fitter.Compare(trained, [solves.Next(() => worst)], 0));
            log.LogDebug("The check has errors {Errors}; of outputs {Outputs}.",
                comparisons[^1].Errors.Select(error => $"{error:0.0e0}"),
                    comparisons[^1].OutputErrors?.Select(error => $"{error:0.0e0}"));
        }
        return reproduces;
    }

    /// <summary>
    /// The strong greedy: every candidate is solved in full, and the one with the largest true error goes in next.
    /// </summary>
    private TrainingResult TrainStrongly()
    {
        ParameterSpace space = problem.Space;
        while (space.Candidates.FirstOrDefault(candidate => space.Samples.Distance(candidate, Solved) > 0) is { } unsolved)
            solves.Next(() => unsolved);
        for (int inBasis = 1; ; inBasis++)
        {
            TrainedModel trained = Fit(inBasis);
            Comparison[] comparisons = fitter.Compare(trained, solves.Runs, inBasis);
            Record(trained, [.. problem.Space.Candidates.Select(candidate =>
                comparisons.FirstOrDefault(each => each.Parameters.SequenceEqual(candidate))?.Worst ?? double.NaN)], comparisons);
            if (comparisons.All(each => each.Worst <= Pass * problem.Tolerance))
                return Keep(rounds.Count - 1, trained, accepted: true);
            Consider(trained, comparisons);
            if (inBasis >= Math.Min(problem.Settings.MaxFullSolves, solves.Runs.Count))
                return KeepBest();
            solves.Swap(inBasis, comparisons.Index().Skip(inBasis).MaxBy(each => each.Item.Worst).Index);
        }
    }

    private TrainedModel Fit(int inBasis)
    {
        ArchivedRun[] runs = [.. solves.Runs.Take(inBasis)];
        TrainedModel trained = fitter.Fit(runs, progress);
        if (problem.Settings.Indicator == IndicatorKind.Hierarchical)
            return trained;
        using IProgressTask task = progress.Begin("Fitting the residual indicator", 0);
        using IDisposable stage = Petsc.Stage("Indicator");
        return IndicatorBuilder.AddTo(trained, problem, [.. runs.Select(run => run.Parameters)]);
    }

    private void Record(TrainedModel trained, double[] scores, Comparison[] comparisons)
    {
        ModeLayout layout = trained.LargestLayout;
        ILookup<bool, double> errors = comparisons.ToLookup(each => each.InBasis, each => each.Worst);
        var round = new GreedyRound(errors[true].Count(), layout.Unknowns, layout.OfState, trained.Cells.Length,
            trained.MostPoints, trained.IndicatorCells.Length, trained.Stop.ToString(), scores, comparisons);
        rounds.Add(round);
        log.LogInformation("Round {Round}: {Modes} modes, {Elements} elements; error {InBasis:0.0e0} in the basis{Checks}.",
            rounds.Count, round.Modes, round.SampledElements, errors[true].Max(),
            errors.Contains(false) ? FormattableString.Invariant($", {errors[false].Max():0.0e0} outside it") : "");
    }

    /// <summary>The last round's model becomes the best unless its largest error at the full solves is greater.</summary>
    private void Consider(TrainedModel trained, IEnumerable<Comparison> atAllSolves)
    {
        if (best is not (_, var earlier) || atAllSolves.Max(each => each.Worst) <= fitter.LargestError(earlier, solves.Runs))
            best = (rounds.Count - 1, trained);
    }

    private TrainingResult KeepBest() => Keep(best!.Value.Round, best.Value.Model, accepted: false);

    /// <summary>The fewer the checks, the further their largest error may lie under the largest of all.</summary>
    private static double MarginOfFloors(int checks) =>
        checks is > 0 and < MostPasses ? Math.Cbrt((double)MostPasses / checks) : 1;

    private TrainingResult Keep(int round, TrainedModel trained, bool accepted)
    {
        Comparison[] comparisons = fitter.Compare(trained, solves.Runs, rounds[round].SolvesInBasis, out SharedRun[] reduced);
        var calibration = ErrorCalibration.Fit([.. reduced.Zip(comparisons, (run, each) => (run.Indicators, each.Errors))]);
        double margin = MarginOfFloors(comparisons.Count(each => !each.InBasis));
        calibration = calibration with { Floors = Array.ConvertAll(calibration.Floors, floor => margin * floor) };
        double[] estimates = [.. reduced.Select(run => calibration.Estimate(run.Indicators))];
        OutputCalibration ofOutputs = solves.Runs[0].Outputs is null
            ? OutputCalibration.Unmeasured(problem.Case.Quantities.Count)
            : OutputCalibration.Fit(
                [.. estimates.Zip(comparisons, (estimate, each) => (estimate, each.OutputErrors!))],
                [.. Enumerable.Range(0, OutputScales.Kinds).Select(kind =>
                    solves.Runs.Average(run => run.Outputs!.Floors[kind]))]);
        ofOutputs = ofOutputs with { Floors = Array.ConvertAll(ofOutputs.Floors, floor => margin * floor) };
        comparisons = [.. comparisons.Zip(estimates, (each, estimate) =>
            each with { EstimatedError = ofOutputs.Estimate(estimate).Aggregate(estimate, Math.Max) })];
        trained = trained with { Model = trained.Model with { Calibration = calibration, OutputCalibration = ofOutputs } };
        string? limit = accepted ? null : TrainingLimit.Explain(problem, trained, solves.Runs, comparisons);
        return new(trained, rounds, round, comparisons, limit);
    }
}

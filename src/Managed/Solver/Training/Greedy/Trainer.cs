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
/// that pass end the training and stay out of the basis; one that fails goes into the next round's basis. While the
/// basis still misses much of each new solve, a round's model is only a draft, just good enough to choose the next.
/// </summary>
internal sealed class Trainer(TrainingProblem problem, FullSolves solves, ModelFitter fitter, IProgressSink progress, ILogger log)
{
    // Shares of the tolerance. Two checks must pass; one will do if it passes clearly and the round before, with fewer
    // solves in its basis, had nearly passed.
    private const double Pass = 0.8, ClearPass = 0.6, NearPass = 1.5;

    // Drafts end once the basis misses no more than this share of the tolerance of a solve that is not in it.
    private const double NearlyThere = 1.2;

    // What a basis of one solve is assumed to miss, and how much closer than that miss a draft is fitted.
    private const double FirstMiss = 4e-2, DraftMargin = 5;

    private const int MostRoundsWithoutGain = 3;

    private readonly List<GreedyRound> rounds = [];
    private readonly Dictionary<int, TrainedModel> modelsByRound = [];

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
        int first = problem.Space.Varies && fitter.ChoosesItsOwnBasis ? Explore() : solves.Runs.Count;
        for (int inBasis = first; ; inBasis = solves.Runs.Count)
        {
            TrainedModel trained = modelsByRound[rounds.Count] = Fit(inBasis, null);
            List<Comparison> comparisons = [.. fitter.Compare(trained, solves.Runs, inBasis)];
            var search = new GreedySearch(problem, trained, comparisons[..inBasis]);
            bool accepted = Check(trained, search, comparisons);
            Record(trained, search.Scores, [.. comparisons]);
            if (accepted)
                return Keep(rounds.Count - 1, accepted: true);
            bool missesItsOwn = comparisons.Any(each => each.InBasis && each.Worst > problem.Tolerance);
            roundsThatMissTheirOwnSolves = missesItsOwn ? roundsThatMissTheirOwnSolves + 1 : 0;
            if (!MaySolve || solves.Runs.Count == inBasis || roundsThatMissTheirOwnSolves == MostRoundsWithoutGain)
                return KeepBest();
        }
    }

    /// <summary>
    /// The rounds of drafts. Gives the number of solves for the first real basis; a last solve may be left to check it.
    /// </summary>
    private int Explore()
    {
        double miss = FirstMiss;
        while (miss > NearlyThere * problem.Tolerance && solves.Runs.Count + 1 < MostSolves)
        {
            int inBasis = solves.Runs.Count;
            TrainedModel draft = Fit(inBasis, Math.Max(problem.Tolerance, miss / DraftMargin));
            Comparison[] comparisons = fitter.Compare(draft, solves.Runs, inBasis);
            var search = new GreedySearch(problem, draft, comparisons);
            if (search.Next(Solved) is not { } worst)
                break;
            ArchivedRun check = solves.Next(() => worst);
            miss = fitter.ProjectionError([.. solves.Runs.Take(inBasis)], check);
            if (miss <= problem.Tolerance / 2)
                return inBasis;
            Record(draft, search.Scores, [.. comparisons, .. fitter.Compare(draft, [check], 0)]);
        }
        return solves.Runs.Count;
    }

    /// <summary>Adds checks to the comparisons until one fails or enough have passed.</summary>
    private bool Check(TrainedModel trained, GreedySearch search, List<Comparison> comparisons)
    {
        bool reproduces = comparisons.All(each => !each.InBasis || each.Worst <= problem.Tolerance);
        bool nearlyPassedBefore =
            rounds is [.., var before] && before.Comparisons.All(each => each.Worst <= NearPass * problem.Tolerance);
        while (problem.Space.Varies)
        {
            double[] checks = [.. comparisons.Where(each => !each.InBasis).Select(each => each.Worst / problem.Tolerance)];
            if (checks.Length > 0 && (!reproduces || checks.Max() > Pass))
                return false;
            if (checks.Length >= 2 || (checks is [<= ClearPass] && nearlyPassedBefore))
                return true;
            if (!MaySolve)
                return false;
            if (search.Next(Solved) is not { } worst)
                return reproduces && checks.Length > 0;
            comparisons.AddRange(fitter.Compare(trained, [solves.Next(() => worst)], 0));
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
            TrainedModel trained = modelsByRound[rounds.Count] = Fit(inBasis, null);
            Comparison[] comparisons = fitter.Compare(trained, solves.Runs, inBasis);
            Record(trained, [.. problem.Space.Candidates.Select(candidate =>
                comparisons.FirstOrDefault(each => each.Parameters.SequenceEqual(candidate))?.Worst ?? double.NaN)], comparisons);
            if (comparisons.All(each => each.Worst <= Pass * problem.Tolerance))
                return Keep(rounds.Count - 1, accepted: true);
            if (inBasis >= Math.Min(problem.Settings.MaxFullSolves, solves.Runs.Count))
                return KeepBest();
            solves.Swap(inBasis, comparisons.Index().Skip(inBasis).MaxBy(each => each.Item.Worst).Index);
        }
    }

    private TrainedModel Fit(int inBasis, double? draftTolerance)
    {
        ArchivedRun[] runs = [.. solves.Runs.Take(inBasis)];
        using IProgressTask task =
            progress.Begin($"Fitting a {(draftTolerance is null ? "model" : "draft")} to {inBasis} full solves", 2);
        TrainedModel trained = draftTolerance is { } loose ? fitter.Draft(runs, loose) : fitter.Fit(runs);
        task.Advance(1);
        using IDisposable stage = Petsc.Stage("Indicator");
        trained = IndicatorBuilder.AddTo(trained, problem, [.. runs.Select(run => run.Parameters)], draftTolerance is not null);
        task.Advance(2);
        return trained;
    }

    private void Record(TrainedModel trained, double[] scores, Comparison[] comparisons)
    {
        ModeLayout layout = trained.Basis.Layout;
        ILookup<bool, double> errors = comparisons.ToLookup(each => each.InBasis, each => each.Worst);
        var round = new GreedyRound(errors[true].Count(), layout.Unknowns, layout.OfState, trained.Rule.Cells.Length,
            trained.Model.Equations.PointCount, trained.IndicatorCells.Length, trained.Rule.Stop.ToString(), scores, comparisons);
        rounds.Add(round);
        log.LogInformation("Round {Round}: {Modes} modes, {Elements} elements; error {InBasis:0.0e0} in the basis{Checks}.",
            rounds.Count, round.Modes, round.SampledElements, errors[true].Max(),
            errors.Contains(false) ? FormattableString.Invariant($", {errors[false].Max():0.0e0} outside it") : "");
    }

    /// <summary>The model whose largest error over all the full solves is least.</summary>
    private TrainingResult KeepBest()
    {
        return Keep(modelsByRound.Keys.OrderDescending().MinBy(LargestError), accepted: false);

        double LargestError(int round) => fitter.Compare(modelsByRound[round], solves.Runs, 0).Max(each => each.Worst);
    }

    private TrainingResult Keep(int round, bool accepted)
    {
        TrainedModel trained = modelsByRound[round];
        Comparison[] comparisons = fitter.Compare(trained, solves.Runs, rounds[round].SolvesInBasis, out SharedRun[] reduced);
        var calibration = ErrorCalibration.Fit([.. reduced.Zip(comparisons, (run, each) => (run.Indicators, each.Errors))]);
        double[] estimates = [.. reduced.Select(run => calibration.Estimate(run.Indicators))];
        OutputCalibration ofOutputs = solves.Runs[0].Outputs is null
            ? OutputCalibration.Unmeasured(problem.Case.Quantities.Count)
            : OutputCalibration.Fit(
                [.. estimates.Zip(comparisons, (estimate, each) => (estimate, each.OutputErrors!))],
                [.. Enumerable.Range(0, OutputScales.Kinds).Select(kind =>
                    solves.Runs.Average(run => run.Outputs!.Floors[kind]))]);
        comparisons = [.. comparisons.Zip(estimates, (each, estimate) =>
            each with { EstimatedError = ofOutputs.Estimate(estimate).Aggregate(estimate, Math.Max) })];
        trained = trained with { Model = trained.Model with { Calibration = calibration, OutputCalibration = ofOutputs } };
        string? limit = accepted ? null : TrainingLimit.Explain(problem, trained, solves.Runs, comparisons);
        return new(trained, rounds, round, comparisons, limit);
    }
}

using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Interop;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>The model that a training keeps, and how it came about.</summary>
internal sealed record TrainingResult(
    TrainedModel Trained, IReadOnlyList<GreedyRound> Rounds, Comparison[] Comparisons, string? Limit);

/// <summary>A reduced model in training, with a record of its rounds. Every method is collective.</summary>
internal sealed class GalerkinSurrogate(TrainingProblem problem, ModelFitter fitter, ILogger log) : ISurrogate<ArchivedRun>
{
    // A basis holds a solve about as well as its own if it misses no more than this many times as much of it.
    private const double HeldAsWell = 2;

    private readonly List<ArchivedRun> inBasis = [], checks = [];
    private readonly List<GreedyRound> rounds = [];

    // Only the last model is kept, since each can take hundreds of megabytes.
    private Round? last;

    public int Solves => inBasis.Count;

    private ArchivedRun[] AllSolves => [.. inBasis, .. checks];

    private double[][] Solved => [.. AllSolves.Select(run => run.Parameters)];

    /// <summary>Trains from some first solves, which go into the basis. Some may have been made for other ranges.</summary>
    public TrainingResult Train(IFullModel<ArchivedRun> full, IReadOnlyList<ArchivedRun> first, int forOtherRanges)
    {
        inBasis.AddRange(first);
        if (!problem.Space.Varies)
            return Result(accepted: Fit() <= problem.Tolerance);
        if (problem.Settings.Indicator == IndicatorKind.TrueError)
            return Result(StrongGreedy.Train(problem, full, this, first));

        // A model of fewer solves than there are parameters cannot tell where it is worst. The paper starts from one.
        // Solves of other ranges do not count, since they may leave a part of these unexplored.
        int explored = Math.Max(0, first.Count - forOtherRanges);
        int firstBatch = problem.Settings.AdaptsBasis ? Math.Max(0, problem.Space.Dimension + 1 - explored) : 0;
        return Result(TrainingLoop.Train(full, this, problem.Budget, firstBatch + firstBatch % 2));
    }

    public IReadOnlyList<double[]> Unexplored(int count) => problem.Space.Next(count, Solved, someInside: true, weightOf: _ => 1);

    public IReadOnlyList<double[]> Next(int count) => last!.Search.Next(count, last.Comparisons, Solved);

    public IReadOnlyList<double[]> Worst(int count) => last!.Search.Worst(count, last.Comparisons, Solved);

    public void Extend(IReadOnlyList<ArchivedRun> solves)
    {
        inBasis.AddRange(solves);
        checks.Clear();
    }

    /// <summary>A basis whose size the case fixes may never miss little, and so it is taken to miss nothing.</summary>
    public double ProjectionError(IReadOnlyList<ArchivedRun> solves)
    {
        if (!problem.Settings.AdaptsBasis)
            return 0;
        using IDisposable stage = Petsc.Stage("Basis and quadrature");
        ReducedBasis basis = rounds[^1].SolvesInBasis == Solves ? last!.Trained.Basis : fitter.Basis(inBasis);
        double error = solves.Max(run => basis.WeightedProjectionErrors(run).Max());
        log.LogDebug("The basis of {Solves} full solves misses {Error:0.0e0} of the next.", Solves, error);
        return error;
    }

    public double Fit(bool isDraft = false)
    {
        EndRound();
        last = null;
        var (trained, comparisons) = fitter.Fit(inBasis, isDraft);
        var search = new GreedySearch(problem, trained, new(problem, inBasis[0]), rounds.LastOrDefault()?.Indicators ?? []);
        last = new(trained, search, [.. comparisons]);
        ModeLayout layout = trained.LargestLayout;
        rounds.Add(new(
            Solves, layout.Unknowns, layout.OfState, trained.Cells.Length, trained.MostPoints, trained.IndicatorCells.Length,
            trained.Stop.ToString(), [], []));
        double error = comparisons.Max(each => each.Worst);
        log.LogInformation(
            "Round {Round}: {Modes} modes and {Elements} elements, with an error of {Error:0.0e0} at its {Solves} solves.",
            rounds.Count, layout.Unknowns, trained.Cells.Length, error, Solves);
        return error;
    }

    public double Check(IReadOnlyList<ArchivedRun> solves)
    {
        if (solves.Count == 0)
            return 0;
        double error = Compare(solves).Max(each => each.Worst);
        log.LogInformation("Its error at {Count} more {Kind} solves is {Error:0.0e0}.",
            solves.Count, solves[0].IsRough ? "rough" : "accurate", error);
        return error;
    }

    public bool TryTighten()
    {
        ReducedBasis basis = last!.Trained.Basis;
        Comparison[] comparisons = [.. last.Comparisons.Skip(Solves)];
        int worst = comparisons.Index().MaxBy(each => each.Item.Worst).Index;
        double[] missed = basis.WeightedProjectionErrors(checks[worst]);
        double[][] ofOwn = [.. inBasis.Select(basis.WeightedProjectionErrors)];
        double ratio = missed.Select((error, field) => error / ofOwn.Max(run => run[field])).Max();
        log.LogDebug("The basis misses {Ratio:0.0} times as much of the worst check as of its own solves.", ratio);
        return ratio <= HeldAsWell && fitter.TryTighten(last.Trained, checks, comparisons, double.NaN);
    }

    /// <summary>The last model against solves outside its basis.</summary>
    public Comparison[] Compare(IReadOnlyList<ArchivedRun> solves)
    {
        Comparison[] comparisons = new ModelErrors(problem, last!.Trained).At(solves, inBasis: false);
        checks.AddRange(solves);
        last.Comparisons.AddRange(comparisons);
        foreach (Comparison each in comparisons)
        {
            log.LogDebug("The check has errors {Errors}; of outputs {Outputs}.",
                each.Errors.Select(error => $"{error:0.0e0}"), each.OutputErrors?.Select(error => $"{error:0.0e0}"));
        }
        return comparisons;
    }

    /// <summary>Completes the last round's record.</summary>
    private void EndRound()
    {
        if (last is not null)
            rounds[^1] = rounds[^1] with { Indicators = last.Search.Scores, Comparisons = [.. last.Comparisons] };
    }

    private TrainingResult Result(bool accepted)
    {
        EndRound();
        var (trained, comparisons) = EstimateBuilder.AddTo(last!.Trained, problem, AllSolves, [.. last.Comparisons]);
        string? limit = accepted ? null : TrainingLimit.Explain(problem, trained, AllSolves, comparisons);
        return new(trained, rounds, comparisons, limit);
    }

    /// <summary>One fitted model, with its errors: first at the solves in its basis, and then at its checks.</summary>
    private sealed record Round(TrainedModel Trained, GreedySearch Search, List<Comparison> Comparisons);
}

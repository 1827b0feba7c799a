using Microsoft.Extensions.Logging;
using RomPetsc.FullOrder;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Training.Outputs;

namespace RomPetsc.Training.Snapshots;

/// <summary>The full solves of a training, in order. Each is archived, and kept on disk for a later run to reuse.</summary>
internal sealed class FullSolves(
    TrainingProblem problem, FullOrderModel model, SolveStore? store, IProgressSink progress, ILogger log)
{
    // The error in time is estimated for so many first solves: the centre, and then points far apart, most of them corners.
    // Chosen steps need only the first, since the pilots have been to the corners.
    private const int Estimated = 8;

    private readonly List<ArchivedRun> runs = [];

    // Solves that have been made ahead, and how far each went beyond the limits of the laws.
    private readonly List<FullRun> ahead = [];

    // Stored solves count in the batches too, so that a resumed training makes each solve in the way that an unbroken one does.
    private int endOfBatch;

    public IReadOnlyList<ArchivedRun> Runs => runs;

    /// <summary>Where solves are known beforehand, this gives them in the model's place, and only their fields count.</summary>
    public Func<double[], FullRun>? Known { get; init; }

    /// <summary>Null makes every solve on all ranks together.</summary>
    public ConcurrentSolves? Concurrent { get; init; }

    public int Reused { get; private set; }

    /// <summary>The largest estimate of the error in time of any solve that has one.</summary>
    public TimeError TimeError { get; private set; } = TimeError.Of(double.NaN);

    /// <summary>How many of the first solves were chosen for other ranges, and so say nothing of the worst in these.</summary>
    public int ForOtherRanges => store?.ForOtherRanges ?? 0;

    /// <summary>Whether the next solve will be one that an earlier run made, wherever it is asked for.</summary>
    public bool HasStored => store is not null && runs.Count < store.Count;

    /// <summary>
    /// Collective. Announces that at least this many solves will follow, each where the choice says, given those before it.
    /// They may then be made side by side.
    /// </summary>
    public void Expect(int count, Func<IReadOnlyList<double[]>, double[]?> choose)
    {
        if (runs.Count >= endOfBatch)
            endOfBatch = runs.Count + (Concurrent?.BatchOf(count) ?? 0);
        List<double[]> all = [.. runs.Select(run => run.Parameters)];
        while (!HasStored && ahead.Count == 0 && all.Count < endOfBatch && choose(all) is { } next)
            all.Add(next);
        if (all.Count == runs.Count)
            return;
        using IProgressTask task = progress.Begin($"Full solves {runs.Count + 1} to {all.Count}", all.Count - runs.Count);
        ahead.AddRange(Concurrent!.Solve([.. all.Select((each, index) => (each, IsEstimated(index))).Skip(runs.Count)], task));
    }

    /// <summary>Collective. Takes the next stored solve if there is one, and otherwise solves where the choice says.</summary>
    public ArchivedRun Next(Func<double[]> choose)
    {
        if (Known is not null)
        {
            runs.Add(problem.Archive.Add(Known(choose())));
            return runs[^1];
        }
        FullRun? run = HasStored ? store!.Read(runs.Count) : null;
        double[] parameters = run?.Parameters ?? choose();
        using var moved = new MovedModel(model, parameters);
        if (run is not null)
        {
            Reused++;
            CountBreaches(run, moved.Model);
        }
        else
        {
            log.LogDebug("Full solve {Number} is at {Parameters}.", runs.Count + 1, parameters);
            run = TakeAhead(moved.Model, parameters) ?? Solve(moved.Model, parameters);
            store?.Add(run, problem.Plan.Pilots);
        }
        TimeError = run.TimeError.Size > TimeError.Size || double.IsNaN(TimeError.Size) ? run.TimeError : TimeError;
        OutputScales outputs = FullOutputs.Of(run, moved.Model);

        // The paper's tolerance on the POD keeps its meaning.
        double[][]? importance = problem.Settings.PodTolerance is null ? FullOutputs.Importance(outputs, run.Grid) : null;
        runs.Add(problem.Archive.Add(run, importance) with { Outputs = outputs });
        return runs[^1];
    }

    /// <summary>The runs in a basis are the first ones; this changes which those are.</summary>
    public void Swap(int first, int second) => (runs[first], runs[second]) = (runs[second], runs[first]);

    private bool IsEstimated(int index) => index - ForOtherRanges < (problem.Case.Time.Tolerance is null ? Estimated : 1);

    private FullRun Solve(FullOrderModel moved, double[] parameters)
    {
        using IProgressTask task = progress.Begin($"Full solve {runs.Count + 1}", problem.Grid.Steps.Length - 1);
        return FullRun.Solve(moved, problem.Spaces, problem.GridAt(parameters), parameters, task, IsEstimated(runs.Count));
    }

    /// <summary>Of a run that was made elsewhere, as if the model had made it.</summary>
    private static void CountBreaches(FullRun run, FullOrderModel moved)
    {
        moved.StartOnSteps(run.Parameters, run.Grid.Steps);
        moved.Checks.Restore(run.Breaches);
        moved.Checks.EndRun(run.Parameters);
    }

    private FullRun? TakeAhead(FullOrderModel moved, double[] parameters)
    {
        if (ahead.Find(each => each.Parameters == parameters) is not { } run)
            return null;
        ahead.Remove(run);
        CountBreaches(run, moved);
        return run;
    }
}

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
    private const int Estimated = 8;

    private readonly List<ArchivedRun> runs = [];

    public IReadOnlyList<ArchivedRun> Runs => runs;

    /// <summary>Where solves are known beforehand, this gives them in the model's place, and only their fields count.</summary>
    public Func<double[], FullRun>? Known { get; init; }

    public int Reused { get; private set; }

    /// <summary>The largest estimate of the error in time of any solve that has one.</summary>
    public double TimeError { get; private set; } = double.NaN;

    /// <summary>How many of the first solves were chosen for other ranges, and so say nothing of the worst in these.</summary>
    public int ForOtherRanges => store?.ForOtherRanges ?? 0;

    /// <summary>Whether the next solve will be one that an earlier run made, wherever it is asked for.</summary>
    public bool HasStored => store is not null && runs.Count < store.Count;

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
            Reused++;
        else
        {
            log.LogDebug("Full solve {Number} is at {Parameters}.", runs.Count + 1, parameters);
            bool estimated = runs.Count - ForOtherRanges < Estimated;
            using (IProgressTask task = progress.Begin($"Full solve {runs.Count + 1}", problem.Grid.Steps.Length - 1))
                run = FullRun.Solve(moved.Model, problem.Spaces, problem.Grid, parameters, task, estimated);
            store?.Add(run, problem.Grid);
        }
        TimeError = double.MaxNumber(TimeError, run.TimeError);
        OutputScales outputs = FullOutputs.Of(run, moved.Model, problem.Grid);

        // The paper's tolerance on the POD keeps its meaning.
        double[][]? importance = problem.Settings.PodTolerance is null ? FullOutputs.Importance(outputs, problem.Grid) : null;
        runs.Add(problem.Archive.Add(run, importance) with { Outputs = outputs });
        return runs[^1];
    }

    /// <summary>The runs in a basis are the first ones; this changes which those are.</summary>
    public void Swap(int first, int second) => (runs[first], runs[second]) = (runs[second], runs[first]);
}

using Microsoft.Extensions.Logging;
using RomPetsc.Progress;

namespace RomPetsc.Training.Snapshots;

/// <summary>The full solves of a training, in order. Each is archived, and kept on disk for a later run to reuse.</summary>
internal sealed class FullSolves(
    TrainingProblem problem, Func<double[], IProgressTask, FullRun> solve, SolveStore? store, IProgressSink progress, ILogger log)
{
    private readonly List<ArchivedRun> runs = [];

    public IReadOnlyList<ArchivedRun> Runs => runs;

    public int Reused { get; private set; }

    /// <summary>The largest estimate of the error in time of any solve that has one.</summary>
    public double TimeError { get; private set; } = double.NaN;

    /// <summary>Whether the next solve will be one that an earlier run made, wherever it is asked for.</summary>
    public bool HasStored => store is not null && runs.Count < store.Count;

    /// <summary>Collective. Takes the next stored solve if there is one, and otherwise solves where the choice says.</summary>
    public ArchivedRun Next(Func<double[]> choose)
    {
        FullRun run;
        if (HasStored)
        {
            run = store!.Read(runs.Count);
            Reused++;
        }
        else
        {
            double[] parameters = choose();
            log.LogDebug("Full solve {Number} is at {Parameters}.", runs.Count + 1, parameters);
            using (IProgressTask task = progress.Begin($"Full solve {runs.Count + 1}", problem.Grid.Steps.Length - 1))
                run = solve(parameters, task);
            store?.Add(run, problem.Grid);
        }
        TimeError = double.MaxNumber(TimeError, run.TimeError);
        runs.Add(problem.Archive.Add(run));
        return runs[^1];
    }

    /// <summary>The runs in a basis are the first ones; this changes which those are.</summary>
    public void Swap(int first, int second) => (runs[first], runs[second]) = (runs[second], runs[first]);
}

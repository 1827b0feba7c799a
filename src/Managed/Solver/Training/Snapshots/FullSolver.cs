using Microsoft.Extensions.Logging;
using RomPetsc.FullOrder;
using RomPetsc.Progress;

namespace RomPetsc.Training.Snapshots;

/// <summary>Makes the full solves of a training, and keeps each on disk for a later run to reuse. All is collective.</summary>
internal sealed class FullSolver(
    FullOrderModel model, FunctionSpaces spaces, SolveStore? store, IProgressSink progress, ILogger log)
{
    private readonly ConcurrentSolves concurrent = new(model.Mesh);
    private int count;

    /// <summary>
    /// A run for each request, made as it is enumerated. Stored solves stand in for the first ones, wherever those are asked for.
    /// </summary>
    /// <exception cref="ConvergenceException">A solve failed. All that were finished are on disk.</exception>
    public IEnumerable<FullRun> Solve(IReadOnlyList<SolveRequest> requests)
    {
        int taken = 0;
        for (; taken < requests.Count && store?.Take(requests[taken]) is { } run; taken++)
        {
            count++;
            yield return run;
        }

        // Stored solves count here too, so that a resumed training makes each solve in the way that an unbroken one does.
        bool sideBySide = requests.Count > 1 && concurrent.Pays;
        foreach (SolveRequest[] batch in requests.Skip(taken).Chunk(concurrent.BatchSize))
        {
            FullRun?[] runs = sideBySide ? SolveSideBySide(batch) : new FullRun?[batch.Length];
            foreach (FullRun run in runs.OfType<FullRun>())
                yield return Keep(run);
            foreach (SolveRequest request in batch.Where((_, index) => runs[index] is null))
                yield return Keep(SolveTogether(request));
        }
    }

    private FullRun Keep(FullRun run)
    {
        count++;
        log.LogDebug("Full solve {Number} took {Steps} steps at {Parameters}.", count, run.Grid.Steps.Length - 1, run.Parameters);
        store?.Add(run);
        return run;
    }

    private FullRun?[] SolveSideBySide(SolveRequest[] batch)
    {
        using IProgressTask task = progress.Begin($"{Kind(batch[0])} solves {count + 1} to {count + batch.Length}", batch.Length);
        return concurrent.Solve(batch, task);
    }

    /// <summary>Only an accurate solve that fails is an error, since long steps may be to blame for a rough one.</summary>
    private FullRun SolveTogether(SolveRequest request)
    {
        using (var moved = new MovedModel(model, request.Parameters))
        {
            try
            {
                using IProgressTask task = progress.Begin($"{Kind(request)} solve {count + 1}", 100);
                return FullRun.Solve(moved.Model, spaces, request, task);
            }
            catch (ConvergenceException error) when (request.RoughSteps is null)
            {
                string cause = Collapse.Find(moved.Model.Mesh, moved.Model.Stepper, moved.Model.Time)?.Message ?? error.Message;
                string kept = store?.Count > 0 ? " The solves that were finished are kept for --resume." : "";
                throw new ConvergenceException(
                    $"The full solve at {model.Mesh.Case.InWords(request.Parameters)} failed. {cause}{kept}", error);
            }
            catch (ConvergenceException error)
            {
                log.LogDebug("A rough solve failed, and is made again on accurate steps. {Cause}", error.Message);
            }
        }
        return SolveTogether(request with { RoughSteps = null });
    }

    private static string Kind(SolveRequest request) => request.RoughSteps is null ? "Full" : "Rough full";
}

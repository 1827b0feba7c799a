using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace RomPetsc.Studies;

/// <summary>Shares one batch of work after another among threads. The workers, which are costly to make, are kept.</summary>
internal sealed class WorkerPool<TWorker>(Func<TWorker> newWorker, int threads)
{
    private readonly ConcurrentQueue<TWorker> idle = [];

    /// <summary>The results in the items' order.</summary>
    public List<TResult> Run<TItem, TResult>(IReadOnlyCollection<TItem> items, Func<TWorker, TItem, TResult> work)
    {
        var results = new List<TResult>(items.Count);
        OrderedWork.Run(
            items, Math.Clamp(items.Count, 1, threads), () => new StrongBox<TResult>(), () => Work,
            result => results.Add(result.Value!));
        return results;

        void Work(TItem item, StrongBox<TResult> result)
        {
            TWorker worker = idle.TryDequeue(out TWorker? spare) ? spare : newWorker();
            result.Value = work(worker, item);
            idle.Enqueue(worker);
        }
    }
}

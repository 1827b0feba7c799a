using System.Runtime.ExceptionServices;

namespace RomPetsc.Studies;

/// <summary>Works on a stream of items in several threads, and hands on the results in the items' order.</summary>
internal static class OrderedWork
{
    /// <summary>How far the threads may run ahead of one slow item.</summary>
    private const int SlotsPerThread = 8;

    /// <summary>The first exception stops all threads, and is thrown here.</summary>
    /// <param name="items">Read by one thread at a time, and only as slots come free.</param>
    /// <param name="threads">Including the caller's.</param>
    /// <param name="newSlot">Makes room for one result. Slots are used again, which keeps the memory constant.</param>
    /// <param name="newWorker">Called once in each thread. A worker fills a slot from an item.</param>
    /// <param name="consume">Called for one slot at a time, by whichever thread finds it ready; the others work on.</param>
    public static void Run<TItem, TSlot>(
        IEnumerable<TItem> items, int threads, Func<TSlot> newSlot, Func<Action<TItem, TSlot>> newWorker, Action<TSlot> consume)
        where TSlot : class
    {
        using IEnumerator<TItem> source = items.GetEnumerator();
        var window = new Window<TItem, TSlot>(source, SlotsPerThread * threads, newSlot, consume);
        Thread[] others = [.. Enumerable.Range(1, threads - 1).Select(_ => new Thread(() => window.Work(newWorker)))];
        foreach (Thread thread in others)
            thread.Start();
        window.Work(newWorker);
        foreach (Thread thread in others)
            thread.Join();
        window.Failure?.Throw();
    }

    private sealed class Window<TItem, TSlot>(IEnumerator<TItem> source, int size, Func<TSlot> newSlot, Action<TSlot> consume)
        where TSlot : class
    {
        private readonly Lock reading = new();
        private readonly object gate = new();
        private readonly TSlot?[] finished = new TSlot?[size];
        private readonly Stack<TSlot> spare = [];
        private long taken, consumed;
        private bool consuming;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Work(Func<Action<TItem, TSlot>> newWorker)
        {
            try
            {
                Action<TItem, TSlot> work = newWorker();
                while (Take() is var (index, item, slot))
                {
                    work(item, slot);
                    Finish(index, slot);
                }
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    Failure ??= ExceptionDispatchInfo.Capture(error);
                    Monitor.PulseAll(gate);
                }
            }
        }

        private (long Index, TItem Item, TSlot Slot)? Take()
        {
            lock (reading)
            {
                TSlot? slot;
                lock (gate)
                {
                    while (Failure is null && taken - consumed == size)
                        Monitor.Wait(gate);
                    if (Failure is not null)
                        return null;
                    spare.TryPop(out slot);
                }
                return source.MoveNext() ? (taken++, source.Current, slot ?? newSlot()) : null;
            }
        }

        private void Finish(long index, TSlot slot)
        {
            TSlot? next;
            lock (gate)
            {
                finished[index % size] = slot;
                if (consuming)
                    return;
                next = Claim();
            }
            while (next is not null)
            {
                consume(next);
                lock (gate)
                {
                    finished[consumed++ % size] = null;
                    spare.Push(next);
                    Monitor.PulseAll(gate);
                    next = Claim();
                }
            }
        }

        private TSlot? Claim()
        {
            TSlot? next = finished[consumed % size];
            consuming = next is not null;
            return next;
        }
    }
}

using RomPetsc.Collectives;
using RomPetsc.Meshes;

namespace RomPetsc.Tests.Support;

/// <summary>
/// Ranks as threads, for the many quick tests of code that needs no PETSc. The tests in Parallel run the same code under MPI.
/// </summary>
internal sealed class ThreadRanks(int rank, Barrier barrier, object[] posted) : ICommunicator
{
    public int Rank => rank;

    public int Size => posted.Length;

    /// <summary>What each rank gives. A collective call that not all make fails the test.</summary>
    public static T[] Run<T>(int count, Func<ICommunicator, T> work)
    {
        using var barrier = new Barrier(count);
        object[] posted = new object[count];
        Task<T>[] tasks =
            [.. Enumerable.Range(0, count).Select(rank => Tool.InThread(() => work(new ThreadRanks(rank, barrier, posted))))];
        return Task.WhenAll(tasks).GetAwaiter().GetResult();
    }

    /// <summary>A rank's piece of a whole mesh, whose elements are dealt out like cards.</summary>
    public static Mesh Deal(Mesh mesh, ICommunicator ranks) => mesh with
    {
        Ranks = ranks,
        Sets =
        [
            .. from set in mesh.Sets
               let own = Enumerable.Range(0, set.Count).Where(element => element % ranks.Size == ranks.Rank).ToArray()
               select set with
               {
                   Nodes = [.. own.SelectMany(element => set.NodesOf(element).ToArray())],
                   Tags = [.. own.Select(element => set.Tags[element])],
                   Ids = [.. own.Select(set.Id)],
               },
        ],
    };

    public T[] AllGather<T>(T[] mine)
        where T : unmanaged => Meet(mine, all => all.SelectMany(each => each).ToArray());

    public (T[] Items, int[] Counts) AllToAll<T>(T[] items, int[] counts)
        where T : unmanaged => Meet((items, counts), all => (
            all.SelectMany(each => each.items.Skip(each.counts[..rank].Sum()).Take(each.counts[rank])).ToArray(),
            all.Select(each => each.counts[rank]).ToArray()));

    private TResult Meet<T, TResult>(T mine, Func<T[], TResult> read)
    {
        posted[rank] = mine;
        Wait();
        TResult result = read([.. posted.Cast<T>()]);
        Wait();
        return result;
    }

    private void Wait() => Assert.True(barrier.SignalAndWait(TimeSpan.FromMinutes(1)), $"Rank {rank} waits for the others.");
}

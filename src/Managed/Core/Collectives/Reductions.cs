namespace RomPetsc.Collectives;

/// <summary>Small values that all ranks come to agree on.</summary>
internal static class Reductions
{
    public static T[] AllGather<T>(this ICommunicator ranks, IEnumerable<T> mine)
        where T : unmanaged => ranks.AllGather(mine.ToArray());

    /// <summary>Arrays of any lengths, in rank order.</summary>
    public static T[][] AllGatherEach<T>(this ICommunicator ranks, IReadOnlyList<T[]> mine)
        where T : unmanaged
    {
        int[] lengths = ranks.AllGather(mine.Select(each => each.Length));
        T[] items = ranks.AllGather(mine.SelectMany(each => each));
        int end = 0;
        return Array.ConvertAll(lengths, length => items[end..(end += length)]);
    }

    public static long Sum(this ICommunicator ranks, long mine) => ranks.AllGather([mine]).Sum();

    public static bool Any(this ICommunicator ranks, bool mine) => ranks.AllGather([mine]).Contains(true);

    /// <summary>The sum over the ranks before this one, and that over all.</summary>
    public static (long Before, long Total) Scan(this ICommunicator ranks, long mine)
    {
        long[] all = ranks.AllGather([mine]);
        return (all[..ranks.Rank].Sum(), all.Sum());
    }
}

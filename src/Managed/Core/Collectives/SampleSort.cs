namespace RomPetsc.Collectives;

/// <summary>Orders keys that are spread over the ranks, with no rank holding more than about its share.</summary>
internal static class SampleSort
{
    private const int SamplesPerRank = 100;

    /// <summary>Collective. For each key, how many different keys on all ranks are less; and how many there are in all.</summary>
    public static (long[] Places, long Count) Places<T>(this ICommunicator ranks, T[] keys)
        where T : unmanaged, IComparable<T>
    {
        Scatter scatter = ranks.ToBuckets(keys);
        T[] bucket = [.. scatter.Forward(keys)];
        int[] order = [.. Enumerable.Range(0, bucket.Length)];
        Array.Sort(bucket, order);
        long[] places = new long[bucket.Length];
        long count = 0;
        for (int index = 0; index < bucket.Length; index++)
            places[order[index]] = index > 0 && bucket[index].CompareTo(bucket[index - 1]) == 0 ? count - 1 : count++;
        var (before, total) = ranks.Scan(count);
        return (scatter.Reverse(Array.ConvertAll(places, place => before + place)), total);
    }

    /// <summary>Collective. Takes keys to ranks in ascending order, and equal ones to the same rank.</summary>
    public static Scatter ToBuckets<T>(this ICommunicator ranks, T[] keys)
        where T : unmanaged, IComparable<T>
    {
        // A stride that is odd does not fall in step with the powers of two in which refined cells come.
        long stride = ranks.Sum(keys.Length) / (SamplesPerRank * ranks.Size) | 1;
        T[] samples = [.. ranks.AllGather(keys.Where((_, index) => index % stride == 0)).Order()];
        T[] splitters = samples.Length == 0 ? [] : [.. Enumerable.Range(1, ranks.Size - 1)
            .Select(rank => samples[(long)samples.Length * rank / ranks.Size])];
        return new(ranks, Array.ConvertAll(
            keys, key => splitters.AsSpan().BinarySearch(key) is var found && found < 0 ? ~found : found));
    }
}

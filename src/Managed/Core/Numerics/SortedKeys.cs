namespace RomPetsc.Numerics;

/// <summary>Sets of keys as ascending arrays, which take a fraction of the memory of a hash table.</summary>
internal static class SortedKeys
{
    /// <summary>The index of the last key that is not above a value; −1 if all are.</summary>
    public static int LastUpTo<T>(ReadOnlySpan<T> keys, T value)
        where T : IComparable<T> => keys.BinarySearch(value) is var found && found < 0 ? ~found - 1 : found;

    /// <summary>Each key once. The array that is given is overwritten.</summary>
    public static T[] Of<T>(T[] keys)
        where T : IComparable<T>
    {
        Array.Sort(keys);
        int count = 0;
        foreach (T key in keys)
        {
            if (count == 0 || key.CompareTo(keys[count - 1]) != 0)
                keys[count++] = key;
        }
        return keys[..count];
    }

    /// <summary>The finaliser of SplitMix64 (Steele, Lea and Flood, 2014), the same in every process.</summary>
    public static ulong Hash(long key)
    {
        ulong bits = (ulong)key + 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }
}

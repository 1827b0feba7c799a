namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// The <see cref="Supernodes"/> of the patterns that were factorised last. Finding them takes as long as ten factorisations, and
/// the solves of a training meet the same few patterns again and again.
/// </summary>
internal static class KnownStructures
{
    // The oldest are forgotten once all have this many entries, which take 4 bytes each.
    private const long MostEntries = 30_000_000;

    private static readonly List<(int[] Starts, int[] Columns, bool[] IsAlone, Supernodes Structure)> Known = [];

    /// <inheritdoc cref="Supernodes(int[], int[], bool[])"/>
    public static Supernodes Of(int[] starts, int[] columns, bool[] isAlone)
    {
        lock (Known)
        {
            foreach (var known in Known)
            {
                if (isAlone.SequenceEqual(known.IsAlone) && starts.SequenceEqual(known.Starts)
                    && columns.SequenceEqual(known.Columns))
                    return known.Structure;
            }
            var structure = new Supernodes(starts, columns, isAlone);
            Known.Add((starts, columns, isAlone, structure));
            while (Known.Sum(known => (long)known.Columns.Length) > MostEntries)
                Known.RemoveAt(0);
            return structure;
        }
    }
}

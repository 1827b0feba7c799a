namespace RomPetsc.Input;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestCompared = 200;
    private const int MostListed = 20;

    /// <summary>
    /// The index of the name as written or, failing that, of the only one that differs in letter case; else −1.
    /// </summary>
    public static int IndexOf(string written, IReadOnlyList<string> known)
    {
        int found = -1, matches = 0;
        for (int i = 0; i < known.Count; i++)
        {
            if (known[i] == written)
                return i;
            if (string.Equals(known[i], written, StringComparison.OrdinalIgnoreCase))
                (found, matches) = (i, matches + 1);
        }
        return matches == 1 ? found : -1;
    }

    /// <summary>A sentence that suggests the nearest known name, or lists them if none is near.</summary>
    public static string Suggest(string written, IEnumerable<string> known, int mostListed = MostListed)
    {
        string[] names = [.. known];
        if (Nearest(written, names) is { } nearest)
            return $"Did you mean '{nearest}'?";
        return names.Length == 0
            ? "There are none to choose from."
            : $"Choose from: {string.Join(", ", names.Take(mostListed))}{(names.Length > mostListed ? ", ..." : ".")}";
    }

    public static string? Nearest(string written, IEnumerable<string> known) =>
        written.Length > LongestCompared
            ? null
            : known.Where(name => name.Length <= LongestCompared)
                .Select(name => (Name: name, Edits: Edits(written.ToUpperInvariant(), name.ToUpperInvariant())))
                .Where(match => match.Edits <= Math.Max(1, (match.Name.Length + 1) / 3))
                .OrderBy(match => match.Edits)
                .Select(match => match.Name)
                .FirstOrDefault();

    /// <summary>Levenshtein distance, with a swap of neighbours counted as one edit.</summary>
    private static int Edits(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }
        return edits[from.Length, to.Length];
    }
}

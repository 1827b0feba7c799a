namespace RomPetsc.Meshes;

/// <summary>Numbers each distinct set of physical tags, so that an element needs one integer for its groups.</summary>
internal sealed class Memberships(GmshScanner scanner)
{
    public const int None = 0;

    private readonly List<int[]> sets = [[]];
    private readonly Dictionary<string, int> numbers = new() { [""] = None };
    private readonly Dictionary<int, int> singles = [];
    private readonly Dictionary<(int, int), int> unions = [];

    /// <summary>The tags, ascending.</summary>
    public int[] this[int membership] => sets[membership];

    /// <summary>A tag's sign only gives an orientation, and zero stands for no group.</summary>
    public int Of(IEnumerable<int> tags)
    {
        int[] set = [.. tags.Select(Unsigned).Where(tag => tag != 0).Distinct().Order()];
        scanner.Checked(set.Length, "physical groups for one element", GmshLimits.GroupsOfElement);
        string key = string.Join(' ', set);
        if (numbers.TryAdd(key, sets.Count))
            sets.Add(set);
        scanner.Checked(sets.Count - 1, "combinations of physical groups", GmshLimits.Groups);
        return numbers[key];
    }

    public int Of(int tag) => singles.TryGetValue(tag, out int known) ? known : singles[tag] = Of([tag]);

    public int Union(int first, int second) => unions.TryGetValue((first, second), out int known)
        ? known
        : unions[(first, second)] = Of([.. sets[first], .. sets[second]]);

    private int Unsigned(int tag) => tag != int.MinValue ? Math.Abs(tag) : throw scanner.Error($"{tag} is not a physical tag.");
}

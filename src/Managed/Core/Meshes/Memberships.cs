namespace RomPetsc.Meshes;

/// <summary>Numbers each distinct set of groups' tags, so that an element needs one integer for its groups.</summary>
internal sealed class Memberships(Func<string, InputException> refusal)
{
    public const int None = 0;

    private readonly List<int[]> sets = [[]];
    private readonly Dictionary<string, int> numbers = new() { [""] = None };
    private readonly Dictionary<int, int> singles = [];
    private readonly Dictionary<(int, int), int> unions = [];

    /// <summary>The tags, ascending.</summary>
    public int[] this[int membership] => sets[membership];

    /// <summary>Zero stands for no group.</summary>
    public int Of(IEnumerable<int> tags)
    {
        int[] set = [.. tags.Where(tag => tag != 0).Distinct().Order()];
        if (set.Length > MeshLimits.GroupsOfElement)
            throw refusal($"An element is in {set.Length} groups, and at most {MeshLimits.GroupsOfElement} can be read.");
        string key = string.Join(' ', set);
        if (numbers.TryAdd(key, sets.Count))
            sets.Add(set);
        return sets.Count - 1 <= MeshLimits.Groups
            ? numbers[key]
            : throw refusal($"The elements have more than {MeshLimits.Groups} combinations of groups.");
    }

    public int Of(int tag) => singles.TryGetValue(tag, out int known) ? known : singles[tag] = Of([tag]);

    public int Union(int first, int second) => unions.TryGetValue((first, second), out int known)
        ? known
        : unions[(first, second)] = Of([.. sets[first], .. sets[second]]);
}

using PureHDF;
using static RomPetsc.Meshes.Med.Hdf5File;

namespace RomPetsc.Meshes.Med;

/// <summary>MED gives each node and element one family, and lists the groups that each family is in.</summary>
internal sealed class MedFamilies
{
    private const int NameWidth = 80;

    private readonly Hdf5File hdf;
    private readonly Dictionary<long, string[]> groups = [];

    public MedFamilies(Hdf5File hdf, string mesh)
    {
        this.hdf = hdf;

        // A family's sign decides where it is filed, but not every writer keeps the positive ones for nodes.
        IH5Group? all = Find(Find(hdf.Root, "FAS"), mesh);
        foreach (IH5Group family in Groups(Find(all, "ELEME")).Concat(Groups(Find(all, "NOEUD"))))
        {
            string[] names = Find(family, "GRO") is { } list ? [.. hdf.Names(list, "NOM", NameWidth).Except([""])] : [];
            long number = Integer(family, "NUM");
            if (!groups.TryAdd(number, names) && !groups[number].Order().SequenceEqual(names.Order()))
                throw new InvalidDataException($"two families have the number {number}");
        }
        groups.TryAdd(0, []);
    }

    /// <summary>Numbers that <see cref="GroupsOf"/> was asked for, and that the file does not list.</summary>
    public SortedSet<int> Unlisted { get; } = [];

    /// <summary>The family of each of the nodes, or of the elements of one type.</summary>
    public int[] Of(IH5Group entities, int count) => Has(entities, "FAM") ? hdf.Integers(entities, "FAM", count) : new int[count];

    public string[] GroupsOf(int family)
    {
        if (groups.TryGetValue(family, out string[]? names))
            return names;
        Unlisted.Add(family);
        return [];
    }
}

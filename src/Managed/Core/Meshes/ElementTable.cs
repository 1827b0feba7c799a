using System.Runtime.InteropServices;

namespace RomPetsc.Meshes;

/// <summary>Collects the elements of one type, and sorts them into sets by their groups.</summary>
internal sealed class ElementTable(ElementType type) : IEqualityComparer<int>
{
    private const int Repeat = -1;

    private readonly List<int> nodes = [];
    private readonly List<long> tags = [];
    private readonly List<int> places = [];
    private readonly List<int> membershipOf = [];

    public ElementType Type => type;

    /// <summary>The numbers of each element that is written again, once the sets are made.</summary>
    public List<(long First, long Later)> RepeatedTags { get; } = [];

    public bool IsFull => nodes.Count > MeshLimits.NodeReferences - type.Nodes;

    /// <summary>The place counts all the elements of the file.</summary>
    public void Add(int place, long tag, int membership, ReadOnlySpan<int> elementNodes)
    {
        places.Add(place);
        tags.Add(tag);
        membershipOf.Add(membership);
        nodes.AddRange(elementNodes);
    }

    /// <summary>Within each set, the elements are in the order of the file.</summary>
    public IEnumerable<ElementSet> ToSets(Memberships memberships)
    {
        MergeRepeats(memberships);
        var sets = membershipOf.Where(membership => membership != Repeat).CountBy(membership => membership).ToDictionary(
            count => count.Key,
            count => (Filled: 0, Set: new ElementSet(
                type.Shape, type.Nodes, new int[count.Value * type.Nodes], memberships[count.Key], new long[count.Value])
            { Ids = new long[count.Value] }));
        for (int element = 0; element < tags.Count; element++)
        {
            if (membershipOf[element] == Repeat)
                continue;
            ref var target = ref CollectionsMarshal.GetValueRefOrNullRef(sets, membershipOf[element]);
            NodesOf(element).CopyTo(target.Set.Nodes.AsSpan(target.Filled * type.Nodes));
            target.Set.Ids![target.Filled] = places[element];
            target.Set.Tags[target.Filled++] = tags[element];
        }
        return sets.Values.Select(target => target.Set);
    }

    /// <summary>Elements are equal if they have the same nodes, in any order.</summary>
    public bool Equals(int x, int y) => !NodesOf(x).ContainsAnyExcept(NodesOf(y)) && !NodesOf(y).ContainsAnyExcept(NodesOf(x));

    public int GetHashCode(int obj)
    {
        int sum = 0;
        foreach (int node in NodesOf(obj))
            sum += HashCode.Combine(node);
        return sum;
    }

    /// <summary>
    /// Gmsh's format 2.2 writes an element once for each of its groups, under new numbers, and reversed for a negative tag.
    /// </summary>
    private void MergeRepeats(Memberships memberships)
    {
        var seen = new HashSet<int>(tags.Count, this);
        for (int element = 0; element < tags.Count; element++)
        {
            if (seen.Add(element))
                continue;
            seen.TryGetValue(element, out int first);
            membershipOf[first] = memberships.Union(membershipOf[first], membershipOf[element]);
            membershipOf[element] = Repeat;
            RepeatedTags.Add((tags[first], tags[element]));
        }
    }

    private ReadOnlySpan<int> NodesOf(int element) => CollectionsMarshal.AsSpan(nodes).Slice(element * type.Nodes, type.Nodes);
}

using System.Numerics.Tensors;
using RomPetsc.Collectives;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

/// <summary>Is shown every element of a file on every rank, and makes this rank's piece of the mesh.</summary>
/// <param name="ranks">Those that share the mesh.</param>
/// <param name="refusal">Gives a cause its place in the file.</param>
internal sealed class MeshBuilder(ICommunicator ranks, Func<string, InputException> refusal)
{
    // Ranks take turns at keeping the elements whose lowest node is among so many consecutive ones.
    private const int NodesInTurn = 16;

    private readonly Dictionary<ElementType, ElementTable> tables = [];
    private int count;

    public Memberships Memberships { get; } = new(refusal);

    public ElementTable TableOf(ElementType type) =>
        tables.TryGetValue(type, out ElementTable? table) ? table : tables[type] = new(type);

    /// <summary>An element that is added again counts once, in the groups of both, and under its first tag.</summary>
    public void Add(ElementTable table, long tag, int membership, ReadOnlySpan<int> nodes)
    {
        if (table.IsFull)
            throw refusal($"Elements of one type refer to nodes over {MeshLimits.NodeReferences} times.");
        count++;

        // An element that is repeated thus stays on one rank, which merges it.
        if (TensorPrimitives.Min(nodes) / NodesInTurn % ranks.Size == ranks.Rank)
            table.Add(count, tag, membership, nodes);
    }

    /// <summary>Collective. The groups are those that have elements, and are still without names.</summary>
    /// <param name="name">The file's.</param>
    /// <param name="sha256">The file's.</param>
    /// <param name="positions">Of all nodes. Only a lone process needs them.</param>
    /// <param name="fetch">The positions of some nodes. It may be collective.</param>
    public Mesh ToMesh(string name, string sha256, Point3[] positions, Func<int[], Point3[]> fetch)
    {
        ElementSet[] sets = SetsOfAllRanks();
        PhysicalGroup[] groups =
            [.. sets.SelectMany(set => set.Groups, (set, tag) => new PhysicalGroup(set.Dimension, tag, null)).Distinct()];
        var mesh = new Mesh(name, positions, sets, groups, sha256) { Ranks = ranks };
        if (ranks.Size == 1)
            return mesh;

        // A rank has only the nodes that its elements use, numbered from zero.
        int[] used = SortedKeys.Of([.. sets.SelectMany(set => set.Nodes)]);
        foreach (ElementSet set in sets)
        {
            foreach (ref int node in set.Nodes.AsSpan())
                node = Array.BinarySearch(used, node);
        }
        return mesh with { Nodes = fetch(used), NodeIds = Array.ConvertAll(used, node => (long)node) };
    }

    /// <summary>By shape, order and groups. A set of which this rank has no element is empty.</summary>
    private ElementSet[] SetsOfAllRanks()
    {
        ElementSet[] mine = [.. tables.Values.SelectMany(table => table.ToSets(Memberships))];
        var order = Comparer<int[]>.Create((one, other) => one.AsSpan().SequenceCompareTo(other));
        var all = new SortedDictionary<int[], ElementSet>(order);
        foreach (int[] kind in ranks.AllGatherEach(Array.ConvertAll(mine, KindOf)))
            all[kind] = new((CellShape)kind[0], kind[1], [], kind[2..], []);
        foreach (ElementSet set in mine)
            all[KindOf(set)] = set;
        return [.. all.Values];

        static int[] KindOf(ElementSet set) => [(int)set.Shape, set.NodesPerElement, .. set.Groups];
    }
}

using System.Numerics.Tensors;
using RomPetsc.Collectives;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

/// <summary>What the versions of the format share: the names, and this rank's share of the nodes and elements.</summary>
internal abstract class GmshFormat(GmshScanner scanner, ICommunicator ranks)
{
    /// <summary>The membership of elements that are read and left out.</summary>
    protected const int Dropped = -1;

    // Ranks take turns at keeping the elements whose lowest node is among so many consecutive ones.
    private const int NodesInTurn = 16;

    private readonly Dictionary<int, ElementTable> tables = [];
    private readonly Dictionary<(int Dimension, int Tag), string?> names = [];
    private readonly int[] elementNodes = new int[GmshElementType.MostNodes];
    private bool elementsBegun;
    private int elementCount, checksum;

    /// <summary>Of this rank's elements, once the mesh is made.</summary>
    public IEnumerable<(long First, long Later)> RepeatedTags => tables.Values.SelectMany(table => table.RepeatedTags);

    protected GmshScanner Scanner => scanner;

    protected NodeTable Nodes { get; } = new(scanner, ranks);

    protected Memberships Memberships { get; } = new(scanner);

    /// <summary>Those that the file has cells of, if the mesh has been cut into several.</summary>
    protected HashSet<int> Partitions { get; } = [];

    /// <summary>Reads the scanner's section, short of its end mark; false if it holds nothing of use.</summary>
    public bool ReadSection()
    {
        switch (scanner.Section)
        {
            case "$PhysicalNames":
                ReadNames();
                return true;
            case "$Nodes" or "$ParametricNodes" or "$Entities" or "$PartitionedEntities" when elementsBegun:
                throw scanner.Error($"{scanner.Section} comes after $Elements, which depends on it.");
            case "$Nodes" or "$ParametricNodes":
                ReadNodes();
                return true;
            case "$Entities" or "$PartitionedEntities":
                return ReadEntities();
            case "$Elements":
                if (!elementsBegun)
                    Nodes.Close();
                elementsBegun = true;
                ReadElements();
                return true;
            default:
                return false;
        }
    }

    /// <summary>Called at the end of the file.</summary>
    public void RequireWhole()
    {
        if (!elementsBegun)
            throw scanner.Error("The file ends with no $Elements section.", "It may have been cut off, or saved before meshing.");

        // A mesh may be cut into one part. A part of a larger mesh keeps that mesh's numbers, and so has gaps in them.
        if (Partitions.Count == 1 && !(Partitions.Contains(1) && Nodes.HasNoGaps))
        {
            throw scanner.Error(
                $"The file holds only part {Partitions.First()} of a partitioned mesh.",
                "Save all parts in one file, without -part_split or Mesh.PartitionSplitMeshFiles.");
        }
    }

    /// <summary>Whether it has the same nodes and elements as an earlier mesh in the file, or none.</summary>
    public bool Repeats(GmshFormat first) =>
        !elementsBegun || (checksum, Nodes.Checksum) == (first.checksum, first.Nodes.Checksum);

    /// <summary>Collective.</summary>
    public Mesh ToMesh(string name, string sha256)
    {
        ElementSet[] sets = SetsOfAllRanks();
        if (!sets.Any(set => set.Dimension >= 2))
        {
            throw new InputException(new Input.Diagnostic(
                new Input.Origin(name),
                "The mesh has no surface or volume elements.",
                "Mesh with gmsh -2 or -3. With physical groups, Gmsh saves only those: add a Physical Surface or Volume."));
        }
        foreach (ElementSet set in sets)
        {
            foreach (int tag in set.Groups)
                names.TryAdd((set.Dimension, tag), null);
        }
        PhysicalGroup[] groups =
            [.. names.OrderBy(each => each.Key).Select(each => new PhysicalGroup(each.Key.Dimension, each.Key.Tag, each.Value))];
        var mesh = new Mesh(name, Nodes.Positions, sets, groups, sha256) { Ranks = ranks };
        return ranks.Size == 1 ? mesh : WithOwnNodes(mesh);
    }

    protected abstract void ReadNodes();

    protected abstract void ReadElements();

    protected abstract long ReadTag(string what);

    protected virtual bool ReadEntities() => false;

    protected ElementTable TableOf(int type) =>
        tables.TryGetValue(type, out ElementTable? table) ? table : tables[type] = new(GmshElementType.Of(type, scanner));

    /// <summary>Reads the nodes that end an element's record.</summary>
    protected void EndElement(ElementTable table, long tag, int membership)
    {
        scanner.Checked(++elementCount, "elements", GmshLimits.Elements);
        if (table.IsFull)
            throw scanner.Error(
                $"Elements of one type refer to nodes over {GmshLimits.NodeReferences} times.", "Coarsen the mesh.");
        Span<int> nodes = elementNodes.AsSpan(0, table.Type.Nodes);
        foreach (ref int node in nodes)
        {
            node = Nodes.IndexOf(ReadTag("a node's number"), tag);
            checksum = HashCode.Combine(checksum, tag, node);
        }
        scanner.EndRecord("an element");

        // An element that is repeated thus stays on one rank, which merges it.
        if (membership != Dropped && TensorPrimitives.Min<int>(nodes) / NodesInTurn % ranks.Size == ranks.Rank)
            table.Add(elementCount, tag, membership, nodes);
    }

    protected int CheckedDimension(int dimension) =>
        dimension is >= 0 and <= 3 ? dimension : throw scanner.Error($"{dimension} is not a dimension.");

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

    /// <summary>Fetches the nodes that the elements use, and numbers them from zero.</summary>
    private Mesh WithOwnNodes(Mesh mesh)
    {
        int[] used = SortedKeys.Of([.. mesh.Sets.SelectMany(set => set.Nodes)]);
        foreach (ElementSet set in mesh.Sets)
        {
            foreach (ref int node in set.Nodes.AsSpan())
                node = Array.BinarySearch(used, node);
        }
        return mesh with { Nodes = Nodes.Fetch(used), NodeIds = Array.ConvertAll(used, node => (long)node) };
    }

    private void ReadNames()
    {
        for (int left = scanner.TextCount("physical names", GmshLimits.Groups); left > 0; left--)
        {
            int dimension = CheckedDimension(scanner.TextInt("a group's dimension"));
            int tag = Math.Abs(scanner.TextInt("a group's number"));
            string name = scanner.RestOfLine().Trim();
            if (name is ['"', .. var quoted, '"'])
                name = quoted.Trim();
            names[(dimension, tag)] = name.Length > 0 ? name : null;
        }
    }
}

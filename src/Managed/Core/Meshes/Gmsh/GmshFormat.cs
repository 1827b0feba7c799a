using RomPetsc.Collectives;
using RomPetsc.Input;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>What the versions of the format share: the names, and this rank's share of the nodes and elements.</summary>
internal abstract class GmshFormat(GmshScanner scanner, ICommunicator ranks)
{
    /// <summary>The membership of elements that are read and left out.</summary>
    protected const int Dropped = -1;

    private readonly MeshBuilder builder = new(ranks, cause => scanner.Error(cause));
    private readonly Dictionary<int, ElementTable> tables = [];
    private readonly Dictionary<(int Dimension, int Tag), string?> names = [];
    private readonly int[] elementNodes = new int[ElementType.MostNodes];
    private bool elementsBegun;
    private int elementCount, checksum;

    /// <summary>Of this rank's elements, once the mesh is made.</summary>
    public IEnumerable<(long First, long Later)> RepeatedTags => tables.Values.SelectMany(table => table.RepeatedTags);

    protected GmshScanner Scanner => scanner;

    protected NodeTable Nodes { get; } = new(scanner, ranks);

    protected Memberships Memberships => builder.Memberships;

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
        Mesh mesh = builder.ToMesh(name, sha256, Nodes.Positions, Nodes.Fetch);
        if (!mesh.Sets.Any(set => set.Dimension >= 2))
        {
            throw new InputException(new Diagnostic(
                new Origin(name),
                "The mesh has no surface or volume elements.",
                "Mesh with gmsh -2 or -3. With physical groups, Gmsh saves only those: add a Physical Surface or Volume."));
        }
        foreach (PhysicalGroup group in mesh.Groups)
            names.TryAdd((group.Dimension, group.Tag), null);
        var groupsLost = new Diagnostic(
            new Origin(name),
            "The mesh names physical groups, but no element is in any.",
            "Format 2.2 loses them under -save_all or Mesh.SaveAll: save without that, or in format 4.1.");
        return mesh with
        {
            Groups =
                [.. from each in names orderby each.Key select new PhysicalGroup(each.Key.Dimension, each.Key.Tag, each.Value)],
            Warnings = names.Count > 0 && mesh.Groups.Count == 0 ? [groupsLost] : [],
        };
    }

    protected abstract void ReadNodes();

    protected abstract void ReadElements();

    protected abstract long ReadTag(string what);

    protected virtual bool ReadEntities() => false;

    protected ElementTable TableOf(int type) =>
        tables.TryGetValue(type, out ElementTable? table)
            ? table
            : tables[type] = builder.TableOf(GmshElementType.Of(type, scanner));

    /// <summary>Reads the nodes that end an element's record.</summary>
    protected void EndElement(ElementTable table, long tag, int membership)
    {
        scanner.Checked(++elementCount, "elements", MeshLimits.Elements);
        Span<int> nodes = elementNodes.AsSpan(0, table.Type.Nodes);
        foreach (ref int node in nodes)
        {
            node = Nodes.IndexOf(ReadTag("a node's number"), tag);
            checksum = HashCode.Combine(checksum, tag, node);
        }
        scanner.EndRecord("an element");
        if (membership != Dropped)
            builder.Add(table, tag, membership, nodes);
    }

    protected int CheckedDimension(int dimension) =>
        dimension is >= 0 and <= 3 ? dimension : throw scanner.Error($"{dimension} is not a dimension.");

    /// <summary>The sign of a group's number only gives an orientation.</summary>
    protected int Unsigned(int tag) => tag != int.MinValue ? Math.Abs(tag) : throw scanner.Error($"{tag} is not a physical tag.");

    private void ReadNames()
    {
        for (int left = scanner.TextCount("physical names", MeshLimits.Groups); left > 0; left--)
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

namespace RomPetsc.Meshes;

/// <summary>What the versions of the format share: the nodes, elements and names read so far.</summary>
internal abstract class GmshFormat(GmshScanner scanner)
{
    private readonly Dictionary<int, ElementTable> tables = [];
    private readonly Dictionary<(int Dimension, int Tag), string?> names = [];
    private readonly int[] elementNodes = new int[GmshElementType.MostNodes];
    private bool elementsBegun;
    private int elementCount;

    protected GmshScanner Scanner => scanner;

    protected NodeTable Nodes { get; } = new(scanner);

    protected Memberships Memberships { get; } = new(scanner);

    /// <summary>Reads the scanner's section, short of its end mark; false if it holds nothing of use.</summary>
    public bool ReadSection()
    {
        switch (scanner.Section)
        {
            case "$PhysicalNames":
                ReadNames();
                return true;
            case "$Nodes" or "$ParametricNodes" or "$Entities" when elementsBegun:
                throw scanner.Error($"{scanner.Section} comes after $Elements, which depends on it.");
            case "$Nodes" or "$ParametricNodes":
                ReadNodes();
                return true;
            case "$Entities":
                return ReadEntities();
            case "$Elements":
                if (!elementsBegun)
                    Nodes.Close();
                elementsBegun = true;
                ReadElements();
                return true;
            case "$PartitionedEntities" or "$GhostElements":
                throw Partitioned();
            default:
                return false;
        }
    }

    public Mesh ToMesh(string name, string sha256)
    {
        if (!elementsBegun)
            throw scanner.Error("The file ends with no $Elements section.", "It may have been cut off, or saved before meshing.");
        ElementSet[] sets =
        [
            .. tables.Values.OrderBy(table => table.Type.Shape).ThenBy(table => table.Type.Nodes)
                .SelectMany(table => table.ToSets(Memberships)),
        ];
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
        return new Mesh(name, Nodes.Positions, sets, groups, sha256);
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
            node = Nodes.IndexOf(ReadTag("a node's number"), tag);
        scanner.EndRecord("an element");
        table.Add(tag, membership, nodes);
    }

    protected int CheckedDimension(int dimension) =>
        dimension is >= 0 and <= 3 ? dimension : throw scanner.Error($"{dimension} is not a dimension.");

    /// <summary>Such a file may hold only a part of the mesh, and has elements between the parts that are no boundary.</summary>
    protected InputException Partitioned() => scanner.Error(
        "The mesh is partitioned.",
        "Save it whole, without -part or PartitionMesh: it is divided among the ranks as it is solved.");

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

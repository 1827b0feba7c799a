using PureHDF;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;
using static RomPetsc.Meshes.Med.Hdf5File;

namespace RomPetsc.Meshes.Med;

/// <summary>Reads versions 3 and 4 of MED, the HDF5 format of Salome and Code_Aster. It stores tables by columns.</summary>
internal sealed class MedReader(MeshFile file, IReadOnlyList<string> data, ICommunicator ranks) : IMeshReader
{
    private WholeMesh? mesh;

    public void Scan()
    {
        ArraySegment<byte> bytes = file.ReadAll();
        try
        {
            using var hdf = new Hdf5File(bytes);
            mesh = Read(hdf);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // PureHDF has no exception of its own.
            string cause = error is InvalidDataException ? error.Message : $"it is damaged ({TextFile.Excerpt(error.Message)})";
            throw file.Refusal($"The MED file cannot be read: {cause}.", "Copy it again, or export it again.");
        }
    }

    public Mesh ToMesh() => mesh!.ToMesh();

    private static Point3[] ReadNodes(Hdf5File hdf, IH5Group nodes, long axes)
    {
        int count = Rows(nodes, "COO");
        double[] columns = hdf.Numbers(nodes, "COO", count * axes);
        double At(int node, int axis) => axis < axes ? columns[axis * count + node] : 0;
        return [.. Enumerable.Range(0, count).Select(node => new Point3(At(node, 0), At(node, 1), At(node, 2)))];
    }

    private static void AddElements(WholeMesh whole, Block block, MedFamilies families)
    {
        int count = block.Tags.Length;
        int[] familyOf = families.Of(block.Group, count), nodes = new int[block.Order.Type.Nodes];
        Dictionary<int, int> memberships =
            familyOf.Distinct().ToDictionary(family => family, family => whole.MembershipOf(families.GroupsOf(family)));
        for (int element = 0; element < count; element++)
        {
            for (int node = 0; node < nodes.Length; node++)
                nodes[node] = block.Nodes[block.Order.Places[node] * count + element] - 1;
            whole.Add(block.Order.Type, block.Tags[element], memberships[familyOf[element]], nodes);
        }
    }

    /// <summary>A group of nodes gives way to one of elements with its name, from which it has usually been made.</summary>
    private static void AddGroupsOfNodes(WholeMesh whole, MedFamilies families, int[] familyOfNode)
    {
        var groups = (
            from family in Enumerable.Range(0, familyOfNode.Length).GroupBy(node => familyOfNode[node])
            from name in families.GroupsOf(family.Key)
            where !whole.HasGroup(name)
            group family by name).ToArray();
        foreach (var each in groups)
            whole.AddGroupOfNodes(each.Key, each.SelectMany(family => family));
    }

    private WholeMesh Read(Hdf5File hdf)
    {
        IH5Group header = OnlyMesh(hdf.Root);
        IH5Group step = Groups(header) is [var only] ? only : throw file.Refusal(
            $"The mesh has {Groups(header).Length} time steps.", "Export one of them.");
        IH5Group nodes = Group(step, "NOE");
        var whole = new WholeMesh(file, ReadNodes(hdf, nodes, Integer(header, "ESP")), data.Count, ranks);
        var families = new MedFamilies(hdf, header.Name);
        Block[] blocks = ReadBlocks(hdf, step);
        foreach (Block block in blocks)
            AddElements(whole, block, families);
        whole.RequireCells();
        AddGroupsOfNodes(whole, families, families.Of(nodes, whole.Nodes.Length));
        if (data.Count > 0)
            AddData(whole, new(file, hdf), blocks);

        if (families.Unlisted.Count > 0)
        {
            whole.Warnings.Add(new(
                new(file.Name), $"The file does not list the family {families.Unlisted.Min}, so its members are in no group."));
        }
        string? unit = Text(header, "UNI").Split(' ', '\0')
            .FirstOrDefault(word => word.ToLowerInvariant() is "mm" or "cm" or "dm" or "km" or "in" or "ft");
        if (unit is not null)
        {
            whole.Warnings.Add(new(
                new(file.Name),
                $"The file gives its coordinates in {unit}, but they are read as metres.",
                "Scale the mesh before you export it, or with [mesh.move]."));
        }
        return whole;
    }

    private IH5Group OnlyMesh(IH5Group root)
    {
        IH5Group general = Find(root, "INFOS_GENERALES") ?? throw file.Refusal("This HDF5 file is not a MED file.", null);
        if (Integer(general, "MAJ") is not (3 or 4) and var version)
        {
            throw file.Refusal(
                $"The file is of MED's version {version}; versions 3 and 4 can be read.",
                version < 3 ? "Convert it with medimport." : "Export it as version 4.1.");
        }
        IH5Group[] meshes = Groups(Find(root, "ENS_MAA"));
        if (meshes is not [var header])
        {
            string names = meshes.Length == 0 ? "" : $": {TextFile.Excerpt(string.Join(", ", meshes.Select(each => each.Name)))}";
            throw file.Refusal($"The file holds {meshes.Length} meshes{names}.", "Export just one.");
        }
        if (Integer(header, "TYP", absent: 0) != 0)
            throw file.Refusal("The mesh is a structured grid.", "Export it as an unstructured mesh.");
        if (Integer(header, "REP", absent: 0) is 1 or 2)
            throw file.Refusal("The mesh has cylindrical or spherical coordinates.", "Export it with Cartesian ones.");
        return Integer(header, "ESP") is >= 1 and <= 3 ? header : throw Fault(header, "ESP", "is not a dimension");
    }

    /// <summary>Elements go by the file's own numbers, if each has one to itself. Otherwise they count from one.</summary>
    private Block[] ReadBlocks(Hdf5File hdf, IH5Group step)
    {
        List<Block> blocks = [];
        foreach (string entity in (string[])["MAI", "FAC", "ARE"])
        {
            foreach (IH5Group type in Groups(Find(step, entity)).OrderBy(type => MedCellTypes.Orders.IndexOf(type.Name)))
            {
                if (!MedCellTypes.Orders.TryGetValue(type.Name, out NodeOrder? order))
                    throw file.Refusal($"The mesh has {MedCellTypes.Name(type.Name)}, which cannot be used.", ElementType.Usable);
                if (!Has(type, "NOD") && Has(type, "DES"))
                    throw file.Refusal("The cells are given by their sides.", "Export the mesh with nodal connectivity.");
                int count = Rows(type, "NOD");
                int[] nodes = hdf.Integers(type, "NOD", (long)count * order.NodesInFile, 1, Rows(Group(step, "NOE"), "COO"));
                int[] tags = Has(type, "NUM") ? hdf.Integers(type, "NUM", count) : new int[count];
                blocks.Add(new(type, TakesFields: entity == "MAI", order, nodes, tags));
            }
        }
        HashSet<int> used = [0];
        if (!blocks.SelectMany(block => block.Tags).All(used.Add))
        {
            int last = 0;
            foreach (Block block in blocks)
            {
                foreach (ref int tag in block.Tags.AsSpan())
                    tag = ++last;
            }
        }
        return [.. blocks];
    }

    private void AddData(WholeMesh whole, MedFields fields, Block[] blocks)
    {
        whole.DataNames.AddRange(fields.All.Select(field => field.Name));
        foreach (var (column, name) in data.Index())
        {
            if (Array.Find(fields.All, field => field.Name == name) is not { } wanted)
                continue;
            foreach (Block block in blocks.Where(block => block.TakesFields))
            {
                foreach (var (cell, value) in fields.Values(wanted, block.Group.Name, block.Tags.Length))
                    whole.SetData(column, block.Tags[cell], value);
            }
        }
    }

    /// <summary>The elements of one type. Those that are filed as faces or edges of cells take no field on cells.</summary>
    private sealed record Block(IH5Group Group, bool TakesFields, NodeOrder Order, int[] Nodes, int[] Tags);
}

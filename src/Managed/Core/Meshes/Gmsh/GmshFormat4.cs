using RomPetsc.Collectives;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>Format 4.1, in which nodes and elements come in blocks, and elements take their groups from their entity.</summary>
internal sealed class GmshFormat4(GmshScanner scanner, ICommunicator ranks) : GmshFormat(scanner, ranks)
{
    private readonly Dictionary<(int Dimension, int Tag), int> membershipOfEntity = [];

    // Only of entities that lie in one partition.
    private readonly Dictionary<(int Dimension, int Tag), int> partitionOfEntity = [];

    protected override long ReadTag(string what) => Scanner.Size(what);

    protected override bool ReadEntities()
    {
        Scanner.BeginData();
        bool partitioned = Scanner.Section == "$PartitionedEntities";
        int parts = partitioned ? Scanner.Count("partitions", MeshLimits.Entities) : 0;
        for (int left = partitioned ? 2 * Scanner.Count("ghost entities", MeshLimits.Entities) : 0; left > 0; left--)
            Scanner.Int("a ghost entity's number or partition");
        Span<int> counts = stackalloc int[4];
        foreach (ref int count in counts)
            count = Scanner.Count("entities", MeshLimits.Entities);
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int entity = 0; entity < counts[dimension]; entity++)
                ReadEntity(dimension, partitioned);
        }
        if (parts == 1)
            partitionOfEntity.Clear();
        return true;
    }

    protected override void ReadNodes() => ReadBlocks("nodes", MeshLimits.Nodes, left =>
    {
        (int dimension, _) = ReadEntityKey();
        bool parametric = Scanner.Int("0 or 1, for parametric nodes") != 0;
        int count = Scanner.Count("further nodes", left);
        for (int node = 0; node < count; node++)
            Nodes.AddTag(ReadTag("a node's number"));
        for (int node = 0; node < count; node++)
        {
            Scanner.BeginRecord();
            Nodes.ReadPosition();
            Nodes.EndNode(parametric ? dimension : 0);
        }
        return count;
    });

    protected override void ReadElements() => ReadBlocks("elements", MeshLimits.Elements, left =>
    {
        var entity = ReadEntityKey();
        int membership = membershipOfEntity.GetValueOrDefault(entity, Memberships.None);

        // The file of one part may list the entities of all, as Gmsh 4.13 does, so only its elements tell.
        if (partitionOfEntity.TryGetValue(entity, out int partition))
            Partitions.Add(partition);
        ElementTable table = TableOf(Scanner.Int("an element type"));
        int count = Scanner.Count("further elements", left);
        for (int element = 0; element < count; element++)
        {
            Scanner.BeginRecord();
            EndElement(table, ReadTag("an element's number"), membership);
        }
        return count;
    });

    /// <summary>The function reads a block of at most so many things, and returns how many there were.</summary>
    private void ReadBlocks(string things, int limit, Func<int, int> readBlock)
    {
        Scanner.BeginData();
        int blocks = Scanner.Count("blocks", MeshLimits.Entities);
        int total = Scanner.Count(things, limit), left = total;
        ReadTag("the lowest number");
        ReadTag("the highest number");
        for (int block = 0; block < blocks; block++)
            left -= readBlock(left);
        if (left > 0)
            throw Scanner.Error($"{Scanner.Section} announces {total} {things}, but its blocks hold {total - left}.");
    }

    private (int Dimension, int Tag) ReadEntityKey() =>
        (CheckedDimension(Scanner.Int("an entity's dimension")), Scanner.Int("an entity's number"));

    private void ReadEntity(int dimension, bool partitioned)
    {
        int tag = Scanner.Int("an entity's number");

        // An entity between two partitions has the groups of the one that it cuts, but is no part of the model.
        bool isCut = partitioned && ReadParent((dimension, tag)) > dimension;
        for (int i = 0; i < (dimension == 0 ? 3 : 6); i++)
            Scanner.Real("a coordinate of an entity");
        var groups = new List<int>();
        for (int left = Scanner.Count("physical groups for one entity", MeshLimits.GroupsOfElement); left > 0; left--)
            groups.Add(Unsigned(Scanner.Int("a group's number")));
        membershipOfEntity[(dimension, tag)] = isCut ? Dropped : Memberships.Of(groups);
        for (int left = dimension == 0 ? 0 : Scanner.Count("bounding entities", MeshLimits.Entities); left > 0; left--)
            Scanner.Int("a bounding entity's number");
    }

    /// <summary>Gives the dimension of the entity that a partitioned one is a part of.</summary>
    private int ReadParent((int Dimension, int Tag) entity)
    {
        (int dimension, _) = ReadEntityKey();
        int count = Scanner.Count("partitions for one entity", MeshLimits.Entities);
        for (int index = 0; index < count; index++)
        {
            if (Scanner.Int("a partition's number") is var partition && count == 1)
                partitionOfEntity[entity] = partition;
        }
        return dimension;
    }
}

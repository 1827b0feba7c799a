using RomPetsc.Collectives;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>Format 2.2, in which each element names its own group.</summary>
internal sealed class GmshFormat2(GmshScanner scanner, ICommunicator ranks) : GmshFormat(scanner, ranks)
{
    private const int MostLabels = 1000;

    protected override long ReadTag(string what) => Scanner.OldTag(what);

    protected override void ReadNodes()
    {
        bool parametric = Scanner.Section == "$ParametricNodes";
        int count = Scanner.TextCount("nodes", MeshLimits.Nodes);
        Scanner.BeginData();
        for (int node = 0; node < count; node++)
        {
            Scanner.BeginRecord();
            Nodes.AddTag(ReadTag("a node's number"));
            Nodes.ReadPosition();
            int dimension = 0;
            if (parametric)
            {
                dimension = CheckedDimension(Scanner.Int("an entity's dimension"));
                Scanner.Int("an entity's number");
            }
            Nodes.EndNode(dimension == 3 ? 0 : dimension);
        }
    }

    protected override void ReadElements()
    {
        int left = Scanner.TextCount("elements", MeshLimits.Elements);
        Scanner.BeginData();
        while (left > 0)
            left -= Scanner.Binary ? ReadBinaryRun(left) : ReadLine();
    }

    private int ReadLine()
    {
        Scanner.BeginRecord();
        long tag = ReadTag("an element's number");
        ElementTable table = TableOf(Scanner.Int("an element's type"));
        EndElement(table, tag, ReadLabels(ReadLabelCount()));
        return 1;
    }

    private int ReadBinaryRun(int left)
    {
        ElementTable table = TableOf(Scanner.Int("an element's type"));
        int count = Scanner.Checked(Scanner.Int("a count"), "further elements", left);
        int labels = ReadLabelCount();
        for (int element = 0; element < count; element++)
            EndElement(table, ReadTag("an element's number"), ReadLabels(labels));
        return count;
    }

    private int ReadLabelCount() => Scanner.Checked(Scanner.Int("a count of tags"), "tags for one element", MostLabels);

    /// <summary>
    /// The physical group, the entity, the number of partitions, then the partitions; any may be left off the end.
    /// </summary>
    private int ReadLabels(int count)
    {
        int membership = Memberships.None, partitions = 0;
        for (int i = 0; i < count; i++)
        {
            int label = Scanner.Int("an element's tag");
            if (i == 0)
                membership = Memberships.Of(Unsigned(label));
            else if (i == 2)
                partitions = label;
            else if (i == 3 && count == 3 + partitions)
                Partitions.Add(label);
        }
        return membership;
    }
}

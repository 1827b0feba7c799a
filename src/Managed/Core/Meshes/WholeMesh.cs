using System.Runtime.InteropServices;
using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

/// <summary>
/// A mesh of a format that keeps it in arrays and names its groups. Every rank holds all of it while it is read, so that groups
/// can be matched with cells, and then takes its piece.
/// </summary>
internal sealed class WholeMesh
{
    // A few bytes can put every node into one more group, whose elements must then be sought all over the mesh.
    private const int MostCoverings = 10, VisitsInAnyMesh = 1_000_000;

    private readonly MeshFile file;
    private readonly ICommunicator ranks;
    private readonly MeshBuilder builder;
    private readonly Dictionary<string, int> groupTags = [];
    private readonly HashSet<int> groupsOfNodes = [];
    private readonly List<(ElementType Type, int Start)> cells = [];
    private readonly List<int> cellNodes = [];
    private (int[] Starts, int[] Cells)? around;
    private long cellsVisited;

    public WholeMesh(MeshFile file, Point3[] nodes, int wantedData, ICommunicator ranks)
    {
        (this.file, this.ranks, Nodes) = (file, ranks, nodes);
        builder = new(ranks, cause => file.Refusal(cause, null));
        Data = [.. Enumerable.Range(0, wantedData).Select(_ => new Dictionary<long, double>())];
        foreach (Point3 node in nodes)
        {
            if (!(Math.Max(Math.Abs(node.X), Math.Max(Math.Abs(node.Y), Math.Abs(node.Z))) <= MeshLimits.Coordinate))
            {
                throw file.Refusal($"A node lies at {node}.", FormattableString.Invariant(
                    $"Coordinates are finite and at most {MeshLimits.Coordinate:0e0} m: check the geometry."));
            }
        }
    }

    public Point3[] Nodes { get; }

    /// <summary>The highest of the elements so far. Those of that dimension are the cells.</summary>
    public int Dimension { get; private set; }

    /// <inheritdoc cref="Mesh.DataNames"/>
    public List<string> DataNames { get; } = [];

    public List<Diagnostic> Warnings { get; } = [];

    private Dictionary<long, double>[] Data { get; }

    public bool HasGroup(string name) => groupTags.ContainsKey(name);

    /// <summary>The number that stands for these groups together.</summary>
    public int MembershipOf(params IEnumerable<string> groups) => builder.Memberships.Of(groups.Select(TagOf));

    /// <summary>An element of the mesh's own file, with its nodes in Gmsh's order.</summary>
    public void Add(ElementType type, long tag, int membership, ReadOnlySpan<int> nodes)
    {
        Join(type, tag, membership, nodes);
        if (type.Dimension > Dimension)
        {
            Dimension = type.Dimension;
            cells.Clear();
            cellNodes.Clear();
        }
        if (type.Dimension == Dimension)
        {
            cells.Add((type, cellNodes.Count));
            cellNodes.AddRange(nodes);
        }
    }

    /// <summary>Puts a cell that has been added, or a side of one, into further groups.</summary>
    public void Join(ElementType type, long tag, int membership, ReadOnlySpan<int> nodes) =>
        builder.Add(builder.TableOf(type), tag, membership, nodes);

    /// <summary>Called after the last cell. Nodes that stand for nothing give a group with no elements.</summary>
    public void AddGroupOfNodes(string name, IEnumerable<int> nodes)
    {
        cellsVisited += nodes.Sum(node => 1L + CellsAround(node).Count);
        if (cellsVisited > VisitsInAnyMesh + (long)MostCoverings * cellNodes.Count)
        {
            throw file.Refusal(
                $"The groups of nodes cover the mesh over {MostCoverings} times.", "Delete those that the case does not use.");
        }
        groupsOfNodes.Add(TagOf(name));
        int membership = MembershipOf(name);
        foreach (var (index, (type, ofElement)) in new NodeGroup(this, nodes).Elements().Index())
            Join(type, index, membership, ofElement);
    }

    public void SetData(int column, long tag, double value)
    {
        if (Mesh.KeeperOf(tag, ranks) == ranks.Rank)
            Data[column][tag] = value;
    }

    public void RequireCells()
    {
        if (Dimension < 2)
            throw file.Refusal("The mesh has no surface or volume elements.", "Name the file of the whole body in mesh.file.");
    }

    public ElementType TypeOf(int cell) => cells[cell].Type;

    public ReadOnlySpan<int> NodesOf(int cell) =>
        CollectionsMarshal.AsSpan(cellNodes).Slice(cells[cell].Start, TypeOf(cell).Nodes);

    /// <summary>The cells that have a node. Called after the last cell.</summary>
    public ArraySegment<int> CellsAround(int node)
    {
        var (starts, all) = around ??= Invert();
        return new(all, starts[node], starts[node + 1] - starts[node]);
    }

    /// <summary>Collective.</summary>
    public Mesh ToMesh()
    {
        Mesh mesh = builder.ToMesh(file.Name, file.Sha256, Nodes, used => Array.ConvertAll(used, node => Nodes[node]));
        Dictionary<int, string> names = groupTags.ToDictionary(each => each.Value, each => each.Key);
        IEnumerable<PhysicalGroup> empty =
            groupsOfNodes.Except(mesh.Groups.Select(group => group.Tag)).Select(tag => new PhysicalGroup(0, tag, null));
        return mesh with
        {
            Groups =
            [
                .. from each in mesh.Groups.Concat(empty)
                   orderby each.Dimension, each.Tag descending
                   select each with { Name = names[each.Tag], IsOfNodes = groupsOfNodes.Contains(each.Tag) },
            ],
            Data = Data,
            DataNames = DataNames,
            Warnings = Warnings,
        };
    }

    private int TagOf(string name)
    {
        groupTags.TryAdd(name, -1 - groupTags.Count);
        return groupTags.Count <= MeshLimits.Groups
            ? groupTags[name]
            : throw file.Refusal($"The mesh has more than {MeshLimits.Groups} groups.", null);
    }

    private (int[] Starts, int[] Cells) Invert()
    {
        int[] starts = new int[Nodes.Length + 1], all = new int[cellNodes.Count];
        cellNodes.ForEach(node => starts[node]++);
        for (int node = 1; node < starts.Length; node++)
            starts[node] += starts[node - 1];
        for (int cell = cells.Count - 1; cell >= 0; cell--)
        {
            foreach (int node in NodesOf(cell))
                all[--starts[node]] = cell;
        }
        return (starts, all);
    }
}

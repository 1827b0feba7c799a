using RomPetsc.Collectives;
using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

internal enum CellShape { Point, Line, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Prism }

/// <summary>
/// A group of elements. One tag may be used in several dimensions. Only Gmsh numbers its groups; those of other formats get
/// negative tags, which no number in a case can name by mistake.
/// </summary>
internal sealed record PhysicalGroup(int Dimension, int Tag, string? Name)
{
    /// <summary>Whether the file lists only its nodes, for which <see cref="NodeGroup"/> has found the elements.</summary>
    public bool IsOfNodes { get; init; }
}

/// <summary>Elements of one type that belong to the same groups.</summary>
/// <param name="Shape">Their shape.</param>
/// <param name="NodesPerElement">Tells first order from second, and complete from serendipity.</param>
/// <param name="Nodes">Indices into <see cref="Mesh.Nodes"/>, element by element, in Gmsh's local order.</param>
/// <param name="Groups">Tags of their physical groups, ascending; may be empty.</param>
/// <param name="Tags">Each element's number in the file, for messages.</param>
internal sealed record ElementSet(CellShape Shape, int NodesPerElement, int[] Nodes, int[] Groups, long[] Tags)
{
    /// <summary>Numbers that order the elements among those of all ranks; null stands for their places here.</summary>
    public long[]? Ids { get; init; }

    /// <summary>The rank of each; null on a rank of its own.</summary>
    public int[]? Owners { get; init; }

    /// <summary>On all ranks, once <see cref="Mesh.Counted"/>.</summary>
    public long Total { get; init; }

    /// <summary>On this rank.</summary>
    public int Count => Tags.Length;

    public int Dimension => new ElementType(Shape, NodesPerElement).Dimension;

    public long Id(int element) => Ids?[element] ?? element;

    public ReadOnlySpan<int> NodesOf(int element) => Nodes.AsSpan(element * NodesPerElement, NodesPerElement);
}

/// <summary>
/// A rank's piece of a mesh: some of the elements of each set, and their nodes. Each element appears once, however many groups
/// it is in.
/// </summary>
/// <param name="Path">Where it was read from, for messages.</param>
/// <param name="Nodes">Positions, in the order of the nodes' tags.</param>
/// <param name="Sets">Elements of every dimension. All ranks have the same sets.</param>
/// <param name="Groups">Every physical group, named or not.</param>
/// <param name="Sha256">Of the file's bytes, in lower-case hexadecimal. With boundary files, it covers them too.</param>
internal sealed record Mesh(
    string Path, Point3[] Nodes, IReadOnlyList<ElementSet> Sets, IReadOnlyList<PhysicalGroup> Groups, string Sha256)
{
    /// <summary>Those that have the other pieces.</summary>
    public ICommunicator Ranks { get; init; } = SelfCommunicator.Instance;

    /// <summary>The nodes' numbers in the whole mesh, ascending; null stands for their places here.</summary>
    public long[]? NodeIds { get; init; }

    /// <summary>For each name of cell data that was asked for, its values by element tag; none if it is absent.</summary>
    public IReadOnlyList<IReadOnlyDictionary<long, double>> Data { get; init; } = [];

    /// <summary>Of all those in the file, if any was asked for.</summary>
    public IReadOnlyList<string> DataNames { get; init; } = [];

    /// <summary>The SHA-256 of the mesh's file, and then of each boundary file.</summary>
    public IReadOnlyList<string> FileHashes { get; init; } = [];

    /// <summary>What was doubtful in the files.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    public int Dimension => Sets.Max(set => set.Dimension);

    /// <summary>The rank that has an element's <see cref="Data"/> until the cells are distributed.</summary>
    public static int KeeperOf(long tag, ICommunicator ranks) => (int)((ulong)tag % (ulong)ranks.Size);

    /// <summary>Collective, while no element is on two ranks. Sets get their totals, and those that are empty go.</summary>
    public Mesh Counted() =>
        this with { Sets = [.. Sets.Select(set => set with { Total = Ranks.Sum(set.Count) }).Where(set => set.Total > 0)] };

    public long NodeId(int node) => NodeIds?[node] ?? node;

    public int NodeWith(long id) => NodeIds is null ? (int)id : Array.BinarySearch(NodeIds, id);
}

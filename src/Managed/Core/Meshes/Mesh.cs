using RomPetsc.Numerics;

namespace RomPetsc.Meshes;

internal enum CellShape { Point, Line, Triangle, Quadrilateral, Tetrahedron, Hexahedron, Prism }

/// <summary>A Gmsh physical group. One tag may be used in several dimensions.</summary>
internal sealed record PhysicalGroup(int Dimension, int Tag, string? Name);

/// <summary>Elements of one Gmsh type that belong to the same physical groups.</summary>
/// <param name="Shape">Their shape.</param>
/// <param name="NodesPerElement">Tells first order from second, and complete from serendipity.</param>
/// <param name="Nodes">Indices into <see cref="Mesh.Nodes"/>, element by element, in Gmsh's local order.</param>
/// <param name="Groups">Tags of their physical groups, ascending; may be empty.</param>
/// <param name="Tags">Each element's number in the file, for messages.</param>
internal sealed record ElementSet(CellShape Shape, int NodesPerElement, int[] Nodes, int[] Groups, long[] Tags)
{
    public int Count => Tags.Length;

    public int Dimension => Shape switch
    {
        CellShape.Point => 0,
        CellShape.Line => 1,
        CellShape.Triangle or CellShape.Quadrilateral => 2,
        _ => 3,
    };

    public ReadOnlySpan<int> NodesOf(int element) => Nodes.AsSpan(element * NodesPerElement, NodesPerElement);
}

/// <summary>A mesh as its file describes it. Each element appears once, however many groups it is in.</summary>
/// <param name="Path">Where it was read from, for messages.</param>
/// <param name="Nodes">Positions, in the order of the nodes' tags.</param>
/// <param name="Sets">Elements of every dimension.</param>
/// <param name="Groups">Every physical group, named or not.</param>
/// <param name="Sha256">Of the file's bytes, in lower-case hexadecimal.</param>
internal sealed record Mesh(
    string Path, Point3[] Nodes, IReadOnlyList<ElementSet> Sets, IReadOnlyList<PhysicalGroup> Groups, string Sha256)
{
    /// <summary>For each <c>$ElementData</c> that was asked for, its values by element tag; none if it is absent.</summary>
    public IReadOnlyList<IReadOnlyDictionary<long, double>> Data { get; init; } = [];

    /// <summary>Of all those in the file, if any was asked for.</summary>
    public IReadOnlyList<string> DataNames { get; init; } = [];

    public int Dimension => Sets.Max(set => set.Dimension);
}

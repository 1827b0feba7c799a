using RomPetsc.Numerics;

namespace RomPetsc.Output;

/// <summary>VTK's cell types, by its own numbers. The Lagrange cells are cubic.</summary>
internal enum VtkCell : byte
{
    Vertex = 1,
    Line = 3,
    Triangle = 5,
    Quad = 9,
    Tetra = 10,
    Hexahedron = 12,
    Wedge = 13,
    QuadraticEdge = 21,
    QuadraticTriangle = 22,
    QuadraticQuad = 23,
    QuadraticTetra = 24,
    QuadraticHexahedron = 25,
    QuadraticWedge = 26,
    BiquadraticQuad = 28,
    TriquadraticHexahedron = 29,
    BiquadraticQuadraticWedge = 32,
    LagrangeTriangle = 69,
    LagrangeTetrahedron = 71,
}

/// <summary>
/// A quantity at each point or in each cell, with the components of one together. A scalar names no components.
/// </summary>
internal sealed record VtkArray(string Name, double[] Values, params string[] ComponentNames)
{
    public int Components => Math.Max(1, ComponentNames.Length);
}

/// <summary>
/// One rank's part of the mesh and its fields; it may be empty. Connectivity lists each cell's points in VTK's order.
/// </summary>
internal sealed record VtkPiece(Point3[] Points, VtkCell[] Cells, int[] Connectivity)
{
    public IReadOnlyList<VtkArray> PointArrays { get; init; } = [];

    public IReadOnlyList<VtkArray> CellArrays { get; init; } = [];

    public static int PointsOf(VtkCell cell) => cell switch
    {
        VtkCell.Vertex => 1,
        VtkCell.Line => 2,
        VtkCell.Triangle or VtkCell.QuadraticEdge => 3,
        VtkCell.Quad or VtkCell.Tetra => 4,
        VtkCell.Wedge or VtkCell.QuadraticTriangle => 6,
        VtkCell.Hexahedron or VtkCell.QuadraticQuad => 8,
        VtkCell.BiquadraticQuad => 9,
        VtkCell.QuadraticTetra or VtkCell.LagrangeTriangle => 10,
        VtkCell.QuadraticWedge => 15,
        VtkCell.BiquadraticQuadraticWedge => 18,
        VtkCell.QuadraticHexahedron or VtkCell.LagrangeTetrahedron => 20,
        VtkCell.TriquadraticHexahedron => 27,
        _ => throw new ArgumentOutOfRangeException(nameof(cell), cell, "Not a cell type that can be written."),
    };
}

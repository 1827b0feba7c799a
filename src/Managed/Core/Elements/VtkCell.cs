using RomPetsc.Meshes;

namespace RomPetsc.Elements;

/// <summary>The VTK cell that has the same nodes as a Lagrange element.</summary>
/// <param name="Type">VTK's number for it.</param>
/// <param name="Order">The element's node for each of VTK's.</param>
internal sealed record VtkCell(byte Type, int[] Order)
{
    public static VtkCell Of(LagrangeElement element)
    {
        var cell = element.Cell;
        // After the vertices, VTK lists the nodes inside these edges, faces and volumes.
        var (type, entities) = (cell.Shape, element.Degree) switch
        {
            (CellShape.Triangle, 2) => (22, "01 12 20"),
            (CellShape.Triangle, 3) => (69, "01 12 20 012"),
            (CellShape.Quadrilateral, 2) => (28, "01 12 23 30 0123"),
            (CellShape.Tetrahedron, 2) => (24, "01 12 20 03 13 23"),
            (CellShape.Tetrahedron, 3) => (71, "01 12 20 03 13 23 013 123 023 012"),
            (CellShape.Hexahedron, 2) => (29, "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567"),
            (CellShape.Prism, 2) => (32, "01 12 20 34 45 53 03 14 25 0143 1254 2035"),
            _ => throw new ArgumentException($"No VTK cell is listed for a {cell.Shape} of degree {element.Degree}."),
        };
        var points = cell.Vertices.Concat(ReferenceCell.Digits(entities).SelectMany(on => cell.NodesInside(on, element.Degree)));
        return new((byte)type, [.. points.Select(point => Array.IndexOf(element.Nodes.Points, point))]);
    }
}

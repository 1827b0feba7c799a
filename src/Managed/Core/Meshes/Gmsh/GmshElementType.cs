namespace RomPetsc.Meshes.Gmsh;

/// <summary>The element types, by their numbers in the Gmsh manual.</summary>
internal static class GmshElementType
{
    public static ElementType Of(int number, GmshScanner scanner) => number switch
    {
        15 => new(CellShape.Point, 1),
        1 => new(CellShape.Line, 2),
        8 => new(CellShape.Line, 3),
        2 => new(CellShape.Triangle, 3),
        9 => new(CellShape.Triangle, 6),
        3 => new(CellShape.Quadrilateral, 4),
        16 => new(CellShape.Quadrilateral, 8),
        10 => new(CellShape.Quadrilateral, 9),
        4 => new(CellShape.Tetrahedron, 4),
        11 => new(CellShape.Tetrahedron, 10),
        5 => new(CellShape.Hexahedron, 8),
        17 => new(CellShape.Hexahedron, 20),
        12 => new(CellShape.Hexahedron, 27),
        6 => new(CellShape.Prism, 6),
        18 => new(CellShape.Prism, 15),
        13 => new(CellShape.Prism, 18),
        7 or 14 or 19 => throw scanner.Error(
            "The mesh has pyramids, which are not supported.",
            "Gmsh puts them where tetrahedra meet quadrilateral faces: remove Recombine from those surfaces."),
        (>= 20 and <= 33) or (>= 36 and <= 66) or (>= 71 and <= 75) or (>= 79 and <= 83) or (>= 90 and <= 131) or 137 =>
            throw scanner.Error(
                $"The mesh has elements of third or higher order (Gmsh type {number}).",
                "Mesh with -order 1, or -order 2 for curved sides; 'order' in the case file sets the order of the solution."),
        _ => throw scanner.Error($"Element type {number} is not one that can be read."),
    };
}

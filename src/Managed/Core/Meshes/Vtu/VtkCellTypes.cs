using static RomPetsc.Meshes.CellShape;

namespace RomPetsc.Meshes.Vtu;

/// <summary>VTK's cell types, by their numbers in vtkCellType.h.</summary>
internal static class VtkCellTypes
{
    private const int LagrangeHexahedron = 72;
    private const string WedgeEdges = "01 12 20 34 45 53 03 14 25", HexahedronRims = "01 12 23 30 45 56 67 74";
    private const string HexahedronInside = "0374 1265 0154 3267 0123 4567 01234567";

    /// <summary>A type from 68 on is a Lagrange cell, whose number of nodes tells its order.</summary>
    private static readonly Dictionary<(int Type, int Nodes), NodeOrder> Orders = new (int[] Types, NodeOrder Order)[]
    {
        ([1, 2], new(Point, "0")),
        ([3, 4, 68], new(Line, "01")),
        ([21, 68], new(Line, "01", "01")),
        ([5, 7, 69], new(Triangle, "012")),
        ([22, 69], new(Triangle, "012", "01 12 20")),
        ([34, 69], new(Triangle, "012", "01 12 20 012")),
        ([7, 9, 70], new(Quadrilateral, "0123")),
        ([8], new(Quadrilateral, "0132")),
        ([23], new(Quadrilateral, "0123", "01 12 23 30")),
        ([28, 70], new(Quadrilateral, "0123", "01 12 23 30 0123")),
        ([10, 71], new(Tetrahedron, "0123")),
        ([24, 71], new(Tetrahedron, "0123", "01 12 20 03 13 23")),
        ([12, 72], new(Hexahedron, "01234567")),
        ([11], new(Hexahedron, "01324576")),
        ([25], new(Hexahedron, "01234567", $"{HexahedronRims} 04 15 26 37")),
        ([29, 72], new(Hexahedron, "01234567", $"{HexahedronRims} 04 15 26 37 {HexahedronInside}")),
        ([13, 73], new(Prism, "012345")),
        ([26], new(Prism, "012345", WedgeEdges)),
        ([32, 73], new(Prism, "012345", $"{WedgeEdges} 0143 1254 2035")),
    }.SelectMany(each => each.Types, (each, type) => (Key: (type, each.Order.NodesInFile), each.Order))
        .ToDictionary(each => each.Key, each => each.Order);

    private static readonly NodeOrder OldLagrangeHexahedron =
        new(Hexahedron, "01234567", $"{HexahedronRims} 04 15 37 26 {HexahedronInside}");

    /// <summary>Null for a cell that cannot be used. Two edges of a Lagrange hexahedron changed places in version 2.1.</summary>
    public static NodeOrder? OrderOf(int type, int nodes, Version ofFile) =>
        (type, nodes) == (LagrangeHexahedron, 27) && ofFile < new Version(2, 1)
            ? OldLagrangeHexahedron
            : Orders.GetValueOrDefault((type, nodes));

    public static string Name(int type) => type switch
    {
        0 => "an empty cell",
        2 => "a poly-vertex",
        4 => "a polyline",
        6 => "a triangle strip",
        7 or 36 => "a polygon",
        14 or 27 or 37 or 74 or 81 => "a pyramid",
        15 => "a pentagonal prism",
        16 => "a hexagonal prism",
        30 => "a quadratic-linear quadrilateral",
        31 => "a quadratic-linear wedge",
        33 => "a biquadratic-quadratic hexahedron",
        35 => "a cubic line",
        41 or 42 => "a polyhedron",
        >= 68 and <= 73 => "a Lagrange " + "curve triangle quadrilateral tetrahedron hexahedron wedge".Split()[type - 68],
        >= 75 and <= 80 => "a Bézier cell",
        _ => "a cell",
    };
}

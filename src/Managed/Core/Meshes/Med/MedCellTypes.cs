using RomPetsc.Input;
using static RomPetsc.Meshes.CellShape;

namespace RomPetsc.Meshes.Med;

/// <summary>MED's cell types, by their names in the file. Its solids are mirror images of Gmsh's.</summary>
internal static class MedCellTypes
{
    private const string PrismEdges = "01 12 20 34 45 53 03 14 25", HexahedronEdges = "01 12 23 30 45 56 67 74 04 15 26 37";

    /// <summary>In the order in which MED numbers the cells of a file that gives no numbers.</summary>
    public static OrderedDictionary<string, NodeOrder> Orders { get; } = new()
    {
        ["PO1"] = new(Point, "0"),
        ["SE2"] = new(Line, "01"),
        ["SE3"] = new(Line, "01", "01"),
        ["TR3"] = new(Triangle, "012"),
        ["QU4"] = new(Quadrilateral, "0123"),
        ["TR6"] = new(Triangle, "012", "01 12 20"),
        ["TR7"] = new(Triangle, "012", "01 12 20 012"),
        ["QU8"] = new(Quadrilateral, "0123", "01 12 23 30"),
        ["QU9"] = new(Quadrilateral, "0123", "01 12 23 30 0123"),
        ["TE4"] = new(Tetrahedron, "0213"),
        ["PE6"] = new(Prism, "021354"),
        ["HE8"] = new(Hexahedron, "03214765"),
        ["T10"] = new(Tetrahedron, "0213", "01 12 20 03 13 23"),
        ["P15"] = new(Prism, "021354", PrismEdges),
        ["P18"] = new(Prism, "021354", $"{PrismEdges} 0143 1254 2035"),
        ["H20"] = new(Hexahedron, "03214765", HexahedronEdges),
        ["H27"] = new(Hexahedron, "03214765", $"{HexahedronEdges} 0123 0154 1265 2376 3047 4567 01234567"),
    };

    /// <summary>Of a type that is not among the <see cref="Orders"/>.</summary>
    public static string Name(string type) => type switch
    {
        "SE4" => "cubic lines (SEG4)",
        "PY5" => "pyramids (PYRA5)",
        "P13" => "pyramids (PYRA13)",
        "O12" => "hexagonal prisms (OCTA12)",
        "POG" or "PO2" => "polygons",
        "POE" => "polyhedra",
        _ => $"cells of the type '{TextFile.Excerpt(type)}'",
    };
}

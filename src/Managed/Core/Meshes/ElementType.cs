namespace RomPetsc.Meshes;

/// <summary>A shape with its number of nodes, which are in Gmsh's order whatever the file's format.</summary>
internal readonly record struct ElementType(CellShape Shape, int Nodes)
{
    public const int MostNodes = 27;

    /// <summary>What to do about a cell of any other type.</summary>
    public const string Usable =
        "Mesh with triangles, quadrilaterals, tetrahedra, hexahedra or prisms, of first or second order.";

    /// <summary>By shape and dimension: the vertices, the edges, the faces and the volume, each as its vertices.</summary>
    private static readonly int[][][][] PartsByShape = Array.ConvertAll(
        [
            "0",
            "0 1, 01",
            "0 1 2, 01 12 20, 012",
            "0 1 2 3, 01 12 23 30, 0123",
            "0 1 2 3, 01 12 20 30 32 31, 021 013 032 312, 0123",
            "0 1 2 3 4 5 6 7, 01 03 04 12 15 23 26 37 45 47 56 67, 0321 0154 0473 1265 2376 4567, 01234567",
            "0 1 2 3 4 5, 01 02 03 12 14 25 34 35 45, 021 345 0143 0352 1254, 012345",
        ],
        shape => Array.ConvertAll(shape.Split(", "), Digits));

    // At second order there is a node in each edge, quadrilateral and hexahedron.
    private static readonly int[][][] HomesByShape = Array.ConvertAll(
        PartsByShape,
        parts => parts.SelectMany((each, dimension) => each.Where(part => part.Length == 1 << dimension)).ToArray());

    public int Dimension => Parts.Length - 1;

    public int Corners => Parts[0].Length;

    /// <summary>By dimension, each as its vertices. The last is the element itself.</summary>
    public int[][][] Parts => PartsByShape[(int)Shape];

    /// <summary>For each node of the complete second-order element, the vertices that it lies in the middle of.</summary>
    public int[][] Homes => HomesByShape[(int)Shape];

    /// <summary>The numbers in a table such as "01 12 20": a word for each row, a digit for each entry.</summary>
    public static int[][] Digits(string table) =>
        [.. table.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Select(digit => digit - '0').ToArray())];
}

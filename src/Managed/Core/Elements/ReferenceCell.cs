using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>A vertex, edge or face of a reference cell, or the cell itself: the points Origin + Σ s_r Tangents[r].</summary>
/// <param name="Shape">Its own shape.</param>
/// <param name="Vertices">The cell's vertices on it; anticlockwise, seen from outside, on a facet.</param>
/// <param name="Origin">Its first vertex.</param>
/// <param name="Tangents">One for each of its dimensions.</param>
/// <param name="Centre">The mean of its vertices.</param>
internal sealed record Entity(CellShape Shape, int[] Vertices, Point3 Origin, Point3[] Tangents, Point3 Centre)
{
    /// <summary>For a facet: outward, and as long as the facet is larger than its own reference cell.</summary>
    public Point3 Normal => Tangents[0].Cross(Tangents.Length == 1 ? Point3.Axis(2) : Tangents[1]);

    public Point3 At(Point3 own)
    {
        var point = Origin;
        for (int r = 0; r < Tangents.Length; r++)
            point += own[r] * Tangents[r];
        return point;
    }
}

/// <summary>A barycentric coordinate of one of the simplices that a cell is the product of: zero on one facet.</summary>
internal readonly record struct Barycentric(double AtOrigin, Point3 Gradient)
{
    public double At(Point3 point) => AtOrigin + Gradient.Dot(point);
}

/// <summary>A cell within the unit cube. Vertices, edges and faces are numbered as in Gmsh.</summary>
internal sealed class ReferenceCell
{
    private static readonly ReferenceCell[] All =
    [
        new(CellShape.Point, [], "000", "", ""),
        new(CellShape.Line, [1], "000 100", "", ""),
        new(CellShape.Triangle, [2], "000 100 010", "01 12 20", ""),
        new(CellShape.Quadrilateral, [1, 1], "000 100 110 010", "01 12 23 30", ""),
        new(CellShape.Tetrahedron, [3], "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312"),
        new(CellShape.Hexahedron, [1, 1, 1], "000 100 110 010 001 101 111 011",
            "01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567"),
        new(CellShape.Prism, [2, 1], "000 100 010 001 101 011", "01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"),
    ];

    private ReferenceCell(CellShape shape, int[] factors, string vertices, string edges, string faces)
    {
        (Shape, Factors, Dimension) = (shape, factors, factors.Sum());
        Vertices = [.. Digits(vertices).Select(xyz => new Point3(xyz[0], xyz[1], xyz[2]))];
        int[] corners = [.. Enumerable.Range(0, Corners)];
        Entity[][] parts =
        [
            [.. corners.Select(corner => Part([corner]))], [.. Digits(edges).Select(Part)], [.. Digits(faces).Select(Part)],
        ];
        Point3[] axes = [.. Enumerable.Range(0, Dimension).Select(Point3.Axis)];
        Entities = [.. parts[..Dimension], [new(shape, corners, default, axes, Mean(corners))]];

        var coordinates = new List<Barycentric>();
        for (int factor = 0, first = 0; factor < factors.Length; first += factors[factor++])
        {
            var own = axes[first..(first + factors[factor])];
            coordinates.Add(new(1, own.Aggregate(default(Point3), (sum, axis) => sum - axis)));
            coordinates.AddRange(own.Select(axis => new Barycentric(0, axis)));
        }
        Coordinates = [.. coordinates];
    }

    public CellShape Shape { get; }

    public int Dimension { get; }

    /// <summary>The dimensions of the simplices that it is the product of: 2 and 1 for a prism.</summary>
    public int[] Factors { get; }

    public Point3[] Vertices { get; }

    /// <summary>By dimension; the last holds the cell itself.</summary>
    public Entity[][] Entities { get; }

    public Barycentric[] Coordinates { get; }

    public int Corners => Vertices.Length;

    public bool IsSimplex => Factors.Length <= 1;

    public Entity[] Facets => Entities[Dimension - 1];

    public Point3 Centre => Entities[Dimension][0].Centre;

    public static ReferenceCell Of(CellShape shape) => All[(int)shape];

    /// <summary>The numbers in a table such as "01 12 20": a word for each row, a digit for each entry.</summary>
    public static IEnumerable<int[]> Digits(string table) =>
        table.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Select(digit => digit - '0').ToArray());

    public bool Contains(Point3 point, double tolerance) => Array.TrueForAll(Coordinates, each => each.At(point) >= -tolerance);

    /// <summary>Where a Lagrange element has nodes inside the entity with these vertices, in the direction of an edge.</summary>
    public Point3[] NodesInside(int[] vertices, int degree) => (vertices.Length, degree) switch
    {
        (1, _) or (2, 2) or (3, 3) or (8, 2) => [Mean(vertices)],
        (4, 2) when !IsSimplex => [Mean(vertices)],
        (2, 3) => [Mean([vertices[0], .. vertices]), Mean([vertices[1], .. vertices])],
        _ => [],
    };

    private Point3 Mean(int[] vertices) =>
        1.0 / vertices.Length * vertices.Aggregate(default(Point3), (sum, vertex) => sum + Vertices[vertex]);

    private Entity Part(int[] vertices)
    {
        Point3 origin = Vertices[vertices[0]], last = Vertices[vertices[^1]] - origin;
        Point3[] tangents = vertices.Length switch { 1 => [], 2 => [last], _ => [Vertices[vertices[1]] - origin, last] };
        CellShape[] byVertices = [CellShape.Point, CellShape.Line, CellShape.Triangle, CellShape.Quadrilateral];
        return new(byVertices[vertices.Length - 1], vertices, origin, tangents, Mean(vertices));
    }
}

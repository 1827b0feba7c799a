using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Elements;

/// <summary>
/// How a cell is cut into 2, 4 or 8 of its own shape and orientation: for one child after another, the nodes of the quadratic
/// <see cref="LagrangeElement"/> that are its vertices. Files rest on these tables, which must therefore never change.
/// </summary>
internal static class Subdivision
{
    private static readonly int[][] ByShape =
        [.. Enum.GetValues<CellShape>().Select(shape => (int[])[.. AtCorners(shape), .. BetweenCorners(shape)])];

    // Four children lie around one of the three diagonals of the octahedron that the corners leave.
    private static readonly int[][] Tetrahedra =
    [
        .. new[] { "4856 4867 4879 4895", "5746 5768 5789 5794", "6945 6958 6987 6974" }.Select(inner => (int[])
            [.. AtCorners(CellShape.Tetrahedron), .. ReferenceCell.Digits(inner).SelectMany(Oriented)]),
    ];

    public static int[] Of(CellShape shape) => ByShape[(int)shape];

    /// <summary>The shortest diagonal keeps the children's shapes from getting worse with each level (Zhang, 1995).</summary>
    public static int[] OfTetrahedron(Func<int, Point3> positionOfNode)
    {
        const int FirstInner = 16;
        double Diagonal(int[] cut) => (positionOfNode(cut[FirstInner]) - positionOfNode(cut[FirstInner + 1])).Length;

        // Diagonals that differ only by rounding tie, so that the choice is the same on every machine.
        return Tetrahedra.Aggregate((best, next) => Diagonal(next) < (1 - 1e-9) * Diagonal(best) ? next : best);
    }

    private static IEnumerable<int> BetweenCorners(CellShape shape) => shape switch
    {
        CellShape.Triangle => Nodes(shape, "100 110 010"),
        CellShape.Prism => Nodes(shape, "100 110 010 101 111 011 101 111 011 102 112 012"),
        _ => [],
    };

    /// <summary>The cell, shrunk to a half towards each of its vertices.</summary>
    private static IEnumerable<int> AtCorners(CellShape shape) =>
        from corner in ReferenceCell.Of(shape).Vertices
        from vertex in ReferenceCell.Of(shape).Vertices
        select NodeAt(shape, 0.5 * (corner + vertex));

    /// <summary>From their coordinates, in halves.</summary>
    private static IEnumerable<int> Nodes(CellShape shape, string points) =>
        ReferenceCell.Digits(points).Select(xyz => NodeAt(shape, 0.5 * new Point3(xyz[0], xyz[1], xyz[2])));

    private static int NodeAt(CellShape shape, Point3 reference) =>
        Array.IndexOf(LagrangeElement.Of(shape, 2).Nodes.Points, reference);

    private static int[] Oriented(int[] nodes)
    {
        Point3[] at = Array.ConvertAll(nodes, node => LagrangeElement.Of(CellShape.Tetrahedron, 2).Nodes.Points[node]);
        return (at[1] - at[0]).Cross(at[2] - at[0]).Dot(at[3] - at[0]) > 0 ? nodes : [nodes[0], nodes[1], nodes[3], nodes[2]];
    }
}

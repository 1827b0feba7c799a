using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Tests.Discretisation;

public enum Cut { Triangles, TrianglesAndQuadrilaterals, Tetrahedra, TetrahedraAndPrisms, PrismsAndHexahedra }

/// <summary>
/// A mesh of the unit square or cube, with the groups 'left' and 'right' on either side of x = 1/2.
/// Its nodes are shuffled, and each cell is turned or mirrored at random.
/// </summary>
internal sealed record Grid(Cut Cut, int Divisions = 4)
{
    private static readonly Dictionary<CellShape, int[][]> Symmetries =
        Enum.GetValues<CellShape>()[2..].ToDictionary(shape => shape, shape => SymmetriesOf(ReferenceCell.Of(shape)));

    public int Degree { get; init; } = 1;

    public Func<Point3, Point3> Warp { get; init; } = point => point;

    public int Dimension => Cut < Cut.Tetrahedra ? 2 : 3;

    /// <summary>Adds a group that holds one point, or the lines along a path.</summary>
    public static Mesh WithGroup(Mesh mesh, string name, int tag, Point3[] path)
    {
        int corners = Math.Min(path.Length, 2), count = path.Length - corners + 1;
        int[] nodes = [.. Enumerable.Range(0, count).SelectMany(k => path[k..(k + corners)]).Select(at => NodeAt(mesh, at))];
        long[] tags = [.. Enumerable.Range(0, count).Select(k => 9000L + k)];
        var set = new ElementSet((CellShape)(corners - 1), corners, nodes, [tag], tags);
        return mesh with { Sets = [.. mesh.Sets, set], Groups = [.. mesh.Groups, new(corners - 1, tag, name)] };
    }

    public static int NodeAt(Mesh mesh, Point3 position) => Array.FindIndex(mesh.Nodes, node => (node - position).Length < 1e-12);

    public Mesh Build()
    {
        var random = new Random(7);
        int side = Degree * Divisions + 1, layers = Dimension == 3 ? side : 1;
        int[] numbers = [.. Enumerable.Range(0, side * side * layers)];
        random.Shuffle(numbers);
        var nodes = new Point3[numbers.Length];
        for (int k = 0; k < numbers.Length; k++)
            nodes[numbers[k]] = Warp(1.0 / (side - 1) * new Point3(k % side, k / side % side, k / side / side));

        var cells = new List<(CellShape Shape, int Group, int[] Nodes, long Tag)>();
        for (int k = 0; k < Math.Pow(Divisions, Dimension); k++)
        {
            var origin = new Point3(k % Divisions, k / Divisions % Divisions, k / Divisions / Divisions);
            var (shape, pieces) = Pieces(origin);
            foreach (int[] piece in ReferenceCell.Digits(pieces))
            {
                var turn = Symmetries[shape][random.Next(Symmetries[shape].Length)];
                var corners = turn.Select(
                    corner => origin + new Point3(piece[corner] & 1, piece[corner] >> 1 & 1, piece[corner] >> 2));
                var own = LagrangeElement.Of(shape, Degree).Homes.Select(home => (double)Degree / home.Vertices.Length
                    * home.Vertices.Select(corners.ElementAt).Aggregate((a, b) => a + b));
                int[] indices = [.. own.Select(at => numbers[(int)Math.Round(at.X + side * (at.Y + side * at.Z))])];
                cells.Add((shape, 2 * origin.X < Divisions ? 1 : 2, indices, cells.Count + 1));
            }
        }
        var sets = cells.GroupBy(cell => (cell.Shape, cell.Group)).Select(set => new ElementSet(
            set.Key.Shape, set.First().Nodes.Length, [.. set.SelectMany(cell => cell.Nodes)], [set.Key.Group],
                [.. set.Select(c => c.Tag)]));
        return new("grid.msh", nodes, [.. sets], [new(Dimension, 1, "left"), new(Dimension, 2, "right")], "00");
    }

    /// <summary>The orders of a cell's vertices that keep its edges.</summary>
    private static int[][] SymmetriesOf(ReferenceCell cell)
    {
        bool Joined(int a, int b) => cell.Entities[1].Any(edge => edge.Vertices.Contains(a) && edge.Vertices.Contains(b));
        int[][] orders = [[]];
        for (int next = 0; next < cell.Corners; next++)
        {
            orders =
            [
                .. from order in orders
                   from vertex in Enumerable.Range(0, cell.Corners).Except(order)
                   where order.Index().All(earlier => Joined(earlier.Item, vertex) == Joined(earlier.Index, order.Length))
                   select (int[])[.. order, vertex],
            ];
        }
        return orders;
    }

    /// <summary>The cells of one square or cube. A digit's bits are a corner's x, y and z.</summary>
    private (CellShape Shape, string Pieces) Pieces(Point3 origin) => (Cut, (origin.X + origin.Y) % 2 == 0) switch
    {
        (Cut.TrianglesAndQuadrilaterals, true) => (CellShape.Quadrilateral, "0132"),
        ( < Cut.Tetrahedra, _) => (CellShape.Triangle, "013 032"),
        (Cut.PrismsAndHexahedra, true) => (CellShape.Hexahedron, "01324576"),
        _ when Cut == Cut.Tetrahedra || (Cut == Cut.TetrahedraAndPrisms && origin.Z > 0) =>
            (CellShape.Tetrahedron, "0137 0157 0237 0267 0457 0467"),
        _ => (CellShape.Prism, "013457 032476"),
    };
}

using System.Text;
using RomPetsc.Meshes;
using RomPetsc.Numerics;
using static System.FormattableString;

namespace RomPetsc.Tests.Invariants;

/// <summary>
/// The block from the origin to (2, 1, 1), cut into cells of one shape. Along x it has the groups a1, a2 (to x = 1) and b, and
/// its sides are x0, x1, y0, y1, z0 and z1.
/// </summary>
internal sealed record BlockMesh(CellShape Shape, int Along = 4, int Up = 2)
{
    public int Dimension => Shape is CellShape.Triangle or CellShape.Quadrilateral ? 2 : 3;

    /// <summary>How far the inner nodes are moved along y, as a fraction of a cell.</summary>
    public double Distortion { get; init; }

    /// <summary>In format 2.2, with each node where the function puts it.</summary>
    public string Text(Func<Point3, Point3> place)
    {
        var text = new StringBuilder("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n");
        string[] names = ["a1", "a2", "b", .. Sides];
        text.Append(Invariant($"{names.Length}\n"));
        foreach (var (index, name) in names.Index())
            text.Append(Invariant($"{(index < 3 ? Dimension : Dimension - 1)} {index + 1} \"{name}\"\n"));
        int count = (Along + 1) * (Up + 1) * (Dimension - 1);
        text.Append(Invariant($"$EndPhysicalNames\n$Nodes\n{count}\n"));
        for (int node = 0; node < count; node++)
        {
            var (i, j, k) = Indices(node);
            double shift = j > 0 && j < Up ? Distortion * Math.Sin(7 * i + 3 * j) : 0;
            var (x, y, z) = place(new(2.0 * i / Along, (j + shift) / Up, k));
            text.Append(Invariant($"{node + 1} {x:R} {y:R} {z:R}\n"));
        }
        (int Group, int Type, int[] Nodes)[] elements = [.. Cells().SelectMany(WithFacets)];
        text.Append(Invariant($"$EndNodes\n$Elements\n{elements.Length}\n"));
        foreach (var (index, (group, type, nodes)) in elements.Index())
            text.Append(Invariant($"{index + 1} {type} 2 {group} {group} {string.Join(' ', nodes.Select(node => node + 1))}\n"));
        return text.Append("$EndElements\n").ToString();
    }

    private string[] Sides => ((string[])["x0", "x1", "y0", "y1", "z0", "z1"])[..(2 * Dimension)];

    private (int I, int J, int K) Indices(int node) =>
        (node % (Along + 1), node / (Along + 1) % (Up + 1), node / (Along + 1) / (Up + 1));

    private IEnumerable<int[]> Cells()
    {
        // The corners of a box, in Gmsh's order, that each of its cells has.
        string corners = Shape switch
        {
            CellShape.Triangle => "012 023",
            CellShape.Quadrilateral => "0123",
            CellShape.Prism => "012456 023467",
            CellShape.Hexahedron => "01234567",
            _ => "0126 0236 0376 0746 0456 0516",
        };
        int row = Along + 1, layer = row * (Up + 1);
        int[] offsets = [0, 1, row + 1, row, layer, layer + 1, layer + row + 1, layer + row];
        return from j in Enumerable.Range(0, Up)
               from i in Enumerable.Range(0, Along)
               from cell in corners.Split(' ')
               select cell.Select(corner => j * row + i + offsets[corner - '0']).ToArray();
    }

    private IEnumerable<(int Group, int Type, int[] Nodes)> WithFacets(int[] cell)
    {
        int first = cell.Min(node => Indices(node).I);
        yield return (Math.Min(3, 1 + 4 * first / Along), TypeOf(cell.Length, Dimension), cell);
        foreach (var facet in RomPetsc.Elements.ReferenceCell.Of(Shape).Entities[Dimension - 1])
        {
            int[] nodes = Array.ConvertAll(facet.Vertices, vertex => cell[vertex]);
            Func<(int I, int J, int K), bool>[] tests =
                [at => at.I == 0, at => at.I == Along, at => at.J == 0, at => at.J == Up, at => at.K == 0, at => at.K == 1];
            if (Array.FindIndex(tests[..Sides.Length], test => nodes.Select(Indices).All(test)) is >= 0 and var side)
                yield return (4 + side, TypeOf(nodes.Length, Dimension - 1), nodes);
        }
    }

    private static int TypeOf(int nodes, int dimension) => dimension < 3 ? nodes - 1 : nodes == 4 ? 4 : nodes == 6 ? 6 : 5;
}

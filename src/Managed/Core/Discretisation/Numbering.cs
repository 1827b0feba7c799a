using System.Runtime.InteropServices;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>The nodes of one degree on the whole mesh, numbered as the cells first meet them: the canonical numbering.</summary>
internal sealed class Numbering
{
    private readonly CellTable cells;
    private readonly LagrangeElement?[] elements;
    private readonly int[] starts;
    private readonly int[] nodes;

    public Numbering(CellTable cells, int degree)
    {
        (this.cells, Degree) = (cells, degree);
        elements = [.. Enum.GetValues<CellShape>().Select(shape =>
            cells.Mesh.Sets.Any(set => set.Shape == shape && set.Dimension == cells.Dimension)
                ? LagrangeElement.Of(shape, degree)
                : null)];
        starts = new int[cells.Count + 1];
        for (int cell = 0; cell < cells.Count; cell++)
            starts[cell + 1] = checked(starts[cell] + Element(cell).Count);
        nodes = new int[starts[^1]];
        Positions = new Point3[Number()];

        var map = cells.NewMap();
        for (int cell = 0, placed = 0; cell < cells.Count; cell++)
        {
            int before = placed;
            var own = NodesOf(cell);
            for (int node = 0; node < own.Length; node++)
            {
                if (own[node] < before)
                    continue;
                if (placed++ == before)
                    cells.Load(map, cell);
                Positions[own[node]] = map.Position(Element(cell).Nodes, node);
            }
        }
    }

    public int Degree { get; }

    public Point3[] Positions { get; }

    public int Count => Positions.Length;

    public LagrangeElement Element(int cell) => elements[(int)cells.Set(cell).Shape]!;

    public ReadOnlySpan<int> NodesOf(int cell) => nodes.AsSpan(starts[cell]..starts[cell + 1]);

    /// <summary>The nodes on a side, each with its place among the cell's nodes.</summary>
    public IEnumerable<(int Node, int Place)> NodesOn(Side side) =>
        Element(side.Cell).NodesOn(side.Dimension, side.Index).Select(place => (nodes[starts[side.Cell] + place], place));

    private int Number()
    {
        int count = 0;
        var atVertex = new int[cells.Mesh.Nodes.Length];
        Array.Fill(atVertex, -1);
        var firstInside = new Dictionary<SideKey, int>();
        for (int cell = 0; cell < cells.Count; cell++)
        {
            var homes = Element(cell).Homes;
            var vertices = cells.Nodes(cell);
            var own = nodes.AsSpan(starts[cell], homes.Length);
            for (int node = 0; node < homes.Length; node++)
            {
                var home = homes[node];
                if (home.Shape == CellShape.Point)
                {
                    ref int number = ref atVertex[vertices[node]];
                    own[node] = number = number < 0 ? count++ : number;
                    continue;
                }
                if (home.Tangents.Length == cells.Dimension)
                {
                    own[node] = count++;
                    continue;
                }
                // Only a cubic edge holds two nodes. They are numbered from its lower vertex, so that its cells agree.
                bool pair = Degree == 3 && home.Shape == CellShape.Line;
                ref int first = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    firstInside, SideKey.Of(vertices, home.Vertices), out bool known);
                if (!known)
                    (first, count) = (count, count + (pair ? 2 : 1));
                int flip = pair && !SideKey.Ascends(vertices, home.Vertices) ? 1 : 0;
                own[node] = first + flip;
                if (pair)
                    own[++node] = first + 1 - flip;
            }
        }
        return count;
    }
}

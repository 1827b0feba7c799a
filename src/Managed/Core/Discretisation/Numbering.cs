using System.Runtime.InteropServices;
using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// The nodes of one degree on a rank's cells and their overlap, numbered as the cells first meet them. The same rule on the whole
/// mesh gives the canonical numbers, on which files rest.
/// </summary>
internal sealed class Numbering
{
    private readonly CellTable cells;
    private readonly LagrangeElement?[] elements;
    private readonly int[] starts;
    private readonly int[] nodes;

    // By cell: how many nodes the cells before it have met.
    private readonly int[] metBefore;

    /// <summary>Collective.</summary>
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
        metBefore = new int[cells.Count + 1];
        Positions = new Point3[metBefore[^1] = Number()];
        (Canonical, Total) = NumberCanonically();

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

    /// <summary>In the whole mesh.</summary>
    public long Total { get; }

    /// <summary>By node; −1 for one that only the overlap has.</summary>
    public long[] Canonical { get; }

    /// <summary>If so, this rank has all the cells and sides around it.</summary>
    public bool IsOnOwnCell(int node) => Canonical[node] >= 0;

    /// <summary>Whether the first cell that has the node is an own one, as it is on exactly one rank.</summary>
    public bool IsFirstMetHere(int node) => cells.IsOwn(FirstCellOf(node));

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
            metBefore[cell] = count;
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

    private int FirstCellOf(int node)
    {
        int cell = SortedKeys.LastUpTo(metBefore, node);
        while (metBefore[cell + 1] == node)
            cell++;
        return cell;
    }

    /// <summary>An own cell knows which nodes it is the first to meet. Those of the others are asked of their owners.</summary>
    private (long[] Numbers, long Total) NumberCanonically()
    {
        int[] own = [.. cells.Own];
        var (firsts, total) = SumsBefore(own);
        long[] numbers = new long[Count];
        Array.Fill(numbers, -1);
        HashSet<int> foreign = [];
        foreach (var (cell, first) in own.Zip(firsts))
        {
            foreach (int node in NodesOf(cell))
            {
                if (node >= metBefore[cell])
                    numbers[node] = first + node - metBefore[cell];
                else if (numbers[node] < 0)
                    foreign.Add(node);
            }
        }
        long[] answers = cells.AskOwners(
            [.. foreign.Select(node => FirstCellOf(node) is var cell ? (cell, NodesOf(cell).IndexOf(node)) : default)],
            (cell, place) => numbers[NodesOf(cell)[place]]);
        foreach (var (node, number) in foreign.Zip(answers))
            numbers[node] = number;
        return (numbers, total);
    }

    /// <summary>How many nodes are met before each own cell in the whole mesh. Each rank sums a stretch of the cells.</summary>
    private (long[] Sums, long Total) SumsBefore(int[] own)
    {
        ICommunicator ranks = cells.Ranks;
        long stretch = cells.Total / ranks.Size + 1;
        var scatter = new Scatter(ranks, Array.ConvertAll(own, cell => (int)(cells.Id(cell) / stretch)));
        (int Place, int Met)[] arrived = scatter.Forward(
            Array.ConvertAll(own, cell => ((int)(cells.Id(cell) % stretch), metBefore[cell + 1] - metBefore[cell])));
        long[] sums = new long[stretch + 1];
        foreach (var (place, met) in arrived)
            sums[place + 1] = met;
        for (int place = 1; place < sums.Length; place++)
            sums[place] += sums[place - 1];
        var (before, total) = ranks.Scan(sums[^1]);
        return (scatter.Reverse(Array.ConvertAll(arrived, each => before + sums[each.Place])), total);
    }
}

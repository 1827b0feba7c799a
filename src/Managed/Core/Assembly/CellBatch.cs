using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The quadrature points of up to a tile of cells, one cell in each SIMD lane: point q of lane l is column q·Tile + l.</summary>
internal sealed class CellBatch : QuadratureSet
{
    private const int Tile = Lanes.Tile;

    private readonly Tap[][] taps;
    private readonly int[] components;

    // By field: [kind·nodes + node] is a row over the points, and [node·Tile + lane] a local node, or −1 for none.
    private readonly Matrix[] shapes;
    private readonly int[][] trialNodes, testNodes;

    private CellBatch(Subdomain part, CellBlock block, int[] cells, ChannelSet channels, Tap[][] taps, bool[]? openNodes)
        : base(new LawKey(block.Material, openNodes is not null), channels, new Point3[block.Points * Tile], new double[block.Points * Tile])
    {
        (Block, Cells, this.taps) = (block, cells, taps);
        components = [part.Dimension, 1, 1];
        for (int column = 0; column < Points; column++)
        {
            Positions[column] = block.Positions[BlockPoint(column)];
            Weights[column] = column % Tile < cells.Length ? block.Weights[BlockPoint(column)] : 0;
        }
        Matrix scalarShapes = Tabulate(Field.Pressure, part.Dimension, hoop: false);
        shapes = [Tabulate(Field.Displacement, part.Dimension, part.Geometry == Geometry.Axisymmetric), scalarShapes, scalarShapes];
        int[] scalarNodes = NodesByLane(Field.Pressure);
        testNodes = trialNodes = [NodesByLane(Field.Displacement), scalarNodes, scalarNodes];
        if (openNodes is not null)
            testNodes = [trialNodes[0], scalarNodes, Array.ConvertAll(scalarNodes, node => node >= 0 && openNodes[node] ? node : -1)];
    }

    public CellBlock Block { get; }

    /// <summary>The cell of the block in each lane.</summary>
    public int[] Cells { get; }

    /// <summary>All the local cells.</summary>
    public static CellBatch[] OfCells(Subdomain part) => Group(part, null, (_, _) => true);

    /// <summary>The cells, once more, that touch a node where water crosses the boundary and the temperature is free.</summary>
    public static CellBatch[] OfOpenBoundary(Subdomain part)
    {
        bool[] open = new bool[part.Nodes(Field.Temperature).Count];
        foreach (int node in part.OpenNodes.Except(part.Constraints(Field.Temperature).Nodes))
            open[node] = true;
        return Group(part, open, (block, cell) =>
        {
            int count = block.Shapes(Field.Temperature).Count;
            return new ArraySegment<int>(block.Nodes(Field.Temperature), cell * count, count).Any(node => open[node]);
        });
    }

    public int NodesPerCell(int field) => trialNodes[field].Length / Tile;

    public int Components(int field) => components[field];

    public int TrialNode(int field, int node, int lane) => trialNodes[field][node * Tile + lane];

    /// <summary>−1 where the test function is left out.</summary>
    public int TestNode(int field, int node, int lane) => testNodes[field][node * Tile + lane];

    public ReadOnlySpan<Tap> Taps(int field) => taps[field];

    public ReadOnlySpan<double> Shape(int field, int kind, int node) => shapes[field][kind * NodesPerCell(field) + node];

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        Interpolate(Field.SpaceOf(field), trialNodes, coefficients, rows);

    /// <summary>The channels of a function as a test function.</summary>
    public void InterpolateTest(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        Interpolate(field, testNodes, coefficients, rows);

    public override void AddTested(int field, ReadOnlySpan<double> rows, Span<double> residual)
    {
        int[] nodes = testNodes[field];
        int count = components[field];
        Span<double> byLane = stackalloc double[count * nodes.Length];
        TestByLane(field, rows, byLane);
        for (int component = 0; component < count; component++)
        {
            ReadOnlySpan<double> values = byLane.Slice(component * nodes.Length, nodes.Length);
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= 0)
                    residual[nodes[i] * count + component] += values[i];
            }
        }
    }

    /// <summary>Adds each cell's own residual to [(component·nodes + node)·Tile + lane].</summary>
    public unsafe void TestByLane(int field, ReadOnlySpan<double> rows, Span<double> byLane)
    {
        int nodes = NodesPerCell(field), first = Channels[field].First;
        fixed (double* table = shapes[field].Values, fluxes = rows[..(Channels[field].Count * Points)],
            sums = byLane[..(components[field] * nodes * Tile)])
        {
            foreach (Tap tap in taps[field])
            {
                Lanes.Run(new CellKernels.Collect(
                    table + tap.Kind * nodes * Points, nodes, Points, fluxes + (tap.Row - first) * Points, sums + tap.Component * nodes * Tile));
            }
        }
    }

    private static CellBatch[] Group(Subdomain part, bool[]? openNodes, Func<CellBlock, int, bool> include)
    {
        bool axisymmetric = part.Geometry == Geometry.Axisymmetric;
        var channels = ChannelSet.For(part.Dimension, axisymmetric, part.Case.Gravity);
        Tap[][] taps = [.. Enumerable.Range(0, Field.Count).Select(field => Tap.Of(field, channels, part.Dimension, axisymmetric))];
        return
        [
            .. part.Blocks.SelectMany(block => Enumerable.Range(0, block.Count).Where(cell => include(block, cell)).Chunk(Tile)
                .Select(cells => new CellBatch(part, block, cells, channels, taps, openNodes))),
        ];
    }

    private unsafe void Interpolate(int field, int[][] nodesByField, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        int[] nodes = nodesByField[field];
        int count = components[field], first = Channels[field].First, perCell = nodes.Length / Tile;
        double* byLane = stackalloc double[count * nodes.Length];
        for (int component = 0; component < count; component++)
        {
            for (int i = 0; i < nodes.Length; i++)
                byLane[component * nodes.Length + i] = nodes[i] < 0 ? 0 : coefficients[nodes[i] * count + component];
        }
        rows.Clear();
        fixed (double* table = shapes[field].Values, changes = rows[..(Channels[field].Count * Points)])
        {
            foreach (Tap tap in taps[field])
            {
                Lanes.Run(new CellKernels.Spread(
                    table + tap.Kind * perCell * Points, perCell, Points, byLane + tap.Component * nodes.Length, changes + (tap.Row - first) * Points));
            }
        }
    }

    /// <summary>Lanes without a cell repeat the last one, so that the law sees a real place there.</summary>
    private int BlockPoint(int column) => Cells[Math.Min(column % Tile, Cells.Length - 1)] * Block.Points + column / Tile;

    private int[] NodesByLane(int field)
    {
        int count = Block.Shapes(field).Count;
        int[] nodes = new int[count * Tile], ofCells = Block.Nodes(field);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = i % Tile < Cells.Length ? ofCells[Cells[i % Tile] * count + i / Tile] : -1;
        return nodes;
    }

    private Matrix Tabulate(int field, int dimension, bool hoop)
    {
        var reference = Block.Shapes(field);
        int count = reference.Count;
        var table = new Matrix((1 + dimension + (hoop ? 1 : 0)) * count, Points);
        for (int column = 0; column < Points; column++)
        {
            ReadOnlySpan<double> inverse = Block.InverseJacobians.AsSpan(BlockPoint(column) * dimension * dimension, dimension * dimension);
            for (int node = 0; node < count; node++)
            {
                int entry = column / Tile * count + node;
                table[ShapeKind.Value * count + node, column] = reference.Values[entry];
                if (hoop)
                    table[ShapeKind.Hoop * count + node, column] = reference.Values[entry] / Positions[column].X;
                for (int axis = 0; axis < dimension; axis++)
                {
                    double slope = 0;
                    for (int r = 0; r < dimension; r++)
                        slope += reference.Gradients[entry * dimension + r] * inverse[r * dimension + axis];
                    table[(ShapeKind.Gradient + axis) * count + node, column] = slope;
                }
            }
        }
        return table;
    }
}

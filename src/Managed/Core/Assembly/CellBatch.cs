using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// The quadrature points of up to a tile of cells or facets, one in each SIMD lane: point q of lane l is column q·Tile + l.
/// </summary>
internal sealed unsafe class CellBatch : QuadratureSet
{
    private const int Tile = Lanes.Tile;

    // Room on the stack for a field's nodal tiles and its reference rows: three components of a quadratic hexahedron.
    private const int MostNodal = 3 * 27 * Tile, MostReference = 3 * 4 * 27 * Tile;

    private readonly ReferenceShapes[] shapes;
    private readonly Matrix geometry;
    private readonly int dimension;

    // By field: [node·Tile + lane] is a local node, or −1 for none.
    private readonly int[][] trialNodes, testNodes;

    private CellBatch(Subdomain part, CellBlock block, int[] cells, StrainSet strains, ReferenceShapes[] shapes)
        : base(block.Term, strains, new Point3[block.Points * Tile], new double[block.Points * Tile])
    {
        (Block, Cells, this.shapes, dimension) = (block, cells, shapes, part.Dimension);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension * (1 + dimension) * Points, MostReference);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension * shapes[Field.Displacement].Nodes * Tile, MostNodal);
        geometry = new Matrix(GeometryRow.InverseJacobian + dimension * dimension, Points);
        for (int column = 0; column < Points; column++)
        {
            // Lanes without a cell repeat the last one, so that the law sees a real place there.
            int point = cells[Math.Min(column % Tile, cells.Length - 1)] * block.Points + column / Tile;
            Positions[column] = block.Positions[point];
            Weights[column] = column % Tile < cells.Length ? block.Weights[point] : 0;
            geometry[GeometryRow.One, column] = 1;
            geometry[GeometryRow.OverRadius, column] = Positions[column].X == 0 ? 0 : 1 / Positions[column].X;
            for (int entry = 0; entry < dimension * dimension; entry++)
            {
                geometry[GeometryRow.InverseJacobian + entry, column] =
                    block.InverseJacobians[point * dimension * dimension + entry];
            }
        }
        int[] scalarNodes = NodesByLane(Field.Pressure);
        testNodes = trialNodes = [NodesByLane(Field.Displacement), scalarNodes, scalarNodes];
        if (block.TestedNodes is { } tested)
        {
            int[] some = Array.ConvertAll(scalarNodes, node => node >= 0 && tested[node] ? node : -1);
            testNodes = [trialNodes[0], some, some];
        }
    }

    public CellBlock Block { get; }

    /// <summary>The cell of the block in each lane.</summary>
    public int[] Cells { get; }

    /// <summary>Some of a subdomain's blocks, in batches.</summary>
    public static CellBatch[] Of(Subdomain part, IEnumerable<CellBlock> blocks)
    {
        bool axisymmetric = part.Geometry == Geometry.Axisymmetric;
        var strains = StrainSet.For(part.Dimension, axisymmetric, part.Case.Gravity);
        return
        [
            .. blocks.SelectMany(block =>
            {
                ReferenceShapes[] shapes = [.. Enumerable.Range(0, Field.Count).Select(field => new ReferenceShapes(
                    block.Shapes(field), block.Points, part.Dimension, part.Components(field),
                    BEntry.Of(field, strains, part.Dimension, axisymmetric), strains[field]))];
                return Enumerable.Range(0, block.Count).Chunk(Tile)
                    .Select(cells => new CellBatch(part, block, cells, strains, shapes));
            }),
        ];
    }

    public int NodesPerCell(int field) => shapes[field].Nodes;

    public int Components(int field) => shapes[field].Components;

    public int TrialNode(int field, int node, int lane) => trialNodes[field][node * Tile + lane];

    /// <summary>−1 where the test function is left out.</summary>
    public int TestNode(int field, int node, int lane) => testNodes[field][node * Tile + lane];

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        Interpolate(Field.SpaceOf(field), trialNodes, coefficients, rows);

    /// <summary>The generalised strains of a function as a test function.</summary>
    public void InterpolateTest(int field, ReadOnlySpan<double> coefficients, Span<double> rows) =>
        Interpolate(field, testNodes, coefficients, rows);

    public ReadOnlySpan<BEntry> BOperator(int field) => shapes[field].BOperator;

    /// <summary>Writes one <see cref="ShapeKind"/> of one node's shape function at the points.</summary>
    public void Shape(int field, int kind, int node, Span<double> row)
    {
        ReadOnlySpan<double> reference = shapes[field].ByNode[node];
        row.Clear();
        foreach (var (ofReference, ofGeometry) in shapes[field].TermsOfKinds[kind])
            Tiles.AddScaled(reference.Slice(ofReference * Block.Points, Block.Points), geometry[ofGeometry], row);
    }

    [SkipLocalsInit]
    public override void AddTested(int field, ReadOnlySpan<double> rows, Span<double> residual)
    {
        int[] nodes = testNodes[field];
        int count = Components(field);
        Span<double> byLane = stackalloc double[MostNodal];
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

    /// <summary>Writes each cell's own residual to [(component·nodes + node)·Tile + lane].</summary>
    [SkipLocalsInit]
    public void TestByLane(int field, ReadOnlySpan<double> rows, Span<double> byLane)
    {
        ReferenceShapes of = shapes[field];
        int length = of.AtPoints.Rows * Tile;
        Span<double> reference = stackalloc double[MostReference];
        reference[..(of.Components * length)].Clear();
        fixed (double* factors = geometry.Values, to = reference, fluxes = rows[..(Strains[field].Count * Points)])
            Lanes.Run(new MapRows(of.Terms, Points, factors, to, fluxes, toStrains: false));
        for (int component = 0; component < of.Components; component++)
            Tiles.Multiply(of.ByNode, reference[(component * length)..], byLane[(component * of.Nodes * Tile)..]);
    }

    [SkipLocalsInit]
    private void Interpolate(int field, int[][] nodesByField, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        ReferenceShapes of = shapes[field];
        int[] nodes = nodesByField[field];
        int count = of.Components, length = of.AtPoints.Rows * Tile;
        Span<double> byLane = stackalloc double[MostNodal], reference = stackalloc double[MostReference];
        for (int component = 0; component < count; component++)
        {
            for (int i = 0; i < nodes.Length; i++)
                byLane[i] = nodes[i] < 0 ? 0 : coefficients[nodes[i] * count + component];
            Tiles.Multiply(of.AtPoints, byLane, reference[(component * length)..]);
        }
        rows.Clear();
        fixed (double* factors = geometry.Values, from = reference, changes = rows[..(Strains[field].Count * Points)])
            Lanes.Run(new MapRows(of.Terms, Points, factors, from, changes, toStrains: true));
    }

    private int[] NodesByLane(int field)
    {
        int count = Block.Shapes(field).Count;
        int[] nodes = new int[count * Tile], ofCells = Block.Nodes(field);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = i % Tile < Cells.Length ? ofCells[Cells[i % Tile] * count + i / Tile] : -1;
        return nodes;
    }

    /// <summary>
    /// Adds each term's reference row times its geometry to its strain component, or the other way round to test with fluxes.
    /// </summary>
    private readonly struct MapRows(
        BFactor[] terms, int points, double* geometry, double* reference, double* strains, bool toStrains) : IKernel
    {
        [MethodImpl(Lanes.Kernel)]
        public void Run<T>()
            where T : unmanaged, IPack<T>
        {
            nint length = points;
            foreach (BFactor term in terms)
            {
                double* factor = geometry + term.Geometry * length;
                double* ofReference = reference + term.Reference * length, ofStrain = strains + term.Strain * length;
                double* from = toStrains ? ofReference : ofStrain, to = toStrains ? ofStrain : ofReference;
                for (nint point = 0; point < length; point += T.Width)
                    T.Store(to + point, T.MultiplyAdd(T.Load(factor + point), T.Load(from + point), T.Load(to + point)));
            }
        }
    }
}

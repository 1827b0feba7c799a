using System.Runtime.CompilerServices;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// The quadrature points of up to a tile of cells or facets, one in each SIMD lane: point q of lane l is column q·Tile + l.
/// </summary>
internal sealed unsafe class CellBatch : PointSet
{
    private const int Tile = Lanes.Tile;

    // Room on the stack for a field's nodal tiles: three components of a quadratic hexahedron.
    private const int MostNodal = 3 * 27 * Tile;

    private readonly ReferenceShapes[] shapes;
    private readonly Matrix inverseJacobians;
    private readonly double[] overRadius;
    private readonly int dimension;

    // By field: [node·Tile + lane] is a local node, or −1 for none.
    private readonly int[][] trialNodes, testNodes;

    private CellBatch(Subdomain part, CellBlock block, int[] cells, StrainSet strains, ReferenceShapes[] shapes)
        : base(block.Term, strains, new Point3[block.Points * Tile], new double[block.Points * Tile])
    {
        (Block, Cells, this.shapes, dimension) = (block, cells, shapes, part.Dimension);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(dimension * shapes[Field.Displacement].Nodes * Tile, MostNodal);
        inverseJacobians = new Matrix(dimension * dimension, block.IsAffine ? Tile : Points);
        for (int column = 0; column < Points; column++)
        {
            // Lanes without a cell repeat the last one, so that the law sees a real place there.
            int point = cells[Math.Min(column % Tile, cells.Length - 1)] * block.Points + column / Tile;
            Positions[column] = block.Positions[point];
            Weights[column] = column % Tile < cells.Length ? block.Weights[point] : 0;
            for (int entry = 0; entry < inverseJacobians.Rows && column < inverseJacobians.Columns; entry++)
                inverseJacobians[entry, column] = block.InverseJacobian(point)[entry];
        }
        overRadius = dimension == 2 ? Array.ConvertAll(Positions, place => place.X == 0 ? 0 : 1 / place.X) : [];
        int[] scalarNodes = NodesByLane(Field.Pressure);
        testNodes = trialNodes = [NodesByLane(Field.Displacement), scalarNodes, scalarNodes];
        if (block.TestedNodes is { } tested)
        {
            int[] some = Array.ConvertAll(scalarNodes, node => node >= 0 && tested[node] ? node : -1);
            testNodes = [trialNodes[0], some, some];
        }
        Extents = CellExtents.Of(this, part);
    }

    public CellBlock Block { get; }

    /// <summary>The cell of the block in each lane.</summary>
    public int[] Cells { get; }

    public int Dimension => dimension;

    /// <summary>Row r·dimension + a holds ∂ξ_r/∂x_a: a tile for each point, or one for all. It must not be changed.</summary>
    public Matrix InverseJacobians => inverseJacobians;

    /// <summary>1/r at each point, for the hoop strain. It is empty in 3D.</summary>
    public ReadOnlySpan<double> OverRadius => overRadius;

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

    public ReferenceShapes ReferenceShapes(int field) => shapes[field];

    /// <summary>Begins to load the nodes and the geometry into the cache.</summary>
    public void Fetch()
    {
        Cache.Fetch<int>(trialNodes[Field.Displacement]);
        Cache.Fetch<int>(trialNodes[Field.Pressure]);
        Cache.Fetch<double>(inverseJacobians.Values);
        Cache.Fetch<double>(Weights);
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

    /// <summary>Writes one <see cref="ShapeKind"/> of each node's shape function: a row for each node.</summary>
    public void Shapes(int field, int kind, Span<double> rows)
    {
        ReferenceShapes of = shapes[field];
        bool ofValue = kind == ShapeKind.Value || (kind == ShapeKind.Hoop && dimension == 2);
        rows[..(of.Nodes * Points)].Clear();
        for (int axis = 0; axis < (ofValue ? 1 : dimension); axis++)
        {
            ReadOnlySpan<double> factors = kind == ShapeKind.Value ? []
                : ofValue ? overRadius
                : inverseJacobians[axis * dimension + kind - ShapeKind.Gradient];
            fixed (double* reference = of.AtPoints, by = factors, to = rows)
            {
                Lanes.Run(new CellKernels.Tabulate(
                    reference + (ofValue ? 0 : 1 + axis), by, factors.Length / Tile, to, of.Nodes, Block.Points));
            }
        }
    }

    /// <summary>Adds the work that the weighted fluxes in the field's rows do on each test function.</summary>
    [SkipLocalsInit]
    [MethodImpl(Lanes.Kernel)]
    public void AddTested(int field, ReadOnlySpan<double> rows, Span<double> residual)
    {
        int[] nodes = testNodes[field];
        int count = Components(field);
        double* byLane = stackalloc double[MostNodal];
        TestByLane(field, rows, new Span<double>(byLane, MostNodal));
        for (int component = 0; component < count; component++, byLane += nodes.Length)
        {
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= 0)
                    residual[nodes[i] * count + component] += byLane[i];
            }
        }
    }

    /// <summary>On its own, so that the compiler has registers for all that the loop needs.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Gather(int[] nodes, ReadOnlySpan<double> coefficients, int count, int component, double* byLane)
    {
        foreach (int node in nodes)
            *byLane++ = node < 0 ? 0 : coefficients[node * count + component];
    }

    /// <summary>Writes each cell's own residual to [(component·nodes + node)·Tile + lane].</summary>
    [MethodImpl(Lanes.Kernel)]
    private void TestByLane(int field, ReadOnlySpan<double> rows, Span<double> byLane)
    {
        ReferenceShapes of = shapes[field];
        fixed (double* reference = of.AtPoints, inverses = inverseJacobians.Values, hoop = overRadius,
            fluxes = rows[..(Strains[field].Count * Points)], to = byLane[..(of.Components * of.Nodes * Tile)])
        {
            for (int component = 0; component < of.Components; component++)
            {
                CellKernels.Operator b = OperatorOf(of, component, reference, inverses, hoop, fluxes);
                Lanes.Run(new CellKernels.Test(&b, to + component * of.Nodes * Tile));
            }
        }
    }

    [SkipLocalsInit]
    [MethodImpl(Lanes.Kernel)]
    private void Interpolate(int field, int[][] nodesByField, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        ReferenceShapes of = shapes[field];
        int[] nodes = nodesByField[field];
        double* byLane = stackalloc double[MostNodal];
        rows.Clear();
        fixed (double* reference = of.AtPoints, inverses = inverseJacobians.Values, hoop = overRadius,
            changes = rows[..(Strains[field].Count * Points)])
        {
            for (int component = 0, count = of.Components; component < count; component++)
            {
                Gather(nodes, coefficients, count, component, byLane);
                CellKernels.Operator b = OperatorOf(of, component, reference, inverses, hoop, changes);
                Lanes.Run(new CellKernels.Apply(&b, byLane));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CellKernels.Operator OperatorOf(
        ReferenceShapes of, int component, double* reference, double* inverses, double* hoop, double* rows)
    {
        ReadOnlySpan<int> row = of.Rows.AsSpan(component * ShapeKind.Count, ShapeKind.Count);
        double* last = row[ShapeKind.Hoop] < 0 ? null : rows + row[ShapeKind.Hoop] * Points;
        return new()
        {
            Shapes = reference,
            InverseJacobians = inverses,
            InverseTiles = inverseJacobians.Columns / Tile,
            OverRadius = hoop,
            Value = row[ShapeKind.Value] < 0 ? null : rows + row[ShapeKind.Value] * Points,
            X = rows + row[ShapeKind.Gradient] * Points,
            Y = rows + row[ShapeKind.Gradient + 1] * Points,
            Z = dimension == 3 ? last : null,
            Hoop = dimension == 3 ? null : last,
            Nodes = of.Nodes,
            Points = Points / Tile,
            IsSolid = dimension == 3,
        };
    }

    private int[] NodesByLane(int field)
    {
        int count = Block.Shapes(field).Count;
        int[] nodes = new int[count * Tile], ofCells = Block.Nodes(field);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = i % Tile < Cells.Length ? ofCells[Cells[i % Tile] * count + i / Tile] : -1;
        return nodes;
    }
}

using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>What a point is read for: a probe, and the quantities of interest that it is a candidate for.</summary>
/// <param name="Probe">An index into the case's probes and the points of its lines.</param>
/// <param name="Quantities">A point of a mean or an integral serves that alone.</param>
/// <param name="LastPhase">The <see cref="PointStencil.LastPhase"/>.</param>
internal sealed record OutputRole(int? Probe, int[] Quantities, int? LastPhase = null)
{
    /// <summary>
    /// Points share a batch only if this is the same. Each group has batches of its own, since it may need no law.
    /// </summary>
    public (int, int?) BatchKey => (Probe is null ? Quantities[0] : -1, LastPhase);

    /// <summary>The rows of models of formats 1 to 6 lack the last phase.</summary>
    public static OutputRole FromRow(int[] row, int quantities) => new(
        row[0] < 0 ? null : row[0], [.. Enumerable.Range(0, quantities).Where(quantity => row[1 + quantity] != 0)],
        row.Length > 1 + quantities && row[^1] >= 0 ? row[^1] : null);

    /// <summary>
    /// As it is sent and stored: the probe or −1, a flag for each of the case's quantities, and the last phase or −1.
    /// </summary>
    public int[] ToRow(int quantities) =>
        [Probe ?? -1, .. Enumerable.Range(0, quantities).Select(each => Quantities.Contains(each) ? 1 : 0), LastPhase ?? -1];
}

/// <summary>Points where results are read. The last few may have no role; they fill the SIMD tile.</summary>
internal sealed record OutputGroup(PointSet Points, IReadOnlyList<OutputRole> Roles);

/// <summary>Points anywhere in the mesh, each interpolated from its own cell.</summary>
internal sealed class OutputBatch : PointSet
{
    private const int MostPoints = 64;

    private readonly PointStencil[] stencils;
    private readonly BEntry[][] entries;
    private readonly (int, int, double)[]?[] operators = new (int, int, double)[]?[Strain.Count + Field.Count];
    private readonly int dimension;

    // The hoop strain u_x/x is taken as its limit ∂u_x/∂x within this distance of the axis.
    private readonly double onAxis;

    private OutputBatch(Subdomain part, PointStencil[] stencils, Point3[] positions)
        : base(
            stencils[0].Material, StrainSet.All, positions,
            [.. positions.Select((_, at) => stencils.ElementAtOrDefault(at)?.Weight ?? 0)])
    {
        (this.stencils, dimension, onAxis) = (stencils, part.Dimension, 1e-9 * part.Size);
        entries = [.. Enumerable.Range(0, Field.Count).Select(field =>
            BEntry.Of(field, Strains, dimension, part.Geometry == Geometry.Axisymmetric))];
        if (CellNodes.EndRow(part.Case) == Symmetric.Parts.Count)
            return;
        Extents = CellExtents.WithData(part.Case, Points, point => stencils[point % stencils.Length].Data);
        for (int point = 0; point < Points; point++)
        {
            const int field = Field.Pressure;
            PointStencil at = stencils[point % stencils.Length];
            CellNodes.Set(Extents, part.Case, point, at.Nodes[field].Length, node =>
                (part.Nodes(field).Positions[at.Nodes[field][node]], at.Values[field][node], at.Gradients[field][node]));
        }
    }

    /// <summary>Whether points that have a <see cref="PointStencil.Dilation"/> use it.</summary>
    public bool RecoversDilation { get; set; } = true;

    /// <summary>Of the points that have a role.</summary>
    public IReadOnlyList<PointStencil> Stencils => stencils;

    /// <summary>The <see cref="PointStencil.Number"/> of each point that has a role.</summary>
    public IEnumerable<long> Numbers => stencils.Select(stencil => stencil.Number);

    public static OutputGroup[] Of(Subdomain part) =>
    [
        .. InBatches(part.OutputPoints).Select(stencils => new OutputGroup(
            new OutputBatch(part, stencils, PaddedPositions(stencils)), Array.ConvertAll(stencils, RoleOf))),
    ];

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        Apply(Field.SpaceOf(field), null, coefficients, rows);
        for (int point = 0; point < stencils.Length && RecoversDilation && Field.SpaceOf(field) == Field.Displacement; point++)
        {
            if (stencils[point].Dilation is var (nodes, weights))
                Recover(nodes, weights, coefficients, rows[point..]);
        }
    }

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row) =>
        Apply(Strain.FieldOf(strain), strain, coefficients, row);

    /// <summary>
    /// The B operator of all the field's strain components, or of one, as a sparse matrix made at its first use.
    /// </summary>
    private void Apply(int field, int? strain, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        int components = field == Field.Displacement ? dimension : 1;
        (int Row, int Column, double Value)[] matrix = operators[strain ?? Strain.Count + field] ??=
        [
            .. from entry in entries[field]
               where entry.Row == (strain ?? entry.Row)
               from point in Enumerable.Range(0, stencils.Length)
               from node in stencils[point].Nodes[field].Index()
               let value = Shape(stencils[point], field, entry.Kind, node.Index)
               where value != 0
               let row = entry.Row - (strain ?? Strains[field].First)
               select (row * Points + point, node.Item * components + entry.Component, value),
        ];
        rows.Clear();
        foreach (var (row, column, value) in matrix)
            rows[row] += value * coefficients[column];
    }

    /// <summary>Changes the three normal strains of the point that starts the rows alike, which leaves its deviator.</summary>
    private void Recover(int[] nodes, double[] weights, ReadOnlySpan<double> displacement, Span<double> rows)
    {
        double missing = 0;
        for (int node = 0, entry = 0; node < nodes.Length; node++)
        {
            for (int axis = 0; axis < dimension; axis++)
                missing += weights[entry++] * displacement[nodes[node] * dimension + axis];
        }
        foreach (int normal in Strain.Tensor[..3])
            missing -= rows[normal * Points];
        foreach (int normal in Strain.Tensor[..3])
            rows[normal * Points] += missing / 3;
    }

    private double Shape(PointStencil stencil, int field, int kind, int node) => kind switch
    {
        ShapeKind.Value => stencil.Values[field][node],
        ShapeKind.Hoop when dimension == 2 =>
            stencil.Position.X > onAxis ? stencil.Values[field][node] / stencil.Position.X : stencil.Gradients[field][node].X,
        _ => stencil.Gradients[field][node][kind - ShapeKind.Gradient],
    };

    private static OutputRole RoleOf(PointStencil stencil) => new(stencil.Probe, stencil.Quantities, stencil.LastPhase);

    private static IEnumerable<PointStencil[]> InBatches(IEnumerable<PointStencil> stencils) =>
        stencils.GroupBy(stencil => (stencil.Material, RoleOf(stencil).BatchKey)).SelectMany(group => group.Chunk(MostPoints));

    /// <summary>Filled out to whole tiles with repeats.</summary>
    private static Point3[] PaddedPositions(PointStencil[] stencils) =>
        [.. Enumerable.Range(0, Lanes.RoundUp(stencils.Length)).Select(i => stencils[i % stencils.Length].Position)];
}

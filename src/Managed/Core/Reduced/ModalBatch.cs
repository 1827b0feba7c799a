using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Points that know the modes and nothing of the mesh. Each field's table has a row for each mode, holding its
/// generalised strains at the points. The test tables are the trial tables unless others are given.
/// Where the mesh moves, a table has those rows for one geometry after another, and runs use a <see cref="Movable"/> copy.
/// </summary>
internal sealed class ModalBatch(
    int term, StrainSet strains, Point3[] positions, double[] weights, Matrix[] trial, Matrix[]? test)
    : PointSet(term, strains, positions, weights)
{
    // Of a movable copy: the batch with all geometries, and their weights at present.
    private ModalBatch? source;
    private double[] shares = [];

    /// <summary>The <see cref="MovedPoints"/>; null if there is one geometry.</summary>
    public Matrix? Moves { get; init; }

    /// <summary>
    /// Whether the term's stress is linear, and left to its exact integrals. Of the forces, the points then give only the weight
    /// of the water gained.
    /// </summary>
    public bool HasExactStress { get; init; }

    public int GeometryCount => Moves is null ? 1 : MovedPoints.Geometries(Moves);

    public Matrix[] Trial => trial;

    public Matrix[] Test { get; } = test ?? trial;

    /// <summary>Tabulates modes, given as rows of nodal values for each field, at the points of a set.</summary>
    public static ModalBatch Of(PointSet set, IReadOnlyList<Matrix> trialModes, IReadOnlyList<Matrix>? testModes = null)
    {
        if (set.Geometries is { } geometries)
        {
            return Stack(
                [.. geometries.Select(each => Of(each, trialModes, testModes))], MovedPoints.Of(geometries),
                MovedPoints.ExtentsOf(geometries));
        }
        Matrix[] trial = [.. trialModes.Select((modes, field) => Tabulate(set, field, modes, set.Interpolate))];
        Matrix[]? test = set is CellBatch cells && (testModes is not null || cells.Block.TestedNodes is not null)
            ? [.. (testModes ?? trialModes).Take(Field.Count).Select((modes, field) =>
                Tabulate(set, field, modes, cells.InterpolateTest))]
            : null;
        return new ModalBatch(set.Term, set.Strains, set.Positions, set.Weights, trial, test) { Extents = set.Extents };
    }

    /// <summary>The same points with a window's modes, as trial and as test functions.</summary>
    public ModalBatch In(WindowBasis basis) => Moves is null
        ? new(Term, Strains, Positions, Weights, basis.Combine(trial), Test == trial ? null : basis.Combine(Test))
        { Extents = Extents, HasExactStress = HasExactStress }
        : Stack([.. ByGeometry().Select(each => each.In(basis))], Moves, Extents);

    /// <summary>The same points with no modes, but for those of the initial displacement if they are asked for.</summary>
    public ModalBatch WithoutModes(bool keepsInitialDisplacement) => new(
        Term, Strains, Positions, Weights,
        [
            .. trial.Take(Field.Count).Select(table => new Matrix(0, table.Columns)),
            .. keepsInitialDisplacement ? trial[Field.Count..] : [],
        ],
        null)
    { Extents = Extents, Moves = Moves, HasExactStress = HasExactStress };

    /// <summary>A table of the volumetric strain.</summary>
    public Matrix Dilation()
    {
        Matrix all = trial[Field.Displacement], sum = Matrix.Aligned(all.Rows, Points);
        foreach (int part in Strain.Tensor[..3])
        {
            for (int mode = 0; mode < all.Rows && Strains.Tensor.Contains(part); mode++)
                Dense.AddScaled(1, all[mode].Slice(ColumnOf(part), Points), sum[mode]);
        }
        return sum;
    }

    /// <summary>The points on each geometry. The tables are views of these.</summary>
    public IEnumerable<ModalBatch> ByGeometry()
    {
        int count = GeometryCount;
        return Moves is null ? [this] : Enumerable.Range(0, count).Select(index =>
        {
            ModalBatch view = With(table => table.Slice(index * table.Rows / count, table.Rows / count));
            MovedPoints.Place(Moves, Matrix.Identity(count)[index], Weights, view);
            return view;
        });
    }

    /// <summary>For one thread, a batch that follows <see cref="MoveTo"/>. With one geometry, this batch will do.</summary>
    public ModalBatch Movable()
    {
        if (Moves is null)
            return this;
        ModalBatch copy = With(table => Matrix.Aligned(table.Rows / GeometryCount, table.Columns));
        copy.source = this;
        return copy;
    }

    /// <summary>Makes a <see cref="Movable"/> batch the sum of the geometries with these weights.</summary>
    public void MoveTo(double[] geometry)
    {
        if (source is null || geometry.AsSpan().SequenceEqual(shares))
            return;
        shares = geometry;
        MovedPoints.Place(source.Moves!, geometry, source.Weights, this);
        foreach (var (table, all) in trial.Zip(source.Trial).Concat(Test == trial ? [] : Test.Zip(source.Test)))
        {
            table.Values.Clear();
            Dense.AddRowCombination(geometry, all.Values, table.Values);
        }
    }

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        rows.Clear();
        Dense.AddRowCombination(coefficients, trial[field].Values, rows);
    }

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row)
    {
        row.Clear();
        Dense.AddRowCombination(coefficients, trial[Strain.FieldOf(strain)], ColumnOf(strain), row);
    }

    /// <summary>Where a strain component begins in the table of its field.</summary>
    public int ColumnOf(int strain) => (strain - Strains[Strain.FieldOf(strain)].First) * Points;

    private static ModalBatch Stack(ModalBatch[] geometries, Matrix moves, Matrix? extents)
    {
        Matrix[] Of(Func<ModalBatch, Matrix[]> tables) => [.. tables(geometries[0]).Select(
            (first, field) => Matrix.Stack(first.Columns, [.. geometries.Select(each => tables(each)[field])]))];
        ModalBatch own = geometries[0];
        return new(
            own.Term, own.Strains, own.Positions, own.Weights, Of(each => each.Trial),
            own.Test == own.Trial ? null : Of(each => each.Test))
        { Extents = extents, Moves = moves, HasExactStress = own.HasExactStress };
    }

    /// <summary>A batch of one geometry, with points of its own that are still to be placed.</summary>
    private ModalBatch With(Converter<Matrix, Matrix> table) => new(
        Term, Strains, new Point3[Points], new double[Points], Array.ConvertAll(trial, table),
        Test == trial ? null : Array.ConvertAll(Test, table))
    { Extents = Extents?.Copy(), HasExactStress = HasExactStress };

    private static Matrix Tabulate(
        PointSet set, int field, Matrix modes, Action<int, ReadOnlySpan<double>, Span<double>> interpolate)
    {
        var table = new Matrix(modes.Rows, set.Strains[field].Count * set.Points);
        for (int mode = 0; mode < modes.Rows; mode++)
            interpolate(field, modes[mode], table[mode]);
        return table;
    }
}

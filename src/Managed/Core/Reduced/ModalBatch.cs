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
    : QuadratureSet(term, strains, positions, weights)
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

    public Matrix[] Trial => trial;

    public Matrix[] Test { get; } = test ?? trial;

    private Range ColumnsOfStress => ColumnOf(Strains.Tensor.First)..ColumnOf(Strains.Tensor.End);

    /// <summary>Tabulates modes, given as rows of nodal values for each field, at the points of a set.</summary>
    public static ModalBatch Of(PointSet set, IReadOnlyList<Matrix> trialModes, IReadOnlyList<Matrix>? testModes = null)
    {
        if (set.Geometries is { } geometries)
            return Stack([.. geometries.Select(each => Of(each, trialModes, testModes))], MovedPoints.Of(geometries));
        Matrix[] trial = [.. trialModes.Select((modes, field) => Tabulate(set, field, modes, set.Interpolate))];
        Matrix[]? test = set is CellBatch cells && (testModes is not null || cells.Block.TestedNodes is not null)
            ? [.. (testModes ?? trialModes).Take(Field.Count).Select((modes, field) =>
                Tabulate(set, field, modes, cells.InterpolateTest))]
            : null;
        return new ModalBatch(set.Term, set.Strains, set.Positions, set.Weights, trial, test) { Extents = set.Extents };
    }

    /// <summary>
    /// For each batch and field, the strains of many states at once, as a product of matrices. They lie in the room, which
    /// grows if it must.
    /// </summary>
    public static Matrix[][] Interpolate(IReadOnlyList<ModalBatch> batches, Matrix[] statesByField, ref double[]? room)
    {
        int rows = statesByField[0].Rows, used = 0;
        int size = rows * batches.Sum(batch => batch.Points * batch.Strains.Active.Length);
        if (room is null || room.Length < size)
            room = new double[size];
        var strains = new Matrix[batches.Count][];
        for (int batch = 0; batch < batches.Count; batch++)
        {
            strains[batch] = new Matrix[Field.Count];
            for (int field = 0; field < Field.Count; field++)
            {
                Matrix table = batches[batch].Trial[field], product = strains[batch][field] =
                    new(rows, table.Columns, room, used);
                product.Values.Clear();
                Dense.AddProduct(1, statesByField[field], table, product);
                used += product.Values.Length;
            }
        }
        return strains;
    }

    /// <summary>The same points with a window's modes, as trial and as test functions.</summary>
    public ModalBatch In(WindowBasis basis) => Moves is null
        ? new(Term, Strains, Positions, Weights, basis.Combine(trial), Test == trial ? null : basis.Combine(Test))
        { Extents = Extents, HasExactStress = HasExactStress }
        : Stack([.. ByGeometry().Select(each => each.In(basis))], Moves);

    /// <summary>
    /// No more than the internal variables need. With an exact stress those are p, T and the volumetric strain, which stands
    /// in the place of the first strain.
    /// </summary>
    public ModalBatch ForInternalVariables()
    {
        return !HasExactStress ? this : new(Term, StrainSet.Scalars, Positions, Weights, [.. trial.Select(Scalar)], null)
        { Extents = Extents, Moves = Moves };

        Matrix Scalar(Matrix table, int field)
        {
            var sum = new Matrix(table.Rows, Points);
            int[] parts = Field.Evolves(Field.SpaceOf(field)) ? [Strains[field].First] : [Strain.Exx, Strain.Eyy, Strain.Ezz];
            foreach (int part in parts.Where(Strains[field].Contains))
                Dense.AddScaled(1, table.CopyOfColumns((part - Strains[field].First) * Points, Points).Values, sum.Values);
            return sum;
        }
    }

    /// <summary>The points on each geometry. The tables are views of these.</summary>
    public IEnumerable<ModalBatch> ByGeometry()
    {
        int count = Moves is null ? 1 : MovedPoints.Geometries(Moves);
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
        ModalBatch copy = With(table => Matrix.Aligned(table.Rows / MovedPoints.Geometries(Moves), table.Columns));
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
        Range read = HasExactStress && field == Field.Displacement ? ColumnsOfStress : ..;
        Dense.AddRowCombination(coefficients, trial[field], read.Start.Value, rows[read]);
    }

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row)
    {
        int field = Strain.FieldOf(strain);
        row.Clear();
        Dense.AddRowCombination(coefficients, trial[field], (strain - Strains[field].First) * Points, row);
    }

    public override void AddTested(int field, ReadOnlySpan<double> rows, Span<double> residual)
    {
        if (HasExactStress && field == Field.Displacement)
        {
            Dense.AddRowDots(Test[field], ..ColumnsOfStress.Start, rows, residual);
            Dense.AddRowDots(Test[field], ColumnsOfStress.End.., rows, residual);
        }
        else
            Dense.AddRowDots(Test[field].Values, rows, residual);
    }

    /// <summary>
    /// Adds the derivative of each test mode's residual with respect to each trial mode. The scratch holds the largest table.
    /// With an exact stress it leaves out the weight of the water, which is about a thousandth of the stiffness.
    /// </summary>
    public void AddTangent(PointTangent tangent, Matrix jacobian, Span<double> scratch)
    {
        int width = jacobian.Columns;
        for (int testField = 0, row = 0; testField < Field.Count; row += Test[testField++].Rows)
        {
            for (int field = 0, column = 0; field < Field.Count; column += trial[field++].Rows)
            {
                if (Test[testField].Rows > 0 && trial[field].Rows > 0 && (Field.Evolves(testField) || !HasExactStress))
                    AddBlock(tangent, testField, field, jacobian.Values[(row * width + column)..], width, scratch);
            }
        }
    }

    private int ColumnOf(int strain) => (strain - Strains[Field.Displacement].First) * Points;

    /// <summary>Only the run of fluxes that answer the trial field takes part in the product.</summary>
    private void AddBlock(PointTangent tangent, int testField, int field, Span<double> block, int stride, Span<double> scratch)
    {
        var (fluxes, strains, test, modes) = (Strains[testField], Strains[field], Test[testField], trial[field]);
        int first = int.MaxValue, last = -1;
        Span<double> responses = scratch[..(modes.Rows * test.Columns)];
        responses.Clear();
        for (int flux = 0; flux < fluxes.Count; flux++)
        {
            for (int strain = 0; strain < strains.Count; strain++)
            {
                if (!tangent.Couples(fluxes.First + flux, strains.First + strain))
                    continue;
                (first, last) = (Math.Min(first, flux), flux);
                tangent.AddResponses(
                    fluxes.First + flux, strains.First + strain, modes.Values[(strain * Points)..], modes.Columns,
                    responses[(flux * Points)..], test.Columns, modes.Rows);
            }
        }
        if (last >= 0)
        {
            Dense.AddRowProducts(test.Values, test.Rows, responses, modes.Rows, test.Columns, block, stride,
                (first * Points)..((last + 1) * Points));
        }
    }

    private static ModalBatch Stack(ModalBatch[] geometries, Matrix moves)
    {
        Matrix[] Of(Func<ModalBatch, Matrix[]> tables) => [.. tables(geometries[0]).Select(
            (first, field) => Matrix.Stack(first.Columns, [.. geometries.Select(each => tables(each)[field])]))];
        ModalBatch own = geometries[0];
        return new(
            own.Term, own.Strains, own.Positions, own.Weights, Of(each => each.Trial),
            own.Test == own.Trial ? null : Of(each => each.Test))
        { Extents = own.Extents, Moves = moves, HasExactStress = own.HasExactStress };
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

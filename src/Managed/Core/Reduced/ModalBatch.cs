using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Points that know the modes and nothing of the mesh. Each field's table has a row for each mode, holding its
/// generalised strains at the points. The test tables are the trial tables unless others are given.
/// </summary>
internal sealed class ModalBatch(
    int term, StrainSet strains, Point3[] positions, double[] weights, Matrix[] trial, Matrix[]? test)
    : QuadratureSet(term, strains, positions, weights)
{
    public Matrix[] Trial => trial;

    public Matrix[] Test { get; } = test ?? trial;

    /// <summary>Tabulates modes, given as rows of nodal values for each field, at the points of a set.</summary>
    public static ModalBatch Of(PointSet set, IReadOnlyList<Matrix> trialModes, IReadOnlyList<Matrix>? testModes = null)
    {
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
    public ModalBatch In(WindowBasis basis) =>
        new(Term, Strains, Positions, Weights, basis.Combine(trial), Test == trial ? null : basis.Combine(Test))
        { Extents = Extents };

    public override void Interpolate(int field, ReadOnlySpan<double> coefficients, Span<double> rows)
    {
        rows.Clear();
        Dense.AddRowCombination(coefficients, trial[field].Values, rows);
    }

    public override void InterpolateOne(int strain, ReadOnlySpan<double> coefficients, Span<double> row)
    {
        int field = Strain.FieldOf(strain);
        row.Clear();
        Dense.AddRowCombination(coefficients, trial[field], (strain - Strains[field].First) * Points, row);
    }

    public override void AddTested(int field, ReadOnlySpan<double> rows, Span<double> residual) =>
        Dense.AddRowDots(Test[field].Values, rows, residual);

    /// <summary>
    /// Adds the derivative of each test mode's residual with respect to each trial mode. The scratch holds the largest table.
    /// </summary>
    public void AddTangent(PointTangent tangent, Matrix jacobian, Span<double> scratch)
    {
        int width = jacobian.Columns;
        for (int testField = 0, row = 0; testField < Field.Count; row += Test[testField++].Rows)
        {
            for (int field = 0, column = 0; field < Field.Count; column += trial[field++].Rows)
            {
                if (Test[testField].Rows > 0 && trial[field].Rows > 0)
                    AddBlock(tangent, testField, field, jacobian.Values[(row * width + column)..], width, scratch);
            }
        }
    }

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

    private static Matrix Tabulate(
        PointSet set, int field, Matrix modes, Action<int, ReadOnlySpan<double>, Span<double>> interpolate)
    {
        var table = new Matrix(modes.Rows, set.Strains[field].Count * set.Points);
        for (int mode = 0; mode < modes.Rows; mode++)
            interpolate(field, modes[mode], table[mode]);
        return table;
    }
}

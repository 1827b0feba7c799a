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
        return new ModalBatch(set.Term, set.Strains, set.Positions, set.Weights, trial, test);
    }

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
        for (int testField = 0, row = 0; testField < Field.Count; row += Test[testField++].Rows)
        {
            int length = Test[testField].Columns;
            for (int field = 0, column = 0; field < Field.Count; column += trial[field++].Rows)
            {
                Matrix modes = trial[field];
                Span<double> responses = scratch[..(modes.Rows * length)];
                responses.Clear();
                for (int mode = 0; mode < modes.Rows; mode++)
                {
                    for (int strain = 0; strain < Strains[field].Count; strain++)
                    {
                        tangent.AddResponse(Strains[field].First + strain, modes[mode].Slice(strain * Points, Points),
                            Strains[testField], responses.Slice(mode * length, length));
                    }
                }
                if (Test[testField].Rows > 0)
                {
                    Dense.AddRowProducts(Test[testField].Values, Test[testField].Rows, responses, modes.Rows, length,
                        jacobian.Values[(row * jacobian.Columns + column)..], jacobian.Columns);
                }
            }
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

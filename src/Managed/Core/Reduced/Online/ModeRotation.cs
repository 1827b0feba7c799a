using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// An orthogonal change of a window's modes of p and T that sorts them from smooth to steep. Over a short step their Jacobian is
/// nearly the mass matrix, and a steep function has next to no mass. If each mode is a mixture of both kinds, the rounding of a
/// residual is magnified by that matrix's condition number, which can be thousands. After the change, only by its root.
/// </summary>
internal sealed class ModeRotation
{
    // This fraction of the trace, added to the diagonal, keeps a mass matrix regular.
    private const double Shift = 1e-12;

    private readonly int[] modes;

    // For each field, a row of old coefficients for each new mode. Null where the modes stay as they are.
    private readonly Matrix?[] rows = new Matrix?[Field.Count];

    /// <summary>One that changes nothing.</summary>
    public ModeRotation(int[] modes) => this.modes = modes;

    /// <param name="equations">Those of the window.</param>
    /// <param name="batches">Their points, with the global modes.</param>
    /// <param name="basis">The window's modes. Those that are lifted stay as they are.</param>
    public ModeRotation(Projection equations, ModalBatch[] batches, WindowBasis basis)
        : this(basis.Layout.OfState)
    {
        for (int field = Field.Pressure; field < Field.Count; field++)
        {
            int lifted = basis.Layout.Lifted[field], free = modes[field] - lifted;
            Matrix mass = MassOf(field, equations, batches, basis).Slice(lifted, free).CopyOfColumns(lifted, free);
            double trace = Enumerable.Range(0, free).Sum(mode => mass[mode, mode]);
            if (!(trace > 0))
                continue;
            Dense.AddScaled<double>(Shift * trace, Matrix.Identity(free).Values, mass.Values);
            Matrix sorted = PivotedQr.Orthonormalise(mass), all = rows[field] = Matrix.Identity(modes[field]);
            for (int mode = 0; mode < free; mode++)
                sorted[mode].CopyTo(all[lifted + mode][lifted..]);
        }
    }

    /// <summary>Given anything with a row for each old mode of a field, the same for the new ones.</summary>
    public Matrix OfRows(int field, Matrix byMode) => rows[field]?.Times(byMode) ?? byMode;

    /// <summary>Likewise with a column for each.</summary>
    public Matrix OfColumns(int field, Matrix byMode) => rows[field] is { } rotation ? byMode.Dots(rotation) : byMode;

    /// <summary>Gives a state's new coefficients.</summary>
    public void Apply(ReadOnlySpan<double> state, Span<double> rotated) => Turn(state, rotated, isBack: false);

    /// <summary>Gives its old ones.</summary>
    public void Undo(ReadOnlySpan<double> rotated, Span<double> state) => Turn(rotated, state, isBack: true);

    /// <summary>The integrals of the products of the modes' values: the rule's, and what makes them exact.</summary>
    private static Matrix MassOf(int field, Projection equations, ModalBatch[] batches, WindowBasis basis)
    {
        int[] modes = basis.Layout.OfState;
        int value = Strain.ValueOf(field), count = modes[field];
        var mass = new Matrix(count, count);
        var (row, column) = ProjectedOperator.Corner(value, value, equations.Strains, modes, modes, geometry: 0);
        foreach (ProjectedOperator region in equations.Corrections)
            Dense.AddScaled<double>(1, region.Integrals.Slice(row, count).CopyOfColumns(column, count).Values, mass.Values);
        foreach (ModalBatch batch in batches)
        {
            Matrix global = batch.Trial[field].Slice(0, basis.Directions[field].Columns).CopyOfColumns(0, batch.Points);
            Matrix values = basis.Directions[field].Times(global), weighted = new(count, batch.Points);
            for (int mode = 0; mode < count; mode++)
                Dense.AddProducts(values[mode], batch.Weights, weighted[mode]);
            Dense.AddScaled<double>(1, weighted.Dots(values).Values, mass.Values);
        }
        return mass;
    }

    private void Turn(ReadOnlySpan<double> from, Span<double> to, bool isBack)
    {
        to.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++])
        {
            ReadOnlySpan<double> given = from.Slice(first, modes[field]);
            if (rows[field] is not { } rotation)
                given.CopyTo(to[first..]);
            else if (isBack)
                Dense.AddRowCombination(given, rotation.Values, to.Slice(first, given.Length));
            else
                Dense.AddRowDots(rotation, given, to.Slice(first, given.Length));
        }
    }
}

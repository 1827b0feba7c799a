using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The local modes of some consecutive steps, as combinations of the model's global modes.</summary>
/// <param name="Start">How many steps come before the window.</param>
/// <param name="End">Its last step, from 1.</param>
/// <param name="Layout">Of the local modes.</param>
/// <param name="Directions">For u, p and T: an orthonormal row of global coefficients for each local mode.</param>
internal sealed record WindowBasis(int Start, int End, ModeLayout Layout, Matrix[] Directions)
{
    /// <summary>
    /// Set where the window begins a new phase, whose modes are not orthogonal to those of the earlier ones: for each field,
    /// the H¹ products of each local mode with each global one.
    /// </summary>
    public Matrix[]? AcrossPhases { get; init; }

    /// <summary>For each field, what projects the global state at the window's start on the local modes.</summary>
    public Matrix[] AtStart => AcrossPhases ?? Directions;

    /// <summary>All the global modes, for all steps.</summary>
    public static WindowBasis Whole(ModeLayout layout, TimeGrid grid) =>
        new(0, grid.Steps.Length - 1, layout, Array.ConvertAll(layout.OfState, Matrix.Identity));

    /// <summary>The window's part of a grid. Its first stage is the instant at which the window starts.</summary>
    public TimeGrid StepsOf(TimeGrid grid) => new(grid.Scheme, grid.Steps[Start..(End + 1)]);

    /// <summary>Where those stages lie in the whole grid.</summary>
    public (int First, int Count) StagesOf(TimeGrid grid) =>
        (Start * grid.Scheme.StageCount, (End - Start) * grid.Scheme.StageCount + 1);

    /// <summary>The H¹ projection of global states, one in each row, on the local modes.</summary>
    public Matrix ToLocal(Matrix states) => Project(states, Directions);

    /// <summary>Likewise for the states at the window's own stages, of which the first is its start.</summary>
    public Matrix StagesToLocal(Matrix states) =>
        Matrix.Stack(Layout.StateSize, Project(states.Slice(0, 1), AtStart), ToLocal(states.Slice(1, states.Rows - 1)));

    public Matrix ToGlobal(Matrix states) =>
        Matrix.SideBySide([.. Layout.ByField(states).Zip(Directions, (ofField, directions) => ofField.Times(directions))]);

    /// <summary>
    /// Given anything linear in the modes, with a row for each global one, the same for the local ones. All windows share
    /// the modes of the initial displacement.
    /// </summary>
    public Matrix[] Combine(IReadOnlyList<Matrix> byField) => [.. byField.Select((rows, field) =>
    {
        if (field == Field.InitialDisplacement || IsIdentity(Directions[field]))
            return rows;
        Matrix combined = Matrix.Aligned(Directions[field].Rows, rows.Columns);
        Dense.AddProduct(1, Directions[field], rows, combined);
        return combined;
    })];

    /// <summary>For orthonormal rows, the diagonal tells.</summary>
    private static bool IsIdentity(Matrix rows) =>
        rows.Rows == rows.Columns && Enumerable.Range(0, rows.Rows).All(row => rows[row, row] == 1);

    private static Matrix Project(Matrix states, Matrix[] byField) => Matrix.SideBySide([.. byField.Select((rows, field) =>
        states.CopyOfColumns(byField.Take(field).Sum(each => each.Columns), rows.Columns).Dots(rows))]);
}

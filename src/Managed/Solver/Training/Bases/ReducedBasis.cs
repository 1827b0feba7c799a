using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>The modes of a model, in the coordinates of the <see cref="SnapshotArchive"/>.</summary>
/// <param name="Layout">As the model knows them.</param>
/// <param name="Directions">For each field, orthonormal rows.</param>
/// <param name="Amplitudes">Each field's modes are its directions times this.</param>
/// <param name="Spectra">For each basis, the POD eigenvalues and the projection errors against the number of modes.</param>
/// <param name="Windows">The local modes.</param>
/// <param name="Grid">The steps that those divide.</param>
internal sealed record ReducedBasis(
    ModeLayout Layout, Matrix[] Directions, double[] Amplitudes, (double[] Eigenvalues, double[] Errors)[] Spectra,
    WindowBasis[] Windows, TimeGrid Grid)
{
    /// <summary>Collective. For each field, the modes as rows of nodal values.</summary>
    public Matrix[] Nodal(SnapshotArchive archive) =>
        [.. Directions.Select((directions, field) => archive.Sets[field].Expand(directions.Scaled(Amplitudes[field])))];

    /// <summary>The best approximation of archived states, from t = 0, by each field's modes in each window.</summary>
    public Matrix Project(Matrix[] states)
    {
        Matrix global = Matrix.SideBySide([.. Enumerable.Range(0, Field.Count).Select(field =>
        {
            int columns = Math.Max(states[field].Columns, Directions[field].Columns);
            return Matrix.Stack(columns, states[field]).Dots(Matrix.Stack(columns, Directions[field]))
                .Scaled(1 / Amplitudes[field]);
        })]);
        foreach (WindowBasis window in Windows)
        {
            var (first, count) = window.StagesOf(Grid);
            Matrix rows = global.Slice(first + 1, count - 1);
            window.ToGlobal(window.ToLocal(rows)).Values.CopyTo(rows.Values);
        }
        return global;
    }

    /// <summary>That approximation as a run, with the initial displacement that the model itself would find.</summary>
    public Trajectory Project(CaseInstance instance, TimeGrid steps, Matrix[] states, Projection? equilibrium) =>
        new(instance.Parameters, steps, Project(states), Predictor.InitialDisplacement(equilibrium, instance));

    /// <summary>The relative errors of u, p and T of that approximation.</summary>
    public double[] ProjectionErrors(ArchivedRun run) => run.ErrorsOf(InArchive(Project(run.States)));

    /// <summary>Likewise, with the steps weighed as in the POD, so that the outputs count too.</summary>
    public double[] WeightedProjectionErrors(ArchivedRun run) => run.WeightedErrorsOf(InArchive(Project(run.States)));

    /// <summary>Reduced states in the archive's coordinates, field by field.</summary>
    public Matrix[] InArchive(Matrix states) =>
        [.. Layout.ByField(states).Select((ofField, field) => ofField.Times(Directions[field]).Scaled(Amplitudes[field]))];
}

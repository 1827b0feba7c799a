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
/// <param name="Problem">Whose plan of steps those divide.</param>
internal sealed record ReducedBasis(
    ModeLayout Layout, Matrix[] Directions, double[] Amplitudes, (double[] Eigenvalues, double[] Errors)[] Spectra,
    WindowBasis[] Windows, TrainingProblem Problem)
{
    /// <summary>Collective. For each field, the modes as rows of nodal values.</summary>
    public Matrix[] Nodal(SnapshotArchive archive) =>
        [.. Directions.Select((directions, field) => archive.Sets[field].Expand(directions.Scaled(Amplitudes[field])))];

    /// <summary>The windows, with the steps that they have in a run. Some may have none.</summary>
    public WindowBasis[] WindowsOf(double[] parameters, TimeGrid grid)
    {
        int[] ends = Problem.WindowEnds(parameters, grid, [0, .. Windows.Select(window => window.End)]);
        return [.. Windows.Select((window, index) => window with { Start = ends[index], End = ends[index + 1] })];
    }

    /// <summary>The best approximation of a run's archived states, from t = 0, by each field's modes in each window.</summary>
    public Matrix Project(double[] parameters, TimeGrid grid, Matrix[] states)
    {
        Matrix global = Matrix.SideBySide([.. Enumerable.Range(0, Field.Count).Select(field =>
        {
            int columns = Math.Max(states[field].Columns, Directions[field].Columns);
            return Matrix.Stack(columns, states[field]).Dots(Matrix.Stack(columns, Directions[field]))
                .Scaled(1 / Amplitudes[field]);
        })]);
        foreach (WindowBasis window in WindowsOf(parameters, grid))
        {
            var (first, count) = window.StagesOf(grid);
            Matrix rows = global.Slice(first + 1, count - 1);
            window.ToGlobal(window.ToLocal(rows)).Values.CopyTo(rows.Values);
        }
        return global;
    }

    /// <summary>That approximation as a run, with the initial displacement that the model itself would find.</summary>
    public Trajectory Project(double[] parameters, TimeGrid grid, Matrix[] states, Projection? equilibrium) => new(
        parameters, grid, Project(parameters, grid, states),
        Predictor.InitialDisplacement(equilibrium, new(Problem.Case, parameters)));

    /// <summary>The relative errors of u, p and T of that approximation.</summary>
    public double[] ProjectionErrors(ArchivedRun run) => run.ErrorsOf(InArchive(Project(run.Parameters, run.Grid, run.States)));

    /// <summary>Likewise, with the steps weighed as in the POD, so that the outputs count too.</summary>
    public double[] WeightedProjectionErrors(ArchivedRun run) =>
        run.WeightedErrorsOf(InArchive(Project(run.Parameters, run.Grid, run.States)));

    /// <summary>Reduced states in the archive's coordinates, field by field.</summary>
    public Matrix[] InArchive(Matrix states) =>
        [.. Layout.ByField(states).Select((ofField, field) => ofField.Times(Directions[field]).Scaled(Amplitudes[field]))];
}

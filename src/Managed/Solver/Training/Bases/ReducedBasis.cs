using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>The modes of a model, in the coordinates of the <see cref="SnapshotArchive"/>.</summary>
/// <param name="Layout">As the model knows them.</param>
/// <param name="Directions">For each field, orthonormal rows.</param>
/// <param name="Amplitudes">Each field's modes are its directions times this.</param>
/// <param name="Spectra">For each basis, the POD eigenvalues and the projection errors against the number of modes.</param>
internal sealed record ReducedBasis(
    ModeLayout Layout, Matrix[] Directions, double[] Amplitudes, (double[] Eigenvalues, double[] Errors)[] Spectra)
{
    /// <summary>Collective. For each field, the modes as rows of nodal values.</summary>
    public Matrix[] Nodal(SnapshotArchive archive) =>
        [.. Directions.Select((directions, field) => archive.Sets[field].Expand(directions.Scaled(Amplitudes[field])))];

    /// <summary>The best approximation of a full solve by each field's modes.</summary>
    public Matrix Project(ArchivedRun run) => Matrix.SideBySide([.. Enumerable.Range(0, Field.Count).Select(field =>
    {
        int columns = Math.Max(run.States[field].Columns, Directions[field].Columns);
        Matrix states = Matrix.Stack(columns, run.States[field]);
        return states.Dots(Matrix.Stack(columns, Directions[field])).Scaled(1 / Amplitudes[field]);
    })]);

    /// <summary>The relative errors of u, p and T of that approximation.</summary>
    public double[] ProjectionErrors(ArchivedRun run, double[] times) => run.ErrorsOf(InArchive(Project(run)), times);

    /// <summary>Reduced states in the archive's coordinates, field by field.</summary>
    public Matrix[] InArchive(Matrix states) => [.. Enumerable.Range(0, Field.Count).Select(field =>
        states.CopyOfColumns(Layout.Modes[..field].Sum(), Layout.Modes[field])
            .Times(Directions[field]).Scaled(Amplitudes[field]))];
}

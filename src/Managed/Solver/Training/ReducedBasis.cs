using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>The modes of a model, in the coordinates of the <see cref="SnapshotArchive"/>.</summary>
/// <param name="Layout">As the model knows them.</param>
/// <param name="Directions">For each field, orthonormal rows.</param>
/// <param name="Amplitudes">Each field's modes are its directions times this.</param>
/// <param name="Spectra">For each basis, the POD eigenvalues and the projection errors against the number of modes.</param>
internal sealed record ReducedBasis(ModeLayout Layout, Matrix[] Directions, double[] Amplitudes, (double[] Eigenvalues, double[] Errors)[] Spectra)
{
    /// <param name="archive">Holds the runs.</param>
    /// <param name="definition">The case, with its settings.</param>
    /// <param name="runs">Those that go into the basis.</param>
    /// <param name="tolerances">On each field's projection error.</param>
    /// <param name="equationWeights">For a coupled basis, what each field's equation is multiplied by.</param>
    public static ReducedBasis From(
        SnapshotArchive archive, CaseDefinition definition, IReadOnlyList<ArchivedRun> runs, double[] tolerances, double[] equationWeights)
    {
        TrainingSettings settings = definition.Training;
        int[] fields = [.. Enumerable.Range(0, Field.Count)], sizes = [.. fields.Select(field => runs.Max(run => run.States[field].Columns))];
        double[] amplitudes = [.. fields.Select(field => runs[0].Norms[field] > 0 ? runs[0].Norms[field] : runs.Max(run => run.Norms[field]))];
        amplitudes = [.. amplitudes.Select(amplitude => amplitude > 0 ? amplitude : 1), 1];
        var spectra = new List<(double[], double[])>();
        Matrix[] free, coupled = [];
        if (settings.Basis == BasisKind.ByField)
        {
            free = [.. fields.Select(field => Choose([.. runs.Select(run => FreeSnapshots(run, field, run.Norms[field]))], tolerances[field]))];
        }
        else
        {
            // The product is weighted by the first run's norms. Each field gets its own modes, which span its part of the coupled ones.
            Matrix modes = Choose([.. runs.Select(run => Matrix.SideBySide([.. fields.Select(field => FreeSnapshots(run, field, amplitudes[field]))]))], tolerances.Min());
            Matrix[] parts = [.. fields.Select(field => modes.CopyOfColumns(fields[..field].Sum(FreeSize), FreeSize(field)))];
            free = [.. parts.Select(part => Pod.Of(part).Modes)];
            coupled = [.. fields.Select(field => Matrix.SideBySide(new Matrix(modes.Rows, archive.Lifted[field]), parts[field].Dots(free[field])))];
        }
        Matrix[] directions = [.. fields.Select(field => WithLifted(archive.Lifted[field], free[field])), Matrix.Identity(archive.Sets[^1].Count)];
        CoupledBasis? coupling = coupled.Length == 0
            ? null
            : new(Matrix.SideBySide(coupled), Matrix.SideBySide([.. fields.Select(field => coupled[field].Scaled(equationWeights[field]))]));
        return new(new ModeLayout([.. directions.Select(rows => rows.Rows)], archive.Lifted, coupling), directions, amplitudes, [.. spectra]);

        int FreeSize(int field) => sizes[field] - archive.Lifted[field];

        Matrix FreeSnapshots(ArchivedRun run, int field, double norm) =>
            Matrix.Stack(sizes[field], ArchivedRun.Weighted(run.States[field], definition.Times, run.Norms[field], settings.SnapshotSteps))
                .CopyOfColumns(archive.Lifted[field], FreeSize(field)).Scaled(norm > 0 ? run.Norms[field] / norm : 0);

        Matrix Choose(Matrix[] snapshots, double tolerance)
        {
            Pod whole = Pod.Of(Matrix.Stack(snapshots[0].Columns, snapshots));
            spectra.Add((whole.Eigenvalues, Pod.ProjectionErrors(whole.Modes, snapshots)));
            Matrix modes = BasisSelection.Modes(settings.Compression, snapshots, tolerance);
            return modes.Slice(0, Math.Min(modes.Rows, settings.MaxModes ?? int.MaxValue));
        }
    }

    /// <summary>Collective. For each field, the modes as rows of nodal values.</summary>
    public Matrix[] Nodal(SnapshotArchive archive) =>
        [.. Directions.Select((directions, field) => archive.Sets[field].Expand(directions.Scaled(Amplitudes[field])))];

    /// <summary>The best approximation of a full solve by each field's modes.</summary>
    public Matrix Project(ArchivedRun run) => Matrix.SideBySide([.. Enumerable.Range(0, Field.Count).Select(field =>
    {
        int columns = Math.Max(run.States[field].Columns, Directions[field].Columns);
        return Matrix.Stack(columns, run.States[field]).Dots(Matrix.Stack(columns, Directions[field])).Scaled(1 / Amplitudes[field]);
    })]);

    /// <summary>The relative errors of u, p and T of that approximation.</summary>
    public double[] ProjectionErrors(ArchivedRun run, double[] times) => run.ErrorsOf(InArchive(Project(run)), times);

    /// <summary>Reduced states in the archive's coordinates, field by field.</summary>
    public Matrix[] InArchive(Matrix states) => [.. Enumerable.Range(0, Field.Count).Select(field =>
        states.CopyOfColumns(Layout.Modes[..field].Sum(), Layout.Modes[field]).Times(Directions[field]).Scaled(Amplitudes[field]))];

    private static Matrix WithLifted(int lifted, Matrix free) =>
        Matrix.Stack(lifted + free.Columns, Matrix.Identity(lifted), Matrix.SideBySide(new Matrix(free.Rows, lifted), free));
}

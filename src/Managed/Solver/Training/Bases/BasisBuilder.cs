using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>Makes a basis from some archived runs: one for each field, or one for all, after the lifted modes.</summary>
internal sealed class BasisBuilder
{
    private static readonly int[] Fields = [.. Enumerable.Range(0, Field.Count)];

    private readonly TrainingProblem problem;
    private readonly IReadOnlyList<ArchivedRun> runs;
    private readonly int[] lifted, freeSizes;
    private readonly double[] amplitudes;
    private readonly List<(double[], double[])> spectra = [];

    private BasisBuilder(TrainingProblem problem, IReadOnlyList<ArchivedRun> runs)
    {
        (this.problem, this.runs, lifted) = (problem, runs, problem.Archive.Lifted);
        freeSizes = [.. Fields.Select(field => runs.Max(run => run.States[field].Columns) - lifted[field])];
        amplitudes = [.. Fields.Select(field => runs.Select(run => run.Norms[field]).FirstOrDefault(norm => norm > 0, 1)), 1];
    }

    /// <summary>Collective. The tolerances are on each field's projection error.</summary>
    public static ReducedBasis Build(TrainingProblem problem, IReadOnlyList<ArchivedRun> runs, double[] tolerances)
    {
        var builder = new BasisBuilder(problem, runs);
        return problem.Settings.Basis == BasisKind.ByField ? builder.ByField(tolerances) : builder.Coupled(tolerances.Min());
    }

    private ReducedBasis ByField(double[] tolerances)
    {
        return Finish([.. Fields.Select(field => Choose(Snapshots(field), tolerances[field]))], null);

        Matrix[] Snapshots(int field) => [.. runs.Select(run => FreeSnapshots(run, field, run.Norms[field]))];
    }

    /// <summary>
    /// The product is weighted by the amplitudes. Each field gets modes that span its part of the coupled ones.
    /// </summary>
    private ReducedBasis Coupled(double tolerance)
    {
        Matrix modes = Choose([.. runs.Select(Snapshots)], tolerance);
        Matrix[] parts = [.. Fields.Select(field => modes.CopyOfColumns(freeSizes[..field].Sum(), freeSizes[field]))];
        Matrix[] free = [.. parts.Select(part => Pod.Of(part).Modes)];
        Matrix[] trial = [.. Fields.Select(field => AfterZeros(lifted[field], parts[field].Dots(free[field])))];
        Matrix[] test = [.. trial.Zip(EquationWeights(), (rows, weight) => rows.Scaled(weight))];
        return Finish(free, new(Matrix.SideBySide(trial), Matrix.SideBySide(test)));

        Matrix Snapshots(ArchivedRun run) =>
            Matrix.SideBySide([.. Fields.Select(field => FreeSnapshots(run, field, amplitudes[field]))]);
    }

    /// <summary>A run's weighted snapshots without their lifted part, relative to this norm.</summary>
    private Matrix FreeSnapshots(ArchivedRun run, int field, double norm)
    {
        int[]? steps = problem.Settings.SnapshotSteps?.Select(step => problem.Grid.ReportedStages[step]).ToArray();
        Matrix weighted =
            ArchivedRun.Weighted(run.States[field], problem.Grid.Times, run.Norms[field], run.Importance?[field], steps);
        return Matrix.Stack(lifted[field] + freeSizes[field], weighted)
            .CopyOfColumns(lifted[field], freeSizes[field])
            .Scaled(norm > 0 ? run.Norms[field] / norm : 0);
    }

    private Matrix Choose(Matrix[] snapshots, double tolerance)
    {
        Pod whole = Pod.Of(Matrix.Stack(snapshots[0].Columns, snapshots));
        spectra.Add((whole.Eigenvalues, Pod.ProjectionErrors(whole.Modes, snapshots)));
        Matrix modes = BasisSelection.Modes(problem.Settings.Compression, snapshots, tolerance);
        return modes.Slice(0, Math.Min(modes.Rows, problem.Settings.MaxModes ?? int.MaxValue));
    }

    /// <summary>A coupled basis adds the three equations, so each is first made an energy.</summary>
    private double[] EquationWeights()
    {
        Point3 anywhere = problem.Ranks.AllGather<Point3>([.. problem.Mesh.Cells.Take(1).Select(batch => batch.Positions[0])])[0];
        double kelvin = problem.Case.Initial.Temperature.Evaluate(problem.Space.First, anywhere);
        return Scaling.EnergyWeights(new CaseInstance(problem.Case, problem.Space.First), kelvin);
    }

    private ReducedBasis Finish(Matrix[] free, CoupledBasis? coupling)
    {
        Matrix initial = Matrix.Identity(problem.Archive.Sets[Field.InitialDisplacement].Count);
        Matrix[] directions = [.. Fields.Select(field => WithLifted(lifted[field], free[field])), initial];
        return new(
            new ModeLayout([.. directions.Select(rows => rows.Rows)], lifted, coupling), directions, amplitudes, [.. spectra]);
    }

    private static Matrix WithLifted(int lifted, Matrix free) =>
        Matrix.Stack(lifted + free.Columns, Matrix.Identity(lifted), AfterZeros(lifted, free));

    private static Matrix AfterZeros(int columns, Matrix rows) => Matrix.SideBySide(new Matrix(rows.Rows, columns), rows);
}

using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Paper;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>Makes a basis from some archived runs: one for each field, or one for all, after the lifted modes.</summary>
internal sealed class BasisBuilder
{
    // The windows' modes are combinations of the global ones, which must therefore be this much more accurate.
    private const double GlobalShare = 0.3;

    private static readonly int[] Fields = [.. Enumerable.Range(0, Field.Count)];

    private readonly TrainingProblem problem;
    private readonly IReadOnlyList<ArchivedRun> runs;
    private readonly int[] lifted, freeSizes;
    private readonly double[] amplitudes;
    private readonly Matrix[] enrichment;
    private readonly List<(double[], double[])> spectra = [];

    private BasisBuilder(TrainingProblem problem, IReadOnlyList<ArchivedRun> runs, Matrix adjoints)
    {
        (this.problem, this.runs, lifted) = (problem, runs, problem.Archive.Lifted);
        Matrix[] added = [adjoints, new(0, 0), new(0, 0)];
        freeSizes = [.. Fields.Select(field =>
            Math.Max(added[field].Columns, runs.Max(run => run.States[field].Columns)) - lifted[field])];
        enrichment = [.. Fields.Select(field =>
            Matrix.Stack(lifted[field] + freeSizes[field], added[field]).CopyOfColumns(lifted[field], freeSizes[field]))];
        amplitudes = [.. Fields.Select(field => runs.Select(run => run.Norms[field]).FirstOrDefault(norm => norm > 0, 1)), 1];
    }

    private int InitialModes => problem.Archive.Sets[Field.InitialDisplacement].Count;

    /// <summary>Collective.</summary>
    /// <param name="problem">Whose settings say how.</param>
    /// <param name="runs">The snapshots.</param>
    /// <param name="tolerances">On each field's projection error.</param>
    /// <param name="adjoints">The <see cref="AdjointModes.Modes"/>, which go before the POD modes of u in every window.</param>
    public static ReducedBasis Build(
        TrainingProblem problem, IReadOnlyList<ArchivedRun> runs, double[] tolerances, Matrix? adjoints = null)
    {
        var builder = new BasisBuilder(problem, runs, adjoints ?? new(0, 0));
        return problem.Settings.Basis == BasisKind.ByField ? builder.ByField(tolerances) : builder.Coupled(tolerances.Min());
    }

    private ReducedBasis ByField(double[] tolerances)
    {
        Func<double, Matrix>[] modesTo = [.. Fields.Select(field => Decompose(freeSizes[field], run => Snapshots(run, field)))];
        Matrix[] pod = [.. Fields.Select(field => modesTo[field](tolerances[field]))];
        int[] windowEnds = new WindowPartition(problem, runs[0]).Ends(pod.Sum(modes => modes.Rows));
        bool isWhole = windowEnds.Length == 2;
        pod = isWhole ? pod : [.. Fields.Select(field => modesTo[field](GlobalShare * tolerances[field]))];
        ReducedBasis global = Finish(
            [.. Fields.Select(field =>
                Matrix.Stack(freeSizes[field], enrichment[field], isWhole ? Limited(pod[field]) : pod[field]))], null);
        return isWhole
            ? global
            : global with { Windows = [.. Local(pod, tolerances, windowEnds).Select(window => WithStart(window, global))] };

        Matrix Snapshots(ArchivedRun run, int field)
        {
            Matrix rows = FreeSnapshots(run, field, run.Norms[field], SnapshotStages(run));
            Dense.AddProduct(-1, rows.Dots(enrichment[field]), enrichment[field], rows);
            return rows;
        }
    }

    /// <summary>The windows share each field's tolerance equally.</summary>
    private WindowBasis[] Local(Matrix[] pod, double[] tolerances, int[] windowEnds)
    {
        (int Start, int End)[] windows = [.. windowEnds.Zip(windowEnds[1..])];
        int[][] endsByRun = [.. runs.Select(run => problem.WindowEnds(run.Parameters, run.Grid, windowEnds))];
        LocalBasis.Stages[][] stages = [.. windows.Select((window, index) => runs.Zip(endsByRun, (run, ends) =>
            StagesOf(run, ends[index], ends[index + 1], PhaseOf(window.End))).ToArray())];
        Matrix[][] modes =
            [.. Fields.Select(field => InWindows(field, pod[field], tolerances[field] / Math.Sqrt(windows.Length), stages))];
        return [.. windows.Select((window, index) =>
        {
            Matrix[] directions =
                [.. Fields.Select(field => AfterIdentity(lifted[field] + enrichment[field].Rows, modes[field][index]))];
            var layout = new ModeLayout([.. directions.Select(rows => rows.Rows), InitialModes], lifted, null);
            return new WindowBasis(window.Start, window.End, layout, directions);
        })];
    }

    /// <summary>One field's modes in each window, as combinations of its global ones.</summary>
    private Matrix[] InWindows(int field, Matrix global, double tolerance, LocalBasis.Stages[][] windows)
    {
        var snapshots = new SharedSnapshots(runs.Count, global.Rows, run => Matrix.Stack(
            global.Rows, new Matrix(1, 0), FreeSnapshots(runs[run], field, runs[run].Norms[field], null).Dots(global)));
        return Array.ConvertAll(windows, stages => Limited(LocalBasis.Of(snapshots, stages, tolerance)));
    }

    private LocalBasis.Stages StagesOf(ArchivedRun run, int start, int end, int phase)
    {
        Phases phases = problem.Case.Phases.For(run.Parameters);
        int perStep = run.Grid.Scheme.StageCount;
        return new(
            start * perStep, end * perStep,
            [.. Enumerable.Range(0, run.Grid.Times.Length).Where(stage => phases.At(run.Grid.Times[stage]) == phase)]);
    }

    private int[]? SnapshotStages(ArchivedRun run) =>
        problem.SnapshotSteps(run.Grid)?.Select(step => step * run.Grid.Scheme.StageCount).ToArray();

    private int PhaseOf(int step) => problem.Case.Phases.At(problem.Grid.Steps[step]);

    private WindowBasis WithStart(WindowBasis window, ReducedBasis global)
    {
        int phase = PhaseOf(window.End);
        return window.Start == 0 || PhaseOf(window.Start) == phase ? window : window with
        {
            AcrossPhases = [.. Fields.Select(field =>
            {
                OrthonormalSet set = problem.Archive.Sets[field];
                Matrix local = window.Directions[field].Times(global.Directions[field]);
                foreach (int mode in Enumerable.Range(0, lifted[field]).Where(mode => set.Phases[mode] != phase))
                    local[mode].Clear();
                return set.ProductsAcross(local, phase).Dots(global.Directions[field]);
            })],
        };
    }

    /// <summary>
    /// The product is weighted by the amplitudes. Each field gets modes that span its part of the coupled ones.
    /// </summary>
    private ReducedBasis Coupled(double tolerance)
    {
        Matrix modes = Limited(Decompose(freeSizes.Sum(), Snapshots)(tolerance));
        Matrix[] parts = [.. Fields.Select(field => modes.CopyOfColumns(freeSizes[..field].Sum(), freeSizes[field]))];
        Matrix[] free = [.. parts.Select(part => Pod.Of(part).Modes)];
        Matrix[] trial = [.. Fields.Select(field => AfterZeros(lifted[field], parts[field].Dots(free[field])))];
        Matrix[] test = [.. trial.Zip(EquationWeights(), (rows, weight) => rows.Scaled(weight))];
        return Finish(free, new(Matrix.SideBySide(trial), Matrix.SideBySide(test)));

        Matrix Snapshots(ArchivedRun run) =>
            Matrix.SideBySide([.. Fields.Select(field => FreeSnapshots(run, field, amplitudes[field], SnapshotStages(run)))]);
    }

    /// <summary>A run's weighted snapshots without their lifted part, relative to this norm.</summary>
    private Matrix FreeSnapshots(ArchivedRun run, int field, double norm, int[]? steps)
    {
        Matrix weighted =
            ArchivedRun.Weighted(run.States[field], run.Grid.Times, run.Norms[field], run.Importance?[field], steps);
        return Matrix.Stack(lifted[field] + freeSizes[field], weighted)
            .CopyOfColumns(lifted[field], freeSizes[field])
            .Scaled(norm > 0 ? run.Norms[field] / norm : 0);
    }

    /// <summary>Notes the spectrum, and gives the modes that any tolerance needs.</summary>
    private Func<double, Matrix> Decompose(int columns, Func<ArchivedRun, Matrix> snapshots)
    {
        var (whole, errors) = new SharedSnapshots(runs.Count, columns, run => snapshots(runs[run])).Decompose();
        spectra.Add((whole.Eigenvalues, errors));
        return tolerance => problem.Settings.Compression == Compression.Pod
            ? whole.Within(errors, tolerance).Modes
            : BasisSelection.Modes(problem.Settings.Compression, [.. runs.Select(snapshots)], tolerance);
    }

    private Matrix Limited(Matrix modes) => modes.Slice(0, Math.Min(modes.Rows, problem.Settings.MaxModes ?? int.MaxValue));

    /// <summary>A coupled basis adds the three equations, so each is first made an energy.</summary>
    private double[] EquationWeights()
    {
        Point3 anywhere = problem.Ranks.AllGather<Point3>([.. problem.Mesh.Cells.Take(1).Select(batch => batch.Positions[0])])[0];
        double kelvin = problem.Case.Initial.Temperature.Evaluate(problem.Space.First, anywhere);
        return Scaling.EnergyWeights(new CaseInstance(problem.Case, problem.Space.First), kelvin);
    }

    private ReducedBasis Finish(Matrix[] free, CoupledBasis? coupling)
    {
        Matrix[] modes = [.. Fields.Select(field => AfterIdentity(lifted[field], free[field]))];
        var layout = new ModeLayout([.. modes.Select(rows => rows.Rows), InitialModes], lifted, coupling);
        return new(
            layout, [.. modes, Matrix.Identity(InitialModes)], amplitudes, [.. spectra],
            [WindowBasis.Whole(layout, problem.Grid)], problem);
    }

    private static Matrix AfterIdentity(int kept, Matrix others) =>
        Matrix.Stack(kept + others.Columns, Matrix.Identity(kept), AfterZeros(kept, others));

    private static Matrix AfterZeros(int columns, Matrix rows) => Matrix.SideBySide(new Matrix(rows.Rows, columns), rows);
}

using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Quadrature;

/// <summary>Makes the hyper-reduced Galerkin equations for a basis, window by window. All is collective.</summary>
internal sealed class GalerkinBuilder
{
    // The first rule only has to lead the trajectories to about the right place.
    private const double FirstRuleSlack = 4;

    // With this many full solves, the rules need no reduced runs beside them.
    private const int EnoughRuns = 20;

    // Rows for each mode. A rule with over this many points for each row begins to fit their random projection, and is
    // made again with many.
    private const int FewRows = 8, ManyRows = 24;
    private const double MostPointsPerRow = 0.33;

    private readonly TrainingProblem problem;
    private readonly Projection? equilibrium;
    private readonly ReducedBasis basis;
    private readonly Matrix[] modes;
    private readonly double[][]? importance;
    private readonly ProbeSensitivities probes;
    private readonly IProgressSink progress;

    private GalerkinBuilder(
        TrainingProblem problem, Projection? equilibrium, ReducedBasis basis, IReadOnlyList<ArchivedRun> runs,
        IProgressSink progress)
    {
        this.progress = progress;
        (this.problem, this.equilibrium, this.basis, importance) = (problem, equilibrium, basis, MeanImportance(runs));
        modes = basis.Nodal(problem.Archive);
        probes = ProbeSensitivities.Of(problem, modes, runs);
    }

    private TrainingSettings Settings => problem.Settings;

    /// <summary>
    /// The rules are fitted to the projections of the full solves and, while those are few, of reduced runs at other
    /// parameters. The runs come from an earlier model, or else from one with a rough first rule.
    /// </summary>
    public static TrainedModel Build(
        TrainingProblem problem, Projection? equilibrium, ReducedBasis basis, IReadOnlyList<ArchivedRun> runs, double tolerance,
        TrainedModel? earlier = null, IProgressSink? progress = null)
    {
        var builder = new GalerkinBuilder(problem, equilibrium, basis, runs, progress ?? NoProgress.Instance);
        List<Trajectory> trajectories = [.. runs.Select(run => builder.Projected(run.Parameters, run.Grid, run.States))];
        int wanted = problem.Settings.QuadratureSamples ?? EnoughRuns - runs.Count;
        List<double[]> others = problem.Space.Spread(Math.Max(0, wanted), runs.Select(run => run.Parameters));
        if (others.Count > 0 && problem.Settings.Quadrature != QuadratureKind.Full)
        {
            earlier ??= builder.Fit(trajectories, FirstRuleSlack * tolerance, thinPoints: false);
            trajectories.AddRange(SharedRun.Trajectories(earlier.Model, others, problem.Ranks)
                .Select(run => builder.Projected(run.Parameters, run.Grid, earlier.Basis.InArchive(run.States))));
        }
        return builder.Fit(trajectories, tolerance, problem.Settings.Quadrature == QuadratureKind.Points);
    }

    /// <summary>The root mean square over the runs, since a peak comes at other times for other parameters.</summary>
    private static double[][]? MeanImportance(IReadOnlyList<ArchivedRun> runs) => runs[0].Importance?.Select((ofField, field) =>
        ofField.Select((_, stage) =>
            Math.Sqrt(runs.Average(run => Math.Pow(run.Importance![field][stage], 2)))).ToArray()).ToArray();

    private Trajectory Projected(double[] parameters, TimeGrid grid, Matrix[] states) =>
        basis.Project(new(problem.Case, parameters), grid, states, equilibrium);

    private TrainedModel Fit(List<Trajectory> runs, double tolerance, bool thinPoints)
    {
        using IProgressTask task = progress.Begin($"Fitting quadrature rules to {runs.Count} runs", basis.Windows.Length);
        var random = new Random(Settings.Seed);
        WeightedRun[] weighted = [.. runs.Select(run =>
            WeightedRun.Of(run, problem.Case, basis.Layout, problem.Mesh.Strains, importance))];
        List<TimeWindow> windows = [];
        List<EmpiricalRule> rules = [];
        SweptStates? states = null;
        int rowsPerMode = FewRows;
        var instance = new CaseInstance(problem.Case, problem.Space.First);
        foreach (var (index, window) in basis.Windows.Index())
        {
            Matrix[] local = window.Combine(modes);
            ProjectedOperator[] regions =
                problem.Integrals.Of(local, phase: problem.Case.Phases.At(problem.Grid.Steps[window.End]));
            ProjectedOperator[] linear = Settings is { LinearTerms: LinearTerms.Exact, Quadrature: not QuadratureKind.Full }
                ? ExactIntegrals.OfLinearTerms(regions, instance)
                : [];
            SweptStates? before = states;
            states = window == basis.Windows[^1] ? null : new([.. problem.Mesh.Batches.Select(_ => new Matrix[runs.Count])]);
            var quadrature = new EmpiricalQuadrature(problem.Mesh, local, null, linear)
            {
                StoredModes = modes,
                Before = before,
                After = states,
            };
            EmpiricalRule rule = Settings.Quadrature == QuadratureKind.Full ? quadrature.Full() : Rule();
            PointTable[] points = [.. rule.Points.Select(table => table with
            {
                HasExactStress = linear.Any(region => region.Term == table.Term) && instance.HasLinearStress(table.Term),
            })];
            var equations = new Projection(window.Layout.OfState, points, [], problem.Loads(local), problem.Mesh.Strains);
            ProjectedOperator[] corrections =
                ExactIntegrals.Corrections(linear, [.. equations.ToBatches().Select(batch => batch.In(window))]);
            windows.Add(new(basis.Windows[..(index + 1)], equations with { Corrections = corrections }));
            rules.Add(rule);
            task.Advance(windows.Count);

            EmpiricalRule Rule()
            {
                ProbeSensitivities inWindow = probes.In(window);
                for (; ; rowsPerMode = ManyRows)
                {
                    var rows = new StateErrorRows(
                        window, regions, weighted, inWindow, problem.SnapshotSteps, random, rowsPerMode);
                    EmpiricalRule fitted = quadrature.Fit(rows, tolerance / Math.Sqrt(basis.Windows.Length), thinPoints);
                    if (rowsPerMode == ManyRows || fitted.Points.Sum(table => table.Count) <= MostPointsPerRow * rows.Count)
                        return fitted;
                }
            }
        }
        var model = new ReducedModel
        {
            Case = problem.Case,
            Grid = problem.Grid,
            Plan = problem.Case.Timeline.Moves ? problem.Plan : null,
            Dimension = problem.Mesh.Part.Dimension,
            Tolerance = problem.Tolerance,
            Layout = basis.Layout,
            Windows = windows,
            Lifting = [.. problem.Archive.Lifting.Select(each =>
                each with { Patterns = each.Patterns.Scaled(1 / basis.Amplitudes[each.Load.Field]) })],
            Equilibrium = equilibrium,
        };
        return new(model, basis, [.. rules.SelectMany(rule => rule.Cells).Distinct().Order()], rules.Max(rule => rule.Stop));
    }
}

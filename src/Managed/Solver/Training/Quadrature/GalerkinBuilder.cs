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

    // Rows for each mode. A rule with over this many points for each row begins to fit their random projection, and is
    // made again with more.
    private const int FewRows = 8, ManyRows = 24;
    private const double MostPointsPerRow = 0.33;

    // Singles leave errors of about 1e-6 in the columns of a rule's matrix, which a rule of this tolerance does not notice.
    private const double LeastToleranceOfSingles = 2e-5;

    private readonly TrainingProblem problem;
    private readonly Projection? equilibrium;
    private readonly ReducedBasis basis;
    private readonly Matrix[] modes;
    private readonly ProbeSensitivities probes;
    private readonly IProgressSink progress;

    private GalerkinBuilder(
        TrainingProblem problem, Projection? equilibrium, ReducedBasis basis, IReadOnlyList<ArchivedRun> runs,
        IProgressSink progress)
    {
        (this.problem, this.equilibrium, this.basis, this.progress) = (problem, equilibrium, basis, progress);
        modes = basis.Nodal(problem.Archive);
        probes = ProbeSensitivities.Of(problem, modes, runs);
    }

    private TrainingSettings Settings => problem.Settings;

    /// <summary>
    /// The rules are fitted to the projections of the full solves and, if the settings ask for them, of reduced runs at
    /// other parameters. Those come from a model with a rough first rule.
    /// </summary>
    public static TrainedModel Build(
        TrainingProblem problem, Projection? equilibrium, ReducedBasis basis, IReadOnlyList<ArchivedRun> runs, double tolerance,
        IProgressSink? progress = null)
    {
        var builder = new GalerkinBuilder(problem, equilibrium, basis, runs, progress ?? NoProgress.Instance);
        List<WeightedRun> trajectories =
            [.. runs.Select(run => builder.Projected(run.Parameters, run.Grid, run.States, run.Importance))];
        List<double[]> others = problem.Space.Spread(problem.Settings.QuadratureSamples ?? 0, runs.Select(run => run.Parameters));
        if (others.Count > 0 && problem.Settings.Quadrature != QuadratureKind.Full)
        {
            TrainedModel earlier = builder.Fit(trajectories, FirstRuleSlack * tolerance, thinPoints: false);
            trajectories.AddRange(SharedRun.Trajectories(earlier.Model, others, problem.Ranks)
                .Select(run => builder.Projected(run.Parameters, run.Grid, earlier.Basis.InArchive(run.States), null)));
        }
        return builder.Fit(trajectories, tolerance, problem.Settings.Quadrature == QuadratureKind.Points);
    }

    /// <summary>The same model with its <see cref="TrainedModel.FinerRules"/>.</summary>
    public static ReducedModel WithFinerRules(TrainedModel trained)
    {
        WindowBasis[] bases = trained.Basis.Windows;
        return trained.Model with
        {
            Windows = [.. trained.Model.Windows.Zip(trained.FinerRules!).Select((each, index) =>
            {
                Projection equations = each.First.Equations;
                ProjectedOperator[] exact = ExactIntegrals.Add(1, equations.Corrections, LocalBatches(equations, bases[index]));
                return new TimeWindow(
                    bases[..(index + 1)], WithRule(equations, each.Second(), exact, bases[index], trained.Basis.Problem));
            })],
        };
    }

    /// <summary>Some equations with other points, and with what those miss of the linear terms.</summary>
    private static Projection WithRule(
        Projection equations, IReadOnlyList<PointTable> rule, ProjectedOperator[] linear, WindowBasis window,
        TrainingProblem problem)
    {
        var instance = new CaseInstance(problem.Case, problem.Space.First);
        PointTable[] points = [.. rule.Select(table => table with
        {
            HasExactStress = linear.Any(region => region.Term == table.Term) && instance.HasLinearStress(table.Term),
        })];
        equations = equations with { Points = points };
        return equations with { Corrections = ExactIntegrals.Add(-1, linear, LocalBatches(equations, window)) };
    }

    private static ModalBatch[] LocalBatches(Projection equations, WindowBasis window) =>
        [.. equations.ToBatches().Select(batch => batch.In(window))];

    private WeightedRun Projected(double[] parameters, TimeGrid grid, Matrix[] states, double[][]? importance) =>
        WeightedRun.Of(
            basis.Project(parameters, grid, states, equilibrium), problem.Case, basis.Layout, basis.WindowsOf(parameters, grid),
            problem.Mesh.Strains, importance) with
        { SnapshotSteps = problem.SnapshotSteps(grid) };

    private TrainedModel Fit(List<WeightedRun> runs, double tolerance, bool thinPoints)
    {
        using IProgressTask task = progress.Begin($"Fitting quadrature rules to {runs.Count} runs", basis.Windows.Length);
        var random = new Random(Settings.Seed);
        List<TimeWindow> windows = [];
        List<EmpiricalRule> rules = [];
        SweptStates? states = null;
        int rowsPerMode = FewRows;
        foreach (var (index, window) in basis.Windows.Index())
        {
            Matrix[] local = window.Combine(modes);
            ProjectedOperator[] regions =
                problem.Integrals.Of(local, phase: problem.Case.Phases.At(problem.Grid.Steps[window.End]));
            ProjectedOperator[] linear = Settings is { LinearTerms: LinearTerms.Exact, Quadrature: not QuadratureKind.Full }
                ? ExactIntegrals.OfLinearTerms(regions, problem)
                : [];
            SweptStates? before = states;
            states = window == basis.Windows[^1] ? null : new([.. problem.Mesh.Batches.Select(_ => new Matrix[runs.Count])]);
            var quadrature = new EmpiricalQuadrature(problem.Mesh, local, null, linear)
            {
                StoredModes = modes,
                Before = before,
                After = states,

                // The paper's tolerance keeps its meaning.
                AllowsForSketch = Settings.QuadratureTolerance is null,
            };
            EmpiricalRule rule = Settings.Quadrature == QuadratureKind.Full ? quadrature.Full() : Rule();
            var equations = new Projection(window.Layout.OfState, [], [], problem.Loads(local), problem.Mesh.Strains);
            windows.Add(new(basis.Windows[..(index + 1)], WithRule(equations, rule.Points, linear, window, problem)));
            rules.Add(rule);
            task.Advance(windows.Count);

            EmpiricalRule Rule()
            {
                ProbeSensitivities inWindow = probes.In(window);
                for (; ; rowsPerMode = Math.Min(rowsPerMode + FewRows, ManyRows))
                {
                    IQuadratureRows rows = tolerance >= LeastToleranceOfSingles
                        ? new StateErrorRows<float>(index, regions, runs, inWindow, random, rowsPerMode)
                        : new StateErrorRows<double>(index, regions, runs, inWindow, random, rowsPerMode);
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
        return new(model, basis, [.. rules.SelectMany(rule => rule.Cells).Distinct().Order()], rules.Max(rule => rule.Stop))
        {
            FinerRules = rules[0].Finer is null ? null : [.. rules.Select(rule => rule.Finer!)],
        };
    }
}

using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Quadrature;

/// <summary>Makes the hyper-reduced Galerkin equations for a basis.</summary>
internal static class GalerkinBuilder
{
    // The first rule only has to lead the trajectories to about the right place.
    private const double FirstRuleSlack = 4;

    /// <summary>
    /// Collective. A first rule is fitted to the projections of the full solves. The model on that rule then gives
    /// trajectories at other parameters, and the final rule is fitted to all.
    /// </summary>
    public static TrainedModel Build(
        TrainingProblem problem, Projection? equilibrium, ReducedBasis basis, IReadOnlyList<ArchivedRun> runs, double tolerance,
        bool isDraft = false)
    {
        TrainingSettings settings = problem.Settings;
        Matrix[] modes = basis.Nodal(problem.Archive);
        ProjectedOperator[] regions = problem.Integrals.Of(modes);
        ProjectedOperator[] linearRegions = settings is { LinearTerms: LinearTerms.Exact, Quadrature: not QuadratureKind.Full }
            ? ExactIntegrals.OfAutonomousTerms(regions, problem.Case)
            : [];
        var model = new ReducedModel
        {
            Case = problem.Case,
            Grid = problem.Grid,
            Dimension = problem.Mesh.Part.Dimension,
            Tolerance = problem.Tolerance,
            Layout = basis.Layout,
            Regions = regions,
            Equations = new Projection(basis.Layout.OfState, [], linearRegions, problem.Loads(modes), problem.Mesh.Strains),
            Lifting = [.. problem.Archive.Lifting.Select(each =>
                each with { Patterns = each.Patterns.Scaled(1 / basis.Amplitudes[each.Load.Field]) })],
            Equilibrium = equilibrium,
        };
        var quadrature = new EmpiricalQuadrature(problem.Mesh, modes, null, linearRegions);
        if (settings.Quadrature == QuadratureKind.Full)
            return With(quadrature.Full());

        var random = new Random(settings.Seed);
        List<double[]> others =
            problem.Space.Spread(settings.QuadratureSamples / (isDraft ? 3 : 1), runs.Select(run => run.Parameters));
        double[][]? importance = MeanImportance(runs);
        quadrature.Require(new StateErrorRows(model, runs.Select(Projected), importance, random, isAlone: others.Count == 0));
        if (others.Count > 0)
        {
            ReducedModel first = With(quadrature.Fit(FirstRuleSlack * tolerance, thinPoints: false)).Model;
            Trajectory[] trajectories = SharedRun.Trajectories(first, others, problem.Ranks);
            quadrature.Require(new StateErrorRows(model, trajectories, importance, random));
        }
        return With(quadrature.Fit(tolerance, settings.Quadrature == QuadratureKind.Points && !isDraft));

        Trajectory Projected(ArchivedRun run) => new(
            run.Parameters, basis.Project(run), Predictor.InitialDisplacement(model, new(problem.Case, run.Parameters)));

        TrainedModel With(EmpiricalRule rule)
        {
            ProjectedOperator[] corrections = ExactIntegrals.Corrections(linearRegions, rule.Points, model.Strains);
            var equations = new Projection(basis.Layout.OfState, rule.Points, corrections, model.Equations.Loads, model.Strains);
            return new(model with { Equations = equations }, basis, rule, []);
        }
    }

    /// <summary>The root mean square over the runs, since a peak comes at other times for other parameters.</summary>
    private static double[][]? MeanImportance(IReadOnlyList<ArchivedRun> runs) => runs[0].Importance?.Select((ofField, field) =>
        ofField.Select((_, stage) =>
            Math.Sqrt(runs.Average(run => Math.Pow(run.Importance![field][stage], 2)))).ToArray()).ToArray();
}

using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>Reduces the preliminary elastic solve. It is linear, so it needs a basis but no quadrature rule.</summary>
internal static class InitialStressTraining
{
    private const int MostSolves = 80, SolvesWithNothingNew = 4, SamplesOfRule = 40;

    // Of the accuracy of the modes, what sampling a stiffness may cost, summed over the samples.
    private const double ShareOfRule = 0.1;

    /// <summary>
    /// Collective. Solves at ever more parameters until a few in a row add nothing. Null if there is no such problem.
    /// </summary>
    public static Projection? Train(TrainingProblem problem, FullOrderModel model)
    {
        if (problem.Case.Initial.Stress is not null)
            return null;
        OrthonormalSet set = problem.Archive.Sets[Field.InitialDisplacement];

        // The initial stress is read at single points, and is often larger than its change.
        double accuracy = Math.Max(1e-8, 0.03 * problem.Tolerance / problem.Spaces.Grading);
        int withNothingNew = 0;
        foreach (double[] parameters in Parameters(problem))
        {
            int before = set.Count;
            using var moved = new MovedModel(model, parameters);
            moved.Model.StartOnSteps(parameters, problem.GridAt(parameters).Steps);
            set.Absorb(moved.Model.InitialDisplacement, accuracy);
            withNothingNew = set.Count > before ? 0 : withNothingNew + 1;
            if (withNothingNew == SolvesWithNothingNew)
                break;
        }
        if (set.Count == 0)
            return null;
        var first = new CaseInstance(problem.Case, problem.Space.First);
        Matrix none = new(0, 0);
        Matrix[] modes = [set.Expand(Matrix.Identity(set.Count)), none, none];
        ProjectedOperator[] regions = Array.FindAll(
            problem.Integrals.Of(modes), region => first.Law(region.Term).Declaration.Fields.Contains(Field.Displacement)
                && problem.Case.Terms[region.Term].Period.Contains(0));
        int[] varying = [.. regions.Select(region => region.Term).Where(term => problem.Case.Materials[term].StiffnessVaries)];
        var uniform = new Projection(
            [set.Count, 0, 0], [], Array.FindAll(regions, region => !varying.Contains(region.Term)),
            problem.Loads(modes, LoadRole.InitialLoad), problem.Mesh.Strains);
        return varying.Length == 0 ? uniform : uniform with
        {
            Points = EquilibriumRule.Fit(
                problem.Mesh, varying, modes[0], uniform, [.. Parameters(problem).Take(SamplesOfRule)], ShareOfRule * accuracy),
        };
    }

    /// <summary>
    /// Corners alone would soon repeat the few parameters that matter here, so they take turns with inner points.
    /// </summary>
    private static IEnumerable<double[]> Parameters(TrainingProblem problem)
    {
        ParameterSpace space = problem.Space;
        List<double[]> corners = space.Spread(MostSolves / 2);
        List<double[]> inside = space.Varies ? space.Samples.Inside(MostSolves / 2, new Random(problem.Settings.Seed)) : [];
        return inside.SelectMany((point, index) => corners.Skip(index).Take(1).Prepend(point)).Prepend(space.First);
    }
}

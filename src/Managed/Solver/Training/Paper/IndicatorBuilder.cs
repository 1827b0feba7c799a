using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Paper;

/// <summary>
/// The paper's hyper-reduced time-averaged indicator, field by field: an empirical test space from the Riesz
/// representers of the averaged residuals at some parameters, and a quadrature rule of its own.
/// </summary>
internal static class IndicatorBuilder
{
    // An indicator need only be right to a factor, and every test mode and point is paid for in each prediction.
    private const double TestSpaceTolerance = 0.3, RuleTolerance = 0.3;
    private const double RieszTolerance = 1e-2;
    private const int MostTestModes = 8, Samples = 12;

    /// <summary>Collective.</summary>
    public static TrainedModel AddTo(TrainedModel trained, TrainingProblem problem, IReadOnlyList<double[]> solved)
    {
        ReducedModel model = trained.Model;
        TrainingSettings settings = problem.Settings;
        int samples = settings.QuadratureSamples ?? Samples;
        List<double[]> parameters = [.. solved, .. problem.Space.Spread(samples, solved)];
        parameters.AddRange(problem.Space.Candidates.TakeLast(samples / 2).Except(parameters));
        SweptRun[] runs =
            [.. SharedRun.Trajectories(model, parameters, problem.Ranks).Select(each => AverageResiduals.Averaged(model, each))];
        if (runs.Length == 0)
            return trained;

        Matrix[] trial = trained.Basis.Nodal(problem.Archive);
        FieldVector[] residuals = AverageResiduals.Of(problem.Mesh, trial, runs);
        (Matrix Modes, double[] DualNorms)[] spaces =
            [.. trained.Basis.Amplitudes.Take(Field.Count).Select((size, field) => TestSpace(problem, field, residuals, size))];
        Matrix[] test = [.. spaces.Select(space => space.Modes)];
        int[] testModes = [.. test.Select(modes => modes.Rows)];
        ProjectedOperator[] linearRegions = settings.LinearTerms == LinearTerms.Exact
            ? ExactIntegrals.OfLinearTerms(problem.Integrals.Of(trial, test), problem)
            : [];

        var rows = new Rows(runs, [.. spaces.SelectMany(space => Enumerable.Repeat(space.DualNorms, space.Modes.Rows))]);
        EmpiricalRule rule = new EmpiricalQuadrature(problem.Mesh, trial, test, linearRegions)
            .Fit(rows, RuleTolerance, settings.Quadrature != QuadratureKind.Elements);
        var residual = new Projection(testModes, rule.Points, [], problem.Loads(test), model.Strains);
        residual = residual with { Corrections = ExactIntegrals.Add(-1, linearRegions, residual.ToBatches()) };
        var indicator = new ResidualIndicator(residual, problem.Integrals.Of(trial));
        return trained with { Model = model with { Indicator = indicator }, IndicatorCells = rule.Cells };
    }

    /// <summary>The test modes have the norm of the field's trial modes, and the dual norms are measured against that.</summary>
    private static (Matrix Modes, double[] DualNorms) TestSpace(
        TrainingProblem problem, int field, FieldVector[] residuals, double amplitude)
    {
        var set = new OrthonormalSet(problem.Spaces, field);
        RieszSolver riesz = problem.Spaces.Riesz(field);
        List<double[]> absorbed = [.. residuals.Select(each => set.Absorb(riesz.Solve(each[field], RieszTolerance), 1e-3))];
        Matrix representers = Matrix.FromRows(set.Count, absorbed);
        double[] norms = [.. absorbed.Select(coefficients => Dense.Norm(coefficients))];
        for (int run = 0; run < norms.Length; run++)
            Dense.Scale(norms[run] > 0 ? 1 / norms[run] : 0, representers[run]);
        Pod pod = Pod.Of(representers).Truncated([representers], TestSpaceTolerance * Math.Sqrt(norms.Length));
        return (set.Expand(pod.Leading(MostTestModes).Modes.Scaled(amplitude)), [.. norms.Select(norm => amplitude * norm)]);
    }

    /// <summary>A row for each run and test mode, relative to the dual norm of that run's residual in the mode's field.</summary>
    private sealed class Rows(SweptRun[] runs, double[][] dualNormsByMode) : IQuadratureRows
    {
        public int Count { get; } = Lanes.RoundUp(runs.Length * dualNormsByMode.Length + 1) - 1;

        public IReadOnlyList<SweptRun> Runs => runs;

        public void Add(int run, int sum, Matrix residuals, Matrix columns)
        {
            for (int mode = 0; mode < dualNormsByMode.Length; mode++)
            {
                if (dualNormsByMode[mode][run] is > 0 and var norm)
                    Dense.AddScaled(1 / norm, residuals[mode], columns[run * dualNormsByMode.Length + mode]);
            }
        }
    }
}

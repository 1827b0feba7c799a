using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Training.Paper;

/// <summary>
/// The paper's two residual indicators on the whole mesh, scaled as the hyper-reduced one is. Every method is collective.
/// </summary>
internal sealed class ExactIndicators(TrainingProblem problem, TrainedModel trained)
{
    private const double RieszTolerance = 1e-3;

    private readonly Matrix[] modes = trained.Basis.Nodal(problem.Archive);

    /// <summary>Each field's indicator at each of some parameters; NaN where the model fails.</summary>
    public double[][] At(IndicatorKind kind, IReadOnlyList<double[]> parameters) =>
    [
        .. SharedRun.At(trained.Model, parameters, problem.Ranks)
            .Select(run => run.Trajectory is null ? run.Indicators : Of(kind, run.Trajectory)),
    ];

    /// <summary>Likewise for one run.</summary>
    public double[] Of(IndicatorKind kind, Trajectory trajectory)
    {
        ReducedModel model = trained.Model;
        SweptRun run = AverageResiduals.Averaged(model, trajectory);
        double[] squared = kind == IndicatorKind.L2Residual
            ? MeanSquaredDualNorms(run)
            : SquaredDualNorms(AverageResiduals.Of(problem.Mesh, modes, [run])[0]);
        int[] counts = model.Layout.OfState;
        return ResidualScale.Relative([.. squared.Select((value, field) => trained.Basis.Amplitudes[field] * Math.Sqrt(value))],
            trajectory, new LinearOperator(counts).Assemble(model.Indicator!.Regions, run.Tangents), counts);
    }

    private double[] MeanSquaredDualNorms(SweptRun run)
    {
        double[] times = run.Grid.Times, mean = new double[Field.Count];
        var replay = new FieldReplay(problem.Mesh.Part, modes, run.Trajectory);
        var equations = new StageEquations(problem.Mesh);
        equations.Start(run.Tangents.Instance, replay.InitialDisplacement());
        for (int stage = 1; stage < times.Length; stage++)
        {
            equations.BeginStage(run.Grid.Stages[stage]);
            equations.Evaluate(replay.StateAt(stage));
            equations.Points.Commit();
            Dense.AddScaled((times[stage] - times[stage - 1]) / times[^1], SquaredDualNorms(equations.Residual), mean);
        }
        return mean;
    }

    private double[] SquaredDualNorms(FieldVector residual) => [.. Enumerable.Range(0, Field.Count).Select(field =>
    {
        double[] representer = problem.Spaces.Riesz(field).Solve(residual[field], RieszTolerance);
        return Math.Abs(problem.Ranks.Sum(Dense.Dot(representer, residual[field][..representer.Length])));
    })];
}

using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced.Online;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The paper's indicator: a run's residual, averaged over time, against an empirical test space.</summary>
/// <param name="Residual">Its trial modes are the global ones.</param>
/// <param name="Regions">The exact integrals of those, for each term.</param>
internal sealed record ResidualIndicator(Projection Residual, IReadOnlyList<ProjectedOperator> Regions)
{
    private ProjectionTables<double>? tables;

    /// <summary>For one thread: gives each field's indicator of a run.</summary>
    public Func<Trajectory, InitialTangents, double[]> Evaluator(int[] modes, CaseDefinition definition)
    {
        var residual = new ProjectedResidual<double>(tables ??= new(Residual, modes, definition, []), new());
        var linear = new LinearOperator(modes);
        var average = new FieldVector(Residual.TestModes);
        return (trajectory, tangents) =>
        {
            TimeGrid grid = trajectory.Grid;
            average.Clear();
            foreach (var (stage, ofStage) in residual.Along(trajectory, tangents))
            {
                var (step, index) = grid.Locate(stage);
                double shareOfRun = (grid.Steps[step] - grid.Steps[step - 1]) / grid.Steps[^1];
                for (int field = 0; field < Field.Count; field++)
                {
                    double share = shareOfRun * grid.Scheme.ShareOfStep(index, Field.Evolves(field));
                    Dense.AddScaled(share, ofStage[field], average[field]);
                }
            }
            double[] dualNorms = [.. Enumerable.Range(0, Field.Count).Select(field => Dense.Norm(average[field]))];
            return ResidualScale.Relative(dualNorms, trajectory, linear.Assemble(Regions, tangents), modes);
        };
    }
}

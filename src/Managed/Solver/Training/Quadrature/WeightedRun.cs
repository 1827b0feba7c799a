using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Quadrature;

/// <summary>A run in the global modes that quadrature rules are fitted to.</summary>
/// <param name="Trajectory">Its states.</param>
/// <param name="Tangents">Of its parameters.</param>
/// <param name="Weights">For each field, the <see cref="ArchivedRun.StepWeights"/>.</param>
/// <param name="Windows">With the steps that they have in this run.</param>
internal sealed record WeightedRun(Trajectory Trajectory, InitialTangents Tangents, double[][] Weights, WindowBasis[] Windows)
{
    /// <summary>The steps at which long steps end; null leaves the choice.</summary>
    public int[]? SnapshotSteps { get; init; }

    public static WeightedRun Of(
        Trajectory run, CaseDefinition definition, ModeLayout layout, WindowBasis[] windows, StrainSet strains,
        double[][]? importance)
    {
        double[] times = run.Grid.Times, norms = run.Norms(layout.OfState);
        double[][] weights = [.. layout.ByField(run.States)
            .Select((states, field) => ArchivedRun.StepWeights(states, times, norms[field], importance?[field]))];
        return new(run, new(new(definition, run.Parameters), strains), weights, windows);
    }
}

using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Quadrature;

/// <summary>A weighted sum of the residuals of consecutive steps along one trajectory.</summary>
internal sealed class StepSum
{
    private readonly (double Static, double Evolving)[] weights;

    private StepSum(
        Trajectory trajectory, int[] modes, int firstStep, int lastStep,
        Func<int, (double Static, double Evolving)> weightsOfStep)
    {
        (TimeGrid grid, TimeScheme scheme) = (trajectory.Grid, trajectory.Grid.Scheme);
        (First, Last) = ((firstStep - 1) * scheme.StageCount + 1, lastStep * scheme.StageCount);
        (InEquilibrium, InStorage, InFlux) = (new(modes), new(modes), new(modes));
        weights = new (double, double)[Last - First + 1];
        for (int stage = First; stage <= Last; stage++)
        {
            var (step, index) = grid.Locate(stage);
            var (ofStatic, ofEvolving) = weights[stage - First] = (
                weightsOfStep(step).Static * scheme.ShareOfStep(index, isBalance: false),
                weightsOfStep(step).Evolving * scheme.ShareOfStep(index, isBalance: true));
            Dense.AddScaled(ofStatic, trajectory.States[stage], InEquilibrium.Values);
            Dense.AddScaled(ofEvolving * grid.Stages[stage].Weight, trajectory.States[stage], InFlux.Values);
        }
        for (int step = firstStep; step <= lastStep; step++)
        {
            Dense.AddScaled(weightsOfStep(step).Evolving, trajectory.States[step * scheme.StageCount], InStorage.Values);
            Dense.AddScaled(-weightsOfStep(step).Evolving, trajectory.States[(step - 1) * scheme.StageCount], InStorage.Values);
        }
    }

    /// <summary>The first of its stages in the grid.</summary>
    public int First { get; }

    public int Last { get; }

    /// <summary>The sums of states on which its linear terms act.</summary>
    public FieldVector InEquilibrium { get; }

    public FieldVector InStorage { get; }

    public FieldVector InFlux { get; }

    /// <summary>Some steps as one long step: balances are summed, and the equilibrium is taken at its end.</summary>
    public static StepSum LongStep(Trajectory trajectory, int[] modes, int first, int last) =>
        new(trajectory, modes, first, last, step => (step == last ? 1 : 0, 1));

    /// <summary>The paper's time average.</summary>
    public static StepSum Average(Trajectory trajectory, int[] modes)
    {
        TimeGrid grid = trajectory.Grid;
        return new(trajectory, modes, 1, grid.Steps.Length - 1, step => (Share(step), Share(step)));

        double Share(int step) => (grid.Steps[step] - grid.Steps[step - 1]) / grid.Steps[^1];
    }

    public double Weight(int stage, int field) =>
        Field.Evolves(field) ? weights[stage - First].Evolving : weights[stage - First].Static;
}

using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Training.Quadrature;

/// <summary>A weighted sum of the residuals of consecutive steps along one trajectory.</summary>
internal sealed class StepSum
{
    private readonly (double Static, double Evolving)[] weights;

    private StepSum(TimeGrid grid, int firstStep, int lastStep, Func<int, (double Static, double Evolving)> weightsOfStep)
    {
        TimeScheme scheme = grid.Scheme;
        (First, Last) = ((firstStep - 1) * scheme.StageCount + 1, lastStep * scheme.StageCount);
        int states = Last - First + 2;
        (InEquilibrium, InStorage, InFlux) = (new double[states], new double[states], new double[states]);
        weights = new (double, double)[Last - First + 1];
        for (int stage = First; stage <= Last; stage++)
        {
            var (step, index) = grid.Locate(stage);
            var (ofStatic, ofEvolving) = weights[stage - First] = (
                weightsOfStep(step).Static * scheme.ShareOfStep(index, isBalance: false),
                weightsOfStep(step).Evolving * scheme.ShareOfStep(index, isBalance: true));
            InEquilibrium[1 + stage - First] = ofStatic;
            InFlux[1 + stage - First] = ofEvolving * grid.Stages[stage].Weight;
        }
        for (int step = firstStep; step <= lastStep; step++)
        {
            InStorage[(step - firstStep + 1) * scheme.StageCount] += weightsOfStep(step).Evolving;
            InStorage[(step - firstStep) * scheme.StageCount] -= weightsOfStep(step).Evolving;
        }
    }

    /// <summary>The first of its stages in the grid.</summary>
    public int First { get; }

    public int Last { get; }

    /// <summary>The weights with which its linear terms take the state at its start and those of its stages.</summary>
    public double[] InEquilibrium { get; }

    public double[] InStorage { get; }

    public double[] InFlux { get; }

    /// <summary>Some steps as one long step: balances are summed, and the equilibrium is taken at its end.</summary>
    public static StepSum LongStep(TimeGrid grid, int first, int last) =>
        new(grid, first, last, step => (step == last ? 1 : 0, 1));

    /// <summary>The paper's time average.</summary>
    public static StepSum Average(TimeGrid grid)
    {
        return new(grid, 1, grid.Steps.Length - 1, step => (Share(step), Share(step)));

        double Share(int step) => (grid.Steps[step] - grid.Steps[step - 1]) / grid.Steps[^1];
    }

    public double Weight(int stage, int field) =>
        Field.Evolves(field) ? weights[stage - First].Evolving : weights[stage - First].Static;
}

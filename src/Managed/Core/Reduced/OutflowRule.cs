using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Reduced.Online;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>
/// What flows out through the group of a quantity in one phase: the residual of its balance against one test function.
/// </summary>
/// <param name="Quantity">An index into the case's quantities.</param>
/// <param name="Phase">One of the case's.</param>
/// <param name="Balance">Its trial modes are the global ones. It gives what flows in, times the stage's weight.</param>
internal sealed record OutflowRule(int Quantity, int Phase, Projection Balance)
{
    private ProjectionTables<double>? tables;

    /// <summary>For one thread: offers a run's outflow at the end of each step of the phase to its outputs.</summary>
    public Action<Trajectory, InitialTangents, StepOutputs> Evaluator(int[] modes, CaseDefinition definition)
    {
        var residual = new ProjectedResidual<double>(tables ??= new(Balance, modes, definition, []), new());
        return (trajectory, tangents, outputs) =>
        {
            (TimeGrid grid, Phases phases) = (trajectory.Grid, tangents.Instance.Phases);
            foreach (var (stage, tested) in residual.Along(trajectory, tangents)
                .TakeWhile(each => phases.At(grid.Times[each.Stage]) <= Phase))
            {
                if (stage % grid.Scheme.StageCount == 0 && phases.At(grid.Times[stage]) == Phase)
                    outputs.Offer(grid.Times[stage], Quantity, -tested.Values[0] / grid.Stages[stage].Weight);
            }
        };
    }
}

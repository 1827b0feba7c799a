using RomPetsc.Assembly;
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
    private ProjectionTables? tables;

    /// <summary>For one thread: offers a run's outflow at the end of each step of the phase to its history.</summary>
    public Action<Trajectory, InitialTangents, History> Evaluator(int[] modes, TimeGrid grid)
    {
        var residual = new ProjectedResidual(tables ??= ProjectionTables.Of(Balance, modes), modes);
        return (trajectory, tangents, history) =>
        {
            foreach (var (stage, tested) in residual.Along(trajectory, tangents, grid)
                .TakeWhile(each => history.Case.Phases.At(grid.Times[each.Stage]) <= Phase))
            {
                if (stage % grid.Scheme.StageCount == 0 && history.Case.Phases.At(grid.Times[stage]) == Phase)
                    history.Offer(Quantity, new Peak(-tested.Values[0] / grid.Stages[stage].Weight, grid.Times[stage]));
            }
        };
    }
}

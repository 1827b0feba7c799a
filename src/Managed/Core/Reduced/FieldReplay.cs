using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>A reduced run put back on the mesh. The modes are rows of nodal values for each field.</summary>
internal sealed class FieldReplay(Subdomain part, IReadOnlyList<Matrix> modes, TimeGrid grid, Trajectory trajectory)
{
    private readonly FieldVector state = part.NewState();

    public double[] InitialDisplacement()
    {
        double[] nodal = new double[trajectory.InitialDisplacement.Length == 0 ? 0 : part.LocalSize(Field.Displacement)];
        Dense.AddRowCombination(trajectory.InitialDisplacement, modes[Field.InitialDisplacement].Values, nodal);
        return nodal;
    }

    public Placements Placements()
    {
        var placements = new Placements(part.Case);
        foreach (var stages in Enumerable.Range(0, grid.Times.Length).GroupBy(stage => part.Case.Phases.At(grid.Times[stage])))
            placements.Note(grid.Times[stages.Last()], StateAt(stages.Last()));
        return placements;
    }

    /// <summary>At one of the times that are reported. Lasts until the next call.</summary>
    public FieldVector ReportedState(int time) => StateAt(grid.ReportedStages[time]);

    /// <summary>At the end of one of the grid's stages. Lasts until the next call.</summary>
    public FieldVector StateAt(int stage)
    {
        state.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++].Rows)
            Dense.AddRowCombination(trajectory.States[stage].Slice(first, modes[field].Rows), modes[field].Values, state[field]);
        return state;
    }

    /// <summary>
    /// Each time that is reported, with the state of every cell brought up to it, as stresses and porosity need.
    /// </summary>
    public IEnumerable<(int Time, FieldVector State)> Through(MaterialPoints cells)
    {
        cells.Start(new CaseInstance(part.Case, trajectory.Parameters), InitialDisplacement());
        for (int stage = 0; stage < grid.Stages.Length; stage++)
        {
            cells.Advance(grid.Stages[stage], StateAt(stage));
            if (Array.BinarySearch(grid.ReportedStages, stage) is >= 0 and var time)
                yield return (time, state);
        }
    }
}

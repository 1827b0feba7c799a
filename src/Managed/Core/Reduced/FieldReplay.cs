using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>A reduced run put back on the mesh. The modes are rows of nodal values for each field.</summary>
internal sealed class FieldReplay(Subdomain part, IReadOnlyList<Matrix> modes, Trajectory trajectory)
{
    private readonly FieldVector state = part.NewState();
    private readonly TimeGrid grid = trajectory.Grid;
    private readonly CaseInstance instance = new(part.Case, trajectory.Parameters);

    private DenseOutput Curves => field ??= new(grid.Steps, instance.Breakpoints);

    public double[] InitialDisplacement()
    {
        double[] nodal = new double[trajectory.InitialDisplacement.Length == 0 ? 0 : part.LocalSize(Field.Displacement)];
        Dense.AddRowCombination(trajectory.InitialDisplacement, modes[Field.InitialDisplacement].Values, nodal);
        return nodal;
    }

    public Placements Placements()
    {
        var placements = new Placements(part.Case, trajectory.Parameters);
        foreach (var stages in Enumerable.Range(0, grid.Times.Length).GroupBy(stage => instance.Phases.At(grid.Times[stage])))
            placements.Note(grid.Times[stages.Last()], StateAt(stages.Last()));
        return placements;
    }

    /// <inheritdoc cref="DenseOutput.FollowsJump"/>
    public bool FollowsJump(double time) => Curves.FollowsJump(time);

    /// <summary>At any time, in s. Lasts until the next call.</summary>
    public FieldVector StateAtTime(double time)
    {
        double[] coefficients = new double[trajectory.States.Columns];
        Curves.At(trajectory.States.Values, grid.Scheme.StageCount * coefficients.Length, time, coefficients);
        return Expand(coefficients);
    }

    /// <summary>At the end of one of the grid's stages. Lasts until the next call.</summary>
    public FieldVector StateAt(int stage) => Expand(trajectory.States[stage]);

    /// <summary>
    /// The state at each of some ascending times, with the internal variables of every cell brought up to it, as stresses and
    /// porosity need.
    /// </summary>
    public IEnumerable<FieldVector> Through(MaterialPoints cells, IEnumerable<double> times)
    {
        cells.Start(instance, InitialDisplacement());
        int next = 0;
        foreach (double time in times)
        {
            var (step, isEnd) = Curves.Locate(time);
            for (; next <= (isEnd ? step : step - 1) * grid.Scheme.StageCount; next++)
                cells.Advance(grid.Stages[next], StateAt(next));
            // Within a step, the cells are taken from its start to that time, and then back again.
            cells.Save();
            if (!isEnd)
                cells.Advance(new Stage(time, time - grid.Steps[step - 1], Lag: TimeScheme.Midpoint), StateAtTime(time));
            yield return StateAtTime(time);
            cells.Restore();
        }
    }

    private FieldVector Expand(ReadOnlySpan<double> coefficients)
    {
        state.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++].Rows)
            Dense.AddRowCombination(coefficients.Slice(first, modes[field].Rows), modes[field].Values, state[field]);
        return state;
    }
}

using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>A reduced run put back on the mesh. The modes are rows of nodal values for each field.</summary>
internal sealed class FieldReplay(Subdomain part, IReadOnlyList<Matrix> modes, Trajectory trajectory)
{
    private readonly FieldVector state = part.NewState();

    public double[] InitialDisplacement()
    {
        double[] nodal = new double[trajectory.InitialDisplacement.Length == 0 ? 0 : part.LocalSize(Field.Displacement)];
        Dense.AddRowCombination(trajectory.InitialDisplacement, modes[Field.InitialDisplacement].Values, nodal);
        return nodal;
    }

    /// <summary>Lasts until the next call.</summary>
    public FieldVector StateAt(int step)
    {
        state.Clear();
        for (int field = 0, first = 0; field < Field.Count; first += modes[field++].Rows)
            Dense.AddRowCombination(trajectory.States[step].Slice(first, modes[field].Rows), modes[field].Values, state[field]);
        return state;
    }

    /// <summary>
    /// Each step from 0, with the internal variables of every cell brought up to it, as stresses and porosity need.
    /// </summary>
    public IEnumerable<(int Step, FieldVector State)> Through(Integrator<CellBatch> cells)
    {
        double[] times = part.Case.Times;
        cells.Points.Start(new CaseInstance(part.Case, trajectory.Parameters), InitialDisplacement());
        for (int step = 0; step < times.Length; step++)
        {
            StateAt(step);
            for (int batch = 0; batch < cells.Sets.Count; batch++)
                cells.Points.Fluxes(batch, state, times[step] - times[Math.Max(0, step - 1)]);
            cells.Points.Commit();
            yield return (step, state);
        }
    }
}

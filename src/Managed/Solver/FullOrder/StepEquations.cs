using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>The residual of one implicit Euler step on the whole mesh, in SI units.</summary>
internal sealed class StepEquations(DistributedMesh mesh)
{
    private readonly LoadVector loadVector = new(mesh.Part, LoadRole.Natural);
    private readonly LoadVector prescribedVector = new(mesh.Part, LoadRole.Prescribed);
    private FieldVector loads = null!, prescribed = null!;

    public Integrator<CellBatch> Cells { get; } = new(mesh.Cells);

    public Integrator<CellBatch> OpenCells { get; } = new(mesh.OpenCells);

    public double Dt { get; private set; }

    /// <summary>At the last evaluation, on owned nodes. Prescribed nodes hold their reactions.</summary>
    public FieldVector Residual { get; } = mesh.Part.NewState();

    /// <summary>This rank's share, at the last evaluation, of each evolving equation's terms tested with one.</summary>
    public (double Stored, double Carried, double Supplied)[] Totals { get; } = new (double, double, double)[Field.Count];

    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        Cells.Points.Start(instance, initialDisplacement);
        OpenCells.Points.Start(instance, initialDisplacement);
        loadVector.Start(instance.Parameters);
        prescribedVector.Start(instance.Parameters);
    }

    public void BeginStep(double end, double dt) => (Dt, loads, prescribed) = (dt, loadVector.At(end), prescribedVector.At(end));

    /// <summary>Collective. Completes a state whose owned, free entries are set: its ghosts and its prescribed values.</summary>
    public void Complete(FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
        {
            mesh.Halo(field).Share(state[field]);
            mesh.Part.Constraints(field).KeepFree(state[field]);
        }
        Dense.AddScaled(1, prescribed.Values, state.Values);
    }

    /// <summary>Collective.</summary>
    public void Evaluate(FieldVector state)
    {
        using IDisposable timed = Petsc.Event("RomResidual");
        Residual.Clear();
        Cells.AddResidual(state, Dt, Residual);
        for (int field = Field.Pressure; field < Field.Count; field++)
            Totals[field].Stored = Dense.Sum(Residual[field]);
        OpenCells.AddResidual(state, Dt, Residual);
        for (int field = Field.Pressure; field < Field.Count; field++)
        {
            (Totals[field].Carried, Totals[field].Supplied) =
                (Totals[field].Stored - Dense.Sum(Residual[field]), Dt * Dense.Sum(loads[field]));
        }
        for (int field = 0; field < Field.Count; field++)
        {
            Dense.AddScaled(Field.Evolves(field) ? -Dt : -1, loads[field], Residual[field]);
            mesh.Halo(field).Accumulate(Residual[field]);
        }
    }

    /// <summary>Ends the step at the last state evaluated.</summary>
    public void Commit()
    {
        Cells.Points.Commit();
        OpenCells.Points.Commit();
    }
}

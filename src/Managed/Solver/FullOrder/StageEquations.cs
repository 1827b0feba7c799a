using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The residual of one stage on the whole mesh, in SI units.</summary>
internal sealed class StageEquations(DistributedMesh mesh)
{
    private LoadVector loadVector = new(mesh.Part, LoadRole.Natural), prescribedVector = new(mesh.Part, LoadRole.Prescribed);
    private FieldVector loads = null!, prescribed = null!;

    public Integrator<CellBatch> Terms { get; } = new(mesh.Batches);

    public MaterialPoints Points => Terms.Points;

    public Stage Stage => Points.Stage;

    /// <summary>At the last evaluation, on owned nodes. Prescribed nodes hold their reactions.</summary>
    public FieldVector Residual { get; } = mesh.Part.NewState();

    /// <summary>
    /// This rank's share, at the last evaluation, of each balance tested with one: what the materials store, what the terms
    /// on the boundary bring in, and what the loads supply.
    /// </summary>
    public (double Stored, double Exchanged, double Supplied)[] Totals { get; } = new (double, double, double)[Field.Count];

    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        Points.Start(instance, initialDisplacement);
        loadVector.Start(instance.Parameters);
        prescribedVector.Start(instance.Parameters);
    }

    /// <summary>Starts a second run of the same problem. The two share their loads, so they must take stages in turns.</summary>
    public void StartLike(StageEquations others)
    {
        Points.StartLike(others.Points);
        (loadVector, prescribedVector) = (others.loadVector, others.prescribedVector);
    }

    public void BeginStage(in Stage stage)
    {
        Points.BeginStage(stage);
        (loads, prescribed) = (loadVector.At(stage.Time), prescribedVector.At(stage.Time));
    }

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
        Terms.AddResidual(state, Residual, ..mesh.Cells.Length);
        for (int field = Field.Pressure; field < Field.Count; field++)
            Totals[field].Stored = Dense.Sum(Residual[field]);
        Terms.AddResidual(state, Residual, mesh.Cells.Length..);
        for (int field = Field.Pressure; field < Field.Count; field++)
        {
            (Totals[field].Exchanged, Totals[field].Supplied) =
                (Totals[field].Stored - Dense.Sum(Residual[field]), Stage.Weight * Dense.Sum(loads[field]));
        }
        for (int field = 0; field < Field.Count; field++)
        {
            Dense.AddScaled(Field.Evolves(field) ? -Stage.Weight : -1, loads[field], Residual[field]);
            mesh.Halo(field).Accumulate(Residual[field]);
        }
    }
}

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
    private readonly FieldVector ofBoundaries = mesh.Part.NewState();
    private LoadVector loadVector = new(mesh.Part, LoadRole.Natural), prescribedVector = new(mesh.Part, LoadRole.Prescribed);
    private FieldVector loads = null!, prescribed = null!;
    private double[] initialReactions = [];

    public Integrator Terms { get; } = new(mesh.Batches);

    public MaterialPoints Points => Terms.Points;

    public Stage Stage => Points.Stage;

    /// <summary>That of the case in which the stage lies.</summary>
    public int Phase { get; private set; }

    /// <summary>At the last evaluation, on owned nodes. Prescribed nodes hold their reactions.</summary>
    public FieldVector Residual { get; private set; } = mesh.Part.NewState();

    /// <summary>Collective.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        initialReactions = mesh.Case.IsStaged && mesh.Case.Initial.Stress is null && mesh.Ranks.Any(!initialDisplacement.IsEmpty)
            ? InitialReactions(instance, initialDisplacement)
            : [];
        Points.Start(instance, initialDisplacement);
        loadVector.Start(instance.Parameters);
        prescribedVector.Start(instance.Parameters);
    }

    /// <summary>Starts a second run of the same problem. The two share their loads, so they must take stages in turns.</summary>
    public void StartLike(StageEquations others)
    {
        Points.StartLike(others.Points);
        (loadVector, prescribedVector, initialReactions) = (others.loadVector, others.prescribedVector, others.initialReactions);
    }

    public void BeginStage(in Stage stage)
    {
        Points.BeginStage(stage);
        Phase = Points.Instance.Phases.At(stage.Time);
        (loads, prescribed) = (loadVector.At(stage.Time), prescribedVector.At(stage.Time));
    }

    /// <summary>Changes places with a run that was started like this one, each with its stage and its last residual.</summary>
    public void Swap(StageEquations others)
    {
        Points.Swap(others.Points);
        (Phase, others.Phase) = (others.Phase, Phase);
        (Residual, others.Residual) = (others.Residual, Residual);
        (loads, others.loads, prescribed, others.prescribed) = (others.loads, loads, others.prescribed, prescribed);
    }

    /// <summary>Those of the stage.</summary>
    public Constraints Constraints(int field) => mesh.Part.Constraints(field, Phase);

    /// <summary>Lets the prescribed values of the stage go only a share of the way from those of an earlier state.</summary>
    public void PrescribePartly(FieldVector earlier, double share)
    {
        // The free part of the earlier state cancels, and its prescribed part stays.
        FieldVector partial = mesh.Part.NewState();
        partial.CopyFrom(earlier.Values);
        for (int field = 0; field < Field.Count; field++)
            Constraints(field).KeepFree(partial[field]);
        Dense.AddScaled(-1, earlier.Values, partial.Values);
        Dense.Scale(share - 1, partial.Values);
        Dense.AddScaled(share, prescribedVector.At(Stage.Time).Values, partial.Values);
        prescribed = partial;
    }

    /// <summary>Collective. Completes a state whose owned, free entries are set: its ghosts and its prescribed values.</summary>
    public void Complete(FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
        {
            Constraints(field).KeepFree(state[field]);
            Dense.AddScaled(1, prescribed[field], state[field]);
            mesh.Halo(field).Share(state[field]);
        }
    }

    /// <summary>Collective.</summary>
    public void Evaluate(FieldVector state)
    {
        using IDisposable timed = Petsc.Event("RomResidual");
        Residual.Clear();
        ofBoundaries.Clear();
        Terms.AddResidual(state, Residual, ..mesh.Cells.Length);
        Terms.AddResidual(state, ofBoundaries, mesh.Cells.Length..);
        if (mesh.Batches.Length > mesh.Cells.Length)
            Dense.AddScaled(1, ofBoundaries.Values, Residual.Values);
        for (int field = 0; field < Field.Count; field++)
        {
            Dense.AddScaled(Field.Evolves(field) ? -Stage.Weight : -1, loads[field], Residual[field]);
            mesh.Halo(field).Accumulate(Residual[field]);
        }
        if (initialReactions.Length > 0)
            Dense.AddScaled(1, initialReactions, Residual[Field.Displacement]);
    }

    /// <summary>
    /// This rank's share, at the last evaluation, of what the loads supply to a balance, of what the terms on the boundary
    /// bring in, and of the magnitudes of both.
    /// </summary>
    public (double Supplied, double Exchanged, double Gross) Inflow(int field)
    {
        ReadOnlySpan<double> supplied = loads[field], lost = ofBoundaries[field];
        double gross = 0;
        for (int node = 0; node < lost.Length; node++)
            gross += Stage.Weight * Math.Abs(supplied[node]) + Math.Abs(lost[node]);
        return (Stage.Weight * Dense.Sum(supplied), -Dense.Sum(lost), gross);
    }

    /// <summary>Whether this rank's loads or boundary terms acted on a local node at the last evaluation.</summary>
    public bool IsLoaded(int field, int node) => loads[field][node] != 0 || ofBoundaries[field][node] != 0;

    /// <summary>
    /// The residual leaves out the forces that balance at t = 0. Where the constraints made up that balance, it is lost once
    /// they end.
    /// </summary>
    private double[] InitialReactions(CaseInstance instance, ReadOnlySpan<double> initialDisplacement)
    {
        FieldVector displaced = mesh.Part.NewState(), forces = mesh.Part.NewState();
        initialDisplacement.CopyTo(displaced[Field.Displacement]);
        Points.Start(instance.Weightless, []);
        Terms.AddResidual(displaced, forces);
        var initialLoads = new LoadVector(mesh.Part, LoadRole.InitialLoad);
        initialLoads.Start(instance.Parameters);
        Dense.AddScaled(-1, initialLoads.At(0).Values, forces.Values);
        mesh.Halo(Field.Displacement).Accumulate(forces[Field.Displacement]);

        double[] reactions = forces[Field.Displacement].ToArray();
        mesh.Part.Constraints(Field.Displacement).KeepFree(forces[Field.Displacement]);
        Dense.AddScaled(-1, forces[Field.Displacement], reactions);
        return reactions;
    }
}

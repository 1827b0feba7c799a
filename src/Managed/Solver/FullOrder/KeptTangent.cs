using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>The tangent that serves many stages, with its scaling and its preconditioner. All is collective.</summary>
internal sealed class KeptTangent : IDisposable
{
    // It is renewed when a stage's weight differs from its own by this share; the cheap part of it sooner.
    private const double WeightChange = 0.3, CheapWeightChange = 0.25;

    // The whole of it is scaled anew when the weight or a field has changed by this factor.
    private const double ScaleChange = 10;

    // While the weights grow steadily, the cheap part is made for the weight two steps on, but at most this many times its own.
    private const double MostAhead = 1.2;

    private readonly DistributedMesh mesh;
    private readonly StageEquations equations;
    private readonly Ksp solver;
    private readonly bool constantStiffness;
    private bool hasStiffness;
    private double weight, weightOfScaling, lastWeight, growth;

    public KeptTangent(DistributedMesh mesh, StageEquations equations, Ksp solver)
    {
        (this.mesh, this.equations, this.solver) = (mesh, equations, solver);
        var anyInstance = new CaseInstance(mesh.Case, [.. mesh.Case.Parameters.Select(parameter => parameter.Value)]);
        var laws = mesh.Case.Terms.Select((term, index) =>
            (IsSteadyInPhase: term.IsAutonomous || term.Material is not null, anyInstance.Law(index).Declaration)).ToList();
        constantStiffness = laws.TrueForAll(law => law.Declaration.HasConstantStiffness
            && (law.IsSteadyInPhase || !law.Declaration.Fields.Contains(Field.Displacement)));
        Matrices = new TangentMatrices(mesh, laws.TrueForAll(law => law.Declaration.HasSymmetricStiffness));
        Linear = new BlockSolver(mesh, Matrices);
    }

    public TangentMatrices Matrices { get; }

    public BlockSolver Linear { get; }

    public Scaling Scaling { get; private set; } = null!;

    /// <summary>Null with multigrid, which differs with the ranks anyway, and whose problems have no memory to spare.</summary>
    public Linearisation? Linearisation { get; private set; }

    /// <summary>All the blocks that can have changed.</summary>
    public TangentBlocks Whole =>
        constantStiffness && hasStiffness && !IsNewPhase ? TangentBlocks.AllButStiffness : TangentBlocks.All;

    public bool HasConstantStiffness => constantStiffness;

    public bool IsOutdated => IsNewPhase || WeightHasChanged(WeightChange);

    public bool FlowIsOutdated => WeightHasChanged(CheapWeightChange);

    /// <summary>
    /// The factor on the balances' residuals. With weights in the ratio ρ, the updates are right where storage rules, and ρ
    /// times too large where flow does. 2/(1 + ρ) halves the worst miss, as in CVODE.
    /// </summary>
    public double Relaxation => 2 / (1 + equations.Stage.Weight / weight);

    private bool IsNewPhase => Matrices.Phase != equations.Phase;

    /// <summary>Forgets the last run's. The equations must have been started.</summary>
    public void Start(CaseInstance instance)
    {
        Scaling = new Scaling(mesh, instance);
        Linearisation = Linear.IsDirect ? new Linearisation(mesh.Part.NewState(), equations.Points) : null;
        (weight, lastWeight, growth, hasStiffness) = (double.NaN, 0, 1, false);
        equations.BeginStage(default);
        Scaling.Update(0, new double[Field.Count]);
    }

    /// <summary>Right after the start: assembles the elastic tangent of the state at rest, unless that has been done.</summary>
    public void AssembleAtRest(FieldVector rest)
    {
        if (hasStiffness)
            return;
        Matrices.Assemble(equations, rest, 0, Scaling, TangentBlocks.All);
        Linear.Update(solver, newStiffness: true, Matrices.Preconditioning);
        hasStiffness = true;
    }

    /// <summary>Before each stage is solved.</summary>
    public void NoteWeight()
    {
        if (equations.Stage.Weight != lastWeight)
            (growth, lastWeight) = (equations.Stage.Weight / lastWeight, equations.Stage.Weight);
    }

    /// <summary>After a failure, so that the next stage gets a whole new one.</summary>
    public void Discard() => weight = double.NaN;

    /// <summary>Whether the stiffness and the scaling still hold for the stage, with fields of these sizes.</summary>
    public bool FlowAloneWillDo(double[] sizes) => Whole != TangentBlocks.All && !Linear.IsUsers && !double.IsNaN(weight)
        && equations.Stage.Weight / weightOfScaling is > 1 / ScaleChange and < ScaleChange
        && sizes.Zip(Scaling.Unknown).All(each => each.First < ScaleChange * each.Second);

    /// <summary>For fields of these sizes. The whole tangent must be renewed next.</summary>
    public void Rescale(double[] sizes) => Scaling.Update(weightOfScaling = equations.Stage.Weight, sizes);

    public void Renew(FieldVector state, TangentBlocks blocks)
    {
        bool looksAhead = blocks == TangentBlocks.PreconditionerOfFlow && growth is > 1 and < MostAhead;
        weight = equations.Stage.Weight * (looksAhead ? Math.Min(growth * growth, MostAhead) : 1);
        Linearisation?.Take(state);
        Assemble(state, blocks);
    }

    /// <summary>What a checkpoint must keep beside the <see cref="Linearisation"/>'s vectors.</summary>
    public double[] ToNumbers()
    {
        var (time, stageWeight, carry, lag) = Linearisation!.Stage;
        return [time, stageWeight, carry, lag, weight, weightOfScaling, lastWeight, growth, .. Scaling.Unknown];
    }

    /// <summary>Assembles it again, once those vectors are in place. The internal variables must have been saved.</summary>
    public void Restore(double[] numbers)
    {
        Linearisation!.Stage = new Stage(numbers[0], numbers[1], numbers[2], numbers[3]);
        (weight, weightOfScaling, lastWeight, growth) = (numbers[4], numbers[5], numbers[6], numbers[7]);
        Scaling.Update(weightOfScaling, numbers.AsSpan(8));
        Linearisation.Revisit(equations);
        Assemble(Linearisation.State, Whole);
        equations.Points.Restore();
    }

    public void Dispose()
    {
        Linear.Dispose();
        Matrices.Dispose();
    }

    private bool WeightHasChanged(double share) => !(Math.Abs(equations.Stage.Weight - weight) < share * weight);

    private void Assemble(FieldVector state, TangentBlocks blocks)
    {
        Matrices.Assemble(equations, state, weight, Scaling, blocks);
        Linear.Update(solver, newStiffness: blocks == TangentBlocks.All);
        hasStiffness = true;
    }
}

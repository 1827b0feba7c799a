using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>
/// Solves a stage's equations with SNES. It first tries full steps on a tangent that is kept while it converges
/// well, and falls back on Newton with a fresh tangent and a line search at every iteration. All is collective.
/// </summary>
internal sealed class StageSolver : IDisposable
{
    private const int QuasiNewtonIterations = 20, DampedIterations = 30;

    // A tangent is renewed when a stage's weight differs from its own by this share; the cheap part of it sooner.
    private const double WeightChange = 0.3, CheapWeightChange = 0.25;

    // The whole tangent is scaled anew when the weight or a field has changed by this factor.
    private const double ScaleChange = 10;

    private readonly DistributedMesh mesh;
    private readonly StageEquations equations;
    private readonly TangentMatrices matrices;
    private readonly BlockSolver linear;
    private readonly KrylovChoice krylov;
    private readonly Snes snes;
    private readonly Vec unknowns, residual;
    private readonly FieldVector state, scratch;
    private readonly double[] largestChanges = new double[Field.Count], evaluatedAt;
    private readonly bool userLineSearch =
        Petsc.GetOption("-snes_linesearch_type") is not null || Petsc.GetOption("-snes_type") is not null;
    private Scaling scaling = null!;
    private NewtonMonitor monitor = null!;
    private readonly bool constantStiffness;
    private bool damped, tangentIsCurrent;
    private double tangentWeight, weightOfScaling;

    public StageSolver(DistributedMesh mesh, StageEquations equations, FieldVector state)
    {
        (this.mesh, this.equations, this.state) = (mesh, equations, state);
        scratch = mesh.Part.NewState();
        var anyInstance = new CaseInstance(mesh.Case, [.. mesh.Case.Parameters.Select(parameter => parameter.Value)]);
        var laws = mesh.Case.Terms.Select((term, index) =>
            (IsSteadyInPhase: term.IsAutonomous || term.Material is not null, anyInstance.Law(index).Declaration)).ToList();
        constantStiffness = laws.TrueForAll(law => law.Declaration.HasConstantStiffness
            && (law.IsSteadyInPhase || !law.Declaration.Fields.Contains(Field.Displacement)));
        matrices = new TangentMatrices(mesh, laws.TrueForAll(law => law.Declaration.HasSymmetricStiffness));
        linear = new BlockSolver(mesh, matrices);
        krylov = new KrylovChoice(linear.IsDirect);
        evaluatedAt = new double[matrices.Flow.OwnedSize + matrices.Solid.OwnedSize];
        unknowns = Vec.Create(mesh.Ranks, evaluatedAt.Length);
        residual = unknowns.Duplicate();
        snes = Snes.Create(mesh.Ranks);
        snes.SetResidual(residual, EvaluateResidual);
        snes.SetJacobian(matrices.Exact, matrices.Preconditioning, UpdateTangent);
        snes.SetConvergenceTest((iteration, norm) => monitor.Judge(iteration, norm, UpdateSize));
        snes.SetMaxLinearFailures(3);
        KrylovChoice.Configure(snes.Ksp);
        linear.Configure(snes.Ksp);
        snes.SetFromOptions();
    }

    /// <summary>What Newton's method may leave in a stage, relative to each field's largest change.</summary>
    public double Tolerance
    {
        get;
        set => (field, monitor) =
            (value, new NewtonMonitor(value, iterationsPerTangent: linear.IsDirect ? 12 : 8, isInexact: !linear.IsDirect));
    }

    public SolverWork Work { get; private set; }

    /// <summary>Of each field, in any solution so far, accepted or not.</summary>
    public double[] LargestChanges => largestChanges;

    public string LinearSolver => linear.Name;

    private bool IsNewPhase => matrices.Phase != equations.Phase;

    /// <summary>Assembles the elastic tangent of the state at rest. The equations must have been started.</summary>
    public void Start(CaseInstance instance, double tolerance)
    {
        scaling = new Scaling(mesh, instance);
        Tolerance = tolerance;
        krylov.Start(snes.Ksp);
        Array.Clear(largestChanges);
        (Work, tangentWeight) = (default, double.NaN);
        state.Clear();
        equations.BeginStage(default);
        scaling.Update(0, largestChanges);
        matrices.Assemble(equations, state, scaling, TangentBlocks.All);
        linear.Update(snes.Ksp, newStiffness: true, matrices.Preconditioning);
    }

    /// <summary>Right after <see cref="Start"/>: the displacement under these loads alone, with fixed sides at rest.</summary>
    public double[] SolveElastic(FieldVector loads)
    {
        mesh.Halo(Field.Displacement).Accumulate(loads[Field.Displacement]);
        mesh.Part.Constraints(Field.Displacement).KeepFree(loads[Field.Displacement]);
        Pack(loads, scaling.Equation, residual);
        snes.Ksp.SetTolerances(1e-9, 10 * KrylovChoice.MostIterations);
        snes.Ksp.Solve(residual, unknowns);
        if (!snes.Ksp.Converged)
            throw new ConvergenceException($"The elastic solve for the initial equilibrium failed ({snes.Ksp.Reason}).");
        Unpack(unknowns, scratch);
        mesh.Halo(Field.Displacement).Share(scratch[Field.Displacement]);
        mesh.Part.Constraints(Field.Displacement).KeepFree(scratch[Field.Displacement]);
        return scratch[Field.Displacement].ToArray();
    }

    /// <summary>
    /// From the guess in the state. On success the equations were last evaluated at the solution, which the state holds.
    /// </summary>
    public bool TrySolve(bool withDamping)
    {
        damped = withDamping;
        equations.Complete(state);
        if (!damped && !IsNewPhase && !monitor.IsStalling && krylov.IsOmitted && constantStiffness && !linear.IsUsers
            && (monitor.WantsTangent || WeightHasChanged(CheapWeightChange)) && ScalingHolds())
        {
            AssembleTangent(TangentBlocks.PreconditionerOfFlow);
        }
        else if (damped || IsNewPhase || monitor.WantsTangent || WeightHasChanged(WeightChange))
        {
            scaling.Update(equations.Stage.Weight, largestChanges);
            AssembleTangent();
        }
        Pack(state, [.. scaling.Unknown.Select(unit => 1 / unit)], unknowns);
        if (!userLineSearch)
            snes.SetLineSearch(damped ? "bt" : "basic");
        if (Petsc.GetOption("-snes_max_it") is null)
            snes.SetMaxIterations(damped ? DampedIterations : QuasiNewtonIterations);
        snes.Solve(unknowns);
        Work = Work with { Newton = Work.Newton + snes.Iterations, Linear = Work.Linear + snes.LinearIterations };
        if (!snes.Converged)
        {
            tangentWeight = double.NaN;
            return false;
        }
        bool moved;
        using (Vec.Access solution = unknowns.Read())
            moved = !solution.Values.SequenceEqual(evaluatedAt);
        if (mesh.Ranks.Any(moved))
            EvaluateResidual(unknowns, residual);
        NoteChanges();
        return true;
    }

    /// <summary>One Newton update of a state near the last solution, for like equations, with the tangent as it is.</summary>
    public void Update(StageEquations nearby, FieldVector near)
    {
        // The constraints of a new phase may not hold for it yet.
        if (mesh.Case.IsStaged)
            nearby.Complete(near);
        nearby.Evaluate(near);
        for (int field = 0; field < Field.Count; field++)
            nearby.Constraints(field).KeepFree(nearby.Residual[field]);
        Pack(nearby.Residual, scaling.Equation, residual);
        krylov.SolveRoughly(snes.Ksp, residual, unknowns);
        Unpack(unknowns, scratch);
        Dense.AddScaled(-1, scratch.Values, near.Values);
        nearby.Complete(near);
    }

    /// <summary>Says that the last attempt failed, and why in PETSc's words.</summary>
    public ConvergenceException Failure(double start, double end) => new(FormattableString.Invariant(
        $"Newton's method failed in the step from t = {start:G6} s to {end:G6} s, even in small parts ({snes.Reason}). ")
        + "Look for loads that drive the rock out of its laws' range, "
        + "such as a temperature at or below the offset of the water's thermal expansion.");

    /// <summary>The fields' largest changes, made fit to divide by.</summary>
    public double[] Scales(ReadOnlySpan<double> changes)
    {
        double[] scales = [.. changes];
        scaling.RaiseToFloor(scales);
        return scales;
    }

    /// <summary>Lets the state count towards each field's largest change, against which errors are judged.</summary>
    public void NoteChanges()
    {
        for (int field = 0; field < Field.Count; field++)
            largestChanges[field] = Math.Max(largestChanges[field], Dense.MaxMagnitude(state[field]));
        mesh.Ranks.Max(largestChanges);
    }

    public double[] Resolutions(double[] sizes) => scaling.Resolutions(sizes);

    public void Dispose()
    {
        foreach (IDisposable owned in (IDisposable[])[snes, unknowns, residual, linear, matrices])
            owned.Dispose();
    }

    private bool EvaluateResidual(Vec at, Vec result)
    {
        SetState(at);
        using (Vec.Access values = at.Read())
            values.Values.CopyTo(evaluatedAt);
        equations.Evaluate(state);

        // Prescribed directions get the equation x = 0: F r + (I − F) x = F (r − x) + x.
        Unpack(at, scratch, [1, 1, 1]);
        for (int field = 0; field < Field.Count; field++)
        {
            Dense.Scale(-1, scratch[field]);
            Dense.AddScaled(scaling.Equation[field], equations.Residual[field], scratch[field]);
            equations.Constraints(field).KeepFree(scratch[field]);
        }
        Pack(scratch, [1, 1, 1], result);
        double squared;
        using (Vec.Access values = result.Write())
        {
            Dense.AddScaled(1, evaluatedAt, values.Values);
            squared = Dense.Dot(values.Values, values.Values);
        }
        return !mesh.Ranks.Any(!double.IsFinite(squared));
    }

    private void UpdateTangent(Vec at)
    {
        if (!tangentIsCurrent && (damped || monitor.WantsTangent))
        {
            SetState(at);
            AssembleTangent();
        }
        tangentIsCurrent = false;
        krylov.Prepare(snes.Ksp, monitor.NeededReduction, damped);
    }

    private bool WeightHasChanged(double share) => !(Math.Abs(equations.Stage.Weight - tangentWeight) < share * tangentWeight);

    /// <summary>Whether the weight and the fields are still of the size that the last whole tangent was scaled for.</summary>
    private bool ScalingHolds() => equations.Stage.Weight / weightOfScaling is > 1 / ScaleChange and < ScaleChange
        && !double.IsNaN(tangentWeight)
        && largestChanges.Zip(scaling.Unknown).All(each => each.First < ScaleChange * each.Second);

    private void AssembleTangent()
    {
        weightOfScaling = equations.Stage.Weight;
        AssembleTangent(constantStiffness && !IsNewPhase ? TangentBlocks.AllButStiffness : TangentBlocks.All);
    }

    private void AssembleTangent(TangentBlocks blocks)
    {
        matrices.Assemble(equations, state, scaling, blocks);
        linear.Update(snes.Ksp, newStiffness: blocks == TangentBlocks.All);
        snes.SetJacobian(linear.Operators.Operator, linear.Operators.Preconditioning, UpdateTangent);
        krylov.TangentRenewed(monitor.IsStalling, isWhole: blocks != TangentBlocks.PreconditionerOfFlow);
        monitor.TangentRenewed();
        (tangentWeight, tangentIsCurrent, Work) = (equations.Stage.Weight, true, Work with { Tangents = Work.Tangents + 1 });
    }

    private void SetState(Vec at)
    {
        Unpack(at, state);
        equations.Complete(state);
    }

    private double UpdateSize()
    {
        Unpack(snes.Update, scratch);
        Span<double> sizes = stackalloc double[2 * Field.Count];
        for (int field = 0; field < Field.Count; field++)
        {
            sizes[field] = Math.Max(largestChanges[field], Dense.MaxMagnitude(state[field]));
            sizes[Field.Count + field] = Dense.MaxMagnitude(scratch[field][..mesh.Part.OwnedSize(field)]);
        }
        mesh.Ranks.Max(sizes);
        scaling.RaiseToFloor(sizes[..Field.Count]);
        double size = 0;
        for (int field = 0; field < Field.Count; field++)
            size = Math.Max(size, sizes[Field.Count + field] / sizes[field]);
        return size;
    }

    /// <summary>PETSc's order on each rank is T and p node by node, then u.</summary>
    private void Pack(FieldVector fields, ReadOnlySpan<double> factors, Vec packed)
    {
        using Vec.Access access = packed.Write();
        Span<double> to = access.Values, p = fields[Field.Pressure], kelvin = fields[Field.Temperature];
        int nodes = matrices.Flow.Nodes.Owned;
        for (int node = 0; node < nodes; node++)
            (to[2 * node], to[2 * node + 1]) = (factors[Field.Temperature] * kelvin[node], factors[Field.Pressure] * p[node]);
        to[(2 * nodes)..].Clear();
        Dense.AddScaled(factors[Field.Displacement], fields[Field.Displacement][..matrices.Solid.OwnedSize], to[(2 * nodes)..]);
    }

    private void Unpack(Vec packed, FieldVector fields) => Unpack(packed, fields, scaling.Unknown);

    private void Unpack(Vec packed, FieldVector fields, ReadOnlySpan<double> factors)
    {
        using Vec.Access access = packed.Read();
        Span<double> from = access.Values, p = fields[Field.Pressure], kelvin = fields[Field.Temperature];
        int nodes = matrices.Flow.Nodes.Owned;
        fields.Clear();
        for (int node = 0; node < nodes; node++)
            (kelvin[node], p[node]) = (factors[Field.Temperature] * from[2 * node], factors[Field.Pressure] * from[2 * node + 1]);
        Dense.AddScaled(factors[Field.Displacement], from[(2 * nodes)..], fields[Field.Displacement][..matrices.Solid.OwnedSize]);
    }
}

/// <summary>What a run has cost so far.</summary>
internal readonly record struct SolverWork(int Newton, int Linear, int Tangents);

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

    // A residual that was relaxed by more than this for the old tangent is evaluated again for a new one.
    private const double SlightRelaxation = 0.01;

    // Where the stiffness depends on the stress, that must be accurate too, and it is a difference of displacements over a cell.
    private const double FractionIfInelastic = 0.01;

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
    private NewtonMonitor monitor = null!;
    private bool damped, tangentIsCurrent;

    public StageSolver(DistributedMesh mesh, StageEquations equations, FieldVector state)
    {
        (this.mesh, this.equations, this.state) = (mesh, equations, state);
        scratch = mesh.Part.NewState();
        snes = Snes.Create(mesh.Ranks);
        Tangent = new KeptTangent(mesh, equations, snes.Ksp);
        (matrices, linear) = (Tangent.Matrices, Tangent.Linear);
        krylov = new KrylovChoice(linear.IsDirect, Tangent.HasConstantStiffness);
        evaluatedAt = new double[matrices.Flow.OwnedSize + matrices.Solid.OwnedSize];
        unknowns = Vec.Create(mesh.Ranks, evaluatedAt.Length);
        residual = unknowns.Duplicate();
        snes.SetResidual(residual, EvaluateResidual);
        snes.SetJacobian(matrices.Exact, matrices.Preconditioning, UpdateTangent);
        snes.SetConvergenceTest((iteration, norm) => monitor.Judge(iteration, norm, UpdateSize, damped));
        snes.SetMaxLinearFailures(3);
        KrylovChoice.Configure(snes.Ksp);
        linear.Configure(snes.Ksp);
        snes.SetFromOptions();
    }

    /// <summary>What Newton's method may leave in a stage, relative to each field's largest change.</summary>
    public double Tolerance
    {
        get;
        set => (field, monitor) = (value, NewMonitor(value));
    }

    /// <summary>A warning on how a material starts in this run, if there is one.</summary>
    public string? DoubtfulStart { get; set; }

    public SolverWork Work { get; private set; }

    /// <summary>Of each field, in any solution so far, accepted or not.</summary>
    public double[] LargestChanges => largestChanges;

    public string LinearSolver => linear.Name;

    public KeptTangent Tangent { get; }

    private Scaling Scaling => Tangent.Scaling;

    /// <summary>The <see cref="Tolerance"/> that leaves about this relative error in a solution.</summary>
    public double ToleranceFor(double error) => error * (Tangent.HasConstantStiffness ? 1 : FractionIfInelastic);

    /// <summary>Goes to the state at rest. The equations must have been started.</summary>
    public void Start(CaseInstance instance, double tolerance)
    {
        (Tolerance, Work) = (tolerance, default);
        krylov.Start(snes.Ksp);
        Array.Clear(largestChanges);
        state.Clear();
        Tangent.Start(instance);
    }

    /// <summary>How well the iterations have converged so far, as a checkpoint keeps it.</summary>
    public double[] ToNumbers() => [.. largestChanges, .. monitor.ToNumbers(), .. krylov.ToNumbers(snes.Ksp)];

    public void Restore(ReadOnlySpan<double> numbers)
    {
        numbers[..Field.Count].CopyTo(largestChanges);
        monitor.Restore(numbers[Field.Count..]);
        krylov.Restore(snes.Ksp, numbers[(Field.Count + monitor.ToNumbers().Length)..]);
    }

    /// <inheritdoc cref="KeptTangent.Restore"/>
    public void RestoreTangent(double[] numbers)
    {
        Tangent.Restore(numbers);
        snes.SetJacobian(linear.Operators.Operator, linear.Operators.Preconditioning, UpdateTangent);
    }

    /// <summary>Right after <see cref="Start"/>: the displacement under these loads alone, with fixed sides at rest.</summary>
    public double[] SolveElastic(FieldVector loads)
    {
        Tangent.AssembleAtRest(state);
        mesh.Halo(Field.Displacement).Accumulate(loads[Field.Displacement]);
        mesh.Part.Constraints(Field.Displacement).KeepFree(loads[Field.Displacement]);
        Pack(loads, Scaling.Equation, residual);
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
        Tangent.NoteWeight();
        if (!damped && !monitor.IsStalling && krylov.IsOmitted && (monitor.WantsTangent || Tangent.FlowIsOutdated)
            && Tangent.FlowAloneWillDo(largestChanges))
        {
            RenewTangent(TangentBlocks.PreconditionerOfFlow);
        }
        else if (damped || monitor.WantsTangent || Tangent.IsOutdated)
        {
            Tangent.Rescale(largestChanges);
            RenewTangent(Tangent.Whole);
        }

        // The unknowns leave out the prescribed values, whose removal would pass for a large first update that converged fast.
        scratch.CopyFrom(state.Values);
        for (int field = 0; field < Field.Count; field++)
            equations.Constraints(field).KeepFree(scratch[field]);
        Pack(scratch, [.. Scaling.Unknown.Select(unit => 1 / unit)], unknowns);
        if (!userLineSearch)
            snes.SetLineSearch(damped ? "bt" : "basic");
        if (Petsc.GetOption("-snes_max_it") is null)
            snes.SetMaxIterations(damped ? DampedIterations : QuasiNewtonIterations);
        snes.Solve(unknowns);
        Work = Work with { Newton = Work.Newton + snes.Iterations, Linear = Work.Linear + snes.LinearIterations };
        if (!snes.Converged)
        {
            Tangent.Discard();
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
        SolveLinear(nearby, nearby.Residual, scratch);
        Dense.AddScaled(-1, scratch.Values, near.Values);
        nearby.Complete(near);
    }

    /// <summary>The tangent's rough answer to a residual of some equations, at the owned nodes that they leave free.</summary>
    public void SolveLinear(StageEquations of, FieldVector right, FieldVector solution)
    {
        for (int field = 0; field < Field.Count; field++)
            of.Constraints(field).KeepFree(right[field]);
        Pack(right, [.. Enumerable.Range(0, Field.Count).Select(FactorOf)], residual);
        krylov.SolveRoughly(snes.Ksp, residual, unknowns);
        Unpack(unknowns, solution);
    }

    /// <summary>
    /// As <see cref="Update"/>, but solved to a tolerance. Where rock yields, the tangent can be far too soft for a state
    /// that is only near, and one update then overshoots.
    /// </summary>
    public bool TrySolveNear(StageEquations nearby, FieldVector near, double tolerance)
    {
        double[] solution = [.. state.Values], changes = [.. largestChanges];
        NewtonMonitor usual = monitor;
        monitor = NewMonitor(tolerance);
        equations.Swap(nearby);
        state.CopyFrom(near.Values);
        bool solved = TrySolve(withDamping: false);
        if (!solved)
        {
            state.CopyFrom(near.Values);
            solved = TrySolve(withDamping: true);
        }
        near.CopyFrom(state.Values);
        equations.Swap(nearby);
        state.CopyFrom(solution);
        changes.CopyTo(largestChanges, 0);
        monitor = usual;
        return solved;
    }

    /// <summary>Says that the last attempt failed, and why in PETSc's words.</summary>
    public ConvergenceException Failure(double start, double end) => new(FormattableString.Invariant(
        $"Newton's method failed in the step from t = {start:G6} s to {end:G6} s, even in small parts ({snes.Reason}). ")
        + (DoubtfulStart is { } warning
            ? $"One cause may be that {warning}"
            : !equations.Points.Instance.HasSmoothFlow
            ? "A sharp wetting front may need far shorter steps: set [time] tolerance. Look also for a suction at which the "
                + "saturation or the relative permeability turns negative, and for a flux that draws more water than is there."
            : "Look for loads that drive the rock out of its laws' range, "
                + "such as a temperature at or below the offset of the water's thermal expansion."));

    /// <summary>The fields' largest changes, made fit to divide by.</summary>
    public double[] Scales(ReadOnlySpan<double> changes)
    {
        double[] scales = [.. changes];
        Scaling.RaiseToFloor(scales);
        return scales;
    }

    /// <summary>Lets the state count towards each field's largest change, against which errors are judged.</summary>
    public void NoteChanges()
    {
        for (int field = 0; field < Field.Count; field++)
            largestChanges[field] = Math.Max(largestChanges[field], Dense.MaxMagnitude(state[field]));
        mesh.Ranks.Max(largestChanges);
    }

    public double[] Resolutions(double[] sizes) => Scaling.Resolutions(sizes);

    public void Dispose()
    {
        foreach (IDisposable owned in (IDisposable[])[snes, unknowns, residual, Tangent])
            owned.Dispose();
    }

    private NewtonMonitor NewMonitor(double tolerance) =>
        new(tolerance, iterationsPerTangent: linear.IsDirect ? 12 : 8, isInexact: !linear.IsDirect);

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
            Dense.AddScaled(FactorOf(field), equations.Residual[field], scratch[field]);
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
            bool wasRelaxed = Math.Abs(Tangent.Relaxation - 1) > SlightRelaxation;
            RenewTangent(Tangent.Whole);
            if (wasRelaxed)
                EvaluateResidual(at, residual);
        }
        tangentIsCurrent = false;
        krylov.Prepare(snes.Ksp, monitor.NeededReduction, damped);
    }

    private void RenewTangent(TangentBlocks blocks)
    {
        Tangent.Renew(state, blocks);
        snes.SetJacobian(linear.Operators.Operator, linear.Operators.Preconditioning, UpdateTangent);
        krylov.TangentRenewed(monitor.IsStalling, isWhole: blocks != TangentBlocks.PreconditionerOfFlow);
        monitor.TangentRenewed();
        (tangentIsCurrent, Work) = (true, Work with { Tangents = Work.Tangents + 1 });
    }

    private double FactorOf(int field) => Scaling.Equation[field] * (Field.Evolves(field) ? Tangent.Relaxation : 1);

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

        // Where no field changes, as in confined rock that creeps, the updates are rounding and never shrink.
        if (Scaling.IsAtRest(sizes[..Field.Count]) && Scaling.IsAtRest(sizes[Field.Count..]))
            return 0;
        Scaling.RaiseToFloor(sizes[..Field.Count]);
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

    private void Unpack(Vec packed, FieldVector fields) => Unpack(packed, fields, Scaling.Unknown);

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

namespace RomPetsc.Interop;

/// <summary>A nonlinear solver. An exception in a callback ends <see cref="Solve"/>, which throws it again.</summary>
internal sealed unsafe partial class Snes : PetscObject<_p_SNES>
{
    private Snes(_p_SNES* handle) : base(handle, null) => context = new(this);

    public bool Converged
    {
        get
        {
            SNESConvergedReason reason;
            Check(SNESGetConvergedReason(Handle, &reason));
            return reason > 0;
        }
    }

    public string Reason
    {
        get
        {
            byte* reason;
            Check(SNESGetConvergedReasonString(Handle, &reason));
            return NativeText.Read(reason);
        }
    }

    public int Iterations => Count(&SNESGetIterationNumber);

    /// <summary>Summed over the last solve.</summary>
    public int LinearIterations => Count(&SNESGetLinearSolveIterations);

    /// <summary>The current iterate, borrowed.</summary>
    public Vec Solution => Borrow(&SNESGetSolution);

    /// <summary>Minus the last Newton step, borrowed. A line search may have scaled it by its step length.</summary>
    public Vec Update => Borrow(&SNESGetSolutionUpdate);

    public Ksp Ksp
    {
        get
        {
            _p_KSP* solver;
            Check(SNESGetKSP(Handle, &solver));
            return new Ksp(solver, this);
        }
    }

    public static Snes Create(Communicator communicator)
    {
        _p_SNES* created;
        Check(SNESCreate(communicator.Handle, &created));
        return new Snes(created);
    }

    public void SetType(string type)
    {
        using var text = new NativeText(type);
        Check(SNESSetType(Handle, text));
    }

    public void SetLineSearch(string type)
    {
        using var text = new NativeText(type);
        _p_LineSearch* search;
        Check(SNESGetLineSearch(Handle, &search));
        Check(SNESLineSearchSetType(search, text));
    }

    public void SetMaxIterations(int count) => Check(RomSNESSetMaxIterations(Handle, count));

    /// <summary>The solve ends when this many linear solves have failed.</summary>
    public void SetMaxLinearFailures(int count) => Check(SNESSetMaxLinearSolveFailures(Handle, count));

    public void SetFromOptions() => Check(SNESSetFromOptions(Handle));

    /// <summary>Starts from <paramref name="x"/>. Failing to converge is not an error: ask <see cref="Converged"/>.</summary>
    public void Solve(Vec x) => Check(SNESSolve(Handle, null, x.Handle));

    public override void Dispose()
    {
        base.Dispose();
        context.Dispose();
    }

    private int Count(delegate*<_p_SNES*, PetscInt*, int> get)
    {
        PetscInt count;
        Check(get(Handle, &count));
        return count.Count;
    }

    private Vec Borrow(delegate*<_p_SNES*, _p_Vec**, int> get)
    {
        _p_Vec* vector;
        Check(get(Handle, &vector));
        return vector is not null ? new Vec(vector, this) : throw new InvalidOperationException("No solve has begun.");
    }
}

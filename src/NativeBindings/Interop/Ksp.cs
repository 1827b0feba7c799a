namespace RomPetsc.Interop;

/// <summary>A linear solver: a Krylov method and its preconditioner.</summary>
internal sealed unsafe class Ksp(_p_KSP* handle, IPetscObject? lender = null) : PetscObject<_p_KSP>(handle, lender)
{
    private readonly Snes? newton = lender as Snes;

    /// <summary>What this solver's options start with, such as "riesz_" for -riesz_ksp_type.</summary>
    public string Prefix
    {
        get
        {
            byte* prefix;
            Check(KSPGetOptionsPrefix(Handle, &prefix));
            return NativeText.Read(prefix);
        }
        set
        {
            using var text = new NativeText(value.Length > 0 ? value : null);
            Check(KSPSetOptionsPrefix(Handle, text));
        }
    }

    public bool Converged
    {
        get
        {
            KSPConvergedReason reason;
            Check(KSPGetConvergedReason(Handle, &reason));
            return reason > 0;
        }
    }

    public string Reason
    {
        get
        {
            byte* reason;
            Check(KSPGetConvergedReasonString(Handle, &reason));
            return NativeText.Read(reason);
        }
    }

    public int Iterations
    {
        get
        {
            PetscInt count;
            Check(KSPGetIterationNumber(Handle, &count));
            return count.Count;
        }
    }

    public Pc Pc
    {
        get
        {
            _p_PC* preconditioner;
            Check(KSPGetPC(Handle, &preconditioner));
            return new Pc(preconditioner, this);
        }
    }

    public static Ksp Create(Communicator communicator)
    {
        _p_KSP* created;
        Check(KSPCreate(communicator.Handle, &created));
        return new Ksp(created);
    }

    public void SetType(string type)
    {
        using var text = new NativeText(type);
        Check(KSPSetType(Handle, text));
    }

    public void SetOperators(Mat a, Mat preconditioner) => Check(KSPSetOperators(Handle, a.Handle, preconditioner.Handle));

    public void SetTolerances(double relative, int maxIterations) => Check(RomKSPSetTolerances(Handle, relative, maxIterations));

    public void SetFromOptions() => Check(KSPSetFromOptions(Handle));

    public void SetUp() => Check(KSPSetUp(Handle));

    /// <summary>Keeps the preconditioner, once built, although the matrix changes.</summary>
    public void ReusePreconditioner(bool reuse)
    {
        Check(KSPSetReusePreconditioner(Handle, reuse ? PetscBool.PETSC_TRUE : PetscBool.PETSC_FALSE));
        // SNES overwrites the flag from its own lag after each Jacobian; -1 is "never rebuild".
        if (newton is not null)
            Check(SNESSetLagPreconditioner(newton.Handle, reuse ? -1 : 1));
    }

    /// <summary>Runs the greatest number of iterations without computing norms, as smoothers do.</summary>
    public void SkipNorms() => Check(RomKSPSkipNorms(Handle));

    public void UseUnpreconditionedNorm() => Check(KSPSetNormType(Handle, KSPNormType.KSP_NORM_UNPRECONDITIONED));

    /// <summary>For the GMRES family, after <see cref="SetType"/>.</summary>
    public void SetRestart(int iterations) => Check(KSPGMRESSetRestart(Handle, iterations));

    /// <summary>Failing to converge is not an error: ask <see cref="Converged"/>.</summary>
    public void Solve(Vec b, Vec x) => Check(KSPSolve(Handle, b.Handle, x.Handle));
}

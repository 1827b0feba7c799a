namespace RomPetsc.Interop;

/// <summary>A preconditioner. Set <see cref="Type"/> first: PETSc ignores settings for other types.</summary>
internal sealed unsafe partial class Pc(_p_PC* handle, Ksp lender) : PetscObject<_p_PC>(handle, lender)
{
    /// <summary>Empty until it is set.</summary>
    public string Type
    {
        get
        {
            byte* type;
            Check(PCGetType(Handle, &type));
            return NativeText.Read(type);
        }
        set
        {
            using var text = new NativeText(value);
            Check(PCSetType(Handle, text));
        }
    }

    public Ksp CoarseSolver
    {
        get
        {
            _p_KSP* solver;
            Check(PCMGGetCoarseSolve(WithLevel(0), &solver));
            return new Ksp(solver, this);
        }
    }

    /// <summary>The solver that each rank runs for itself under the type "redundant"; null under any other.</summary>
    public Ksp? RedundantSolver
    {
        get
        {
            if (Type != "redundant")
                return null;
            _p_KSP* solver;
            Check(PCRedundantGetKSP(Handle, &solver));
            return new Ksp(solver, this);
        }
    }

    public void SetFactorPackage(string package)
    {
        using var text = new NativeText(package);
        Check(PCFactorSetMatSolverType(Handle, text));
    }

    public void SetOrdering(string ordering)
    {
        using var text = new NativeText(ordering);
        Check(PCFactorSetMatOrderingType(Handle, text));
    }

    public void AddSplit(string name, IndexSet rows)
    {
        using var text = new NativeText(name);
        Check(PCFieldSplitSetIS(Handle, text, rows.Handle));
    }

    /// <summary>Block Gauss-Seidel, in the order in which the splits were added.</summary>
    public void UseMultiplicativeSplit() => Check(PCFieldSplitSetType(Handle, PCCompositeType.PC_COMPOSITE_MULTIPLICATIVE));

    /// <summary>Takes the coupling between splits from the operator rather than from the preconditioning matrix.</summary>
    public void UseOperatorOffDiagonal() => Check(PCFieldSplitSetOffDiagUseAmat(Handle, PetscBool.PETSC_TRUE));

    public Ksp[] SplitSolvers()
    {
        PetscInt count;
        _p_KSP** handles;
        Check(PCFieldSplitGetSubKSP(Handle, &count, &handles));
        var solvers = new Ksp[count.Count];
        for (int i = 0; i < solvers.Length; i++)
            solvers[i] = new Ksp(handles[i], this);
        Check(RomFree(handles));
        return solvers;
    }

    /// <summary>For the type "mg". Level 0 is the coarsest.</summary>
    public void SetLevels(int count) => Check(PCMGSetLevels(Handle, count, null));

    /// <summary>The interpolation from the level below to <paramref name="level"/>.</summary>
    public void SetInterpolation(int level, Mat interpolation) =>
        Check(PCMGSetInterpolation(WithLevel(level), level, interpolation.Handle));

    /// <summary>Makes each coarser matrix as Pᵀ A P.</summary>
    public void UseGalerkinLevels() => Check(PCMGSetGalerkin(Handle, PCMGGalerkinType.PC_MG_GALERKIN_BOTH));

    public Ksp Smoother(int level)
    {
        _p_KSP* solver;
        Check(PCMGGetSmoother(WithLevel(level), level, &solver));
        return new Ksp(solver, this);
    }

    /// <summary>PETSc checks neither the type nor the level, and would crash.</summary>
    private _p_PC* WithLevel(int level)
    {
        PetscInt levels = default;
        if (Type is "mg" or "gamg")
            Check(PCMGGetLevels(Handle, &levels));
        return level >= 0 && level < levels.Count
            ? Handle
            : throw new InvalidOperationException($"The preconditioner '{Type}' has no level {level}.");
    }
}

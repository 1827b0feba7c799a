using System.Runtime.InteropServices;
using static RomPetsc.Interop.Native.SNESConvergedReason;

namespace RomPetsc.Interop;

/// <summary>What a convergence test makes of an iterate.</summary>
internal enum Verdict
{
    Continue,
    Converged,
    Diverged,
}

internal sealed unsafe partial class Snes
{
    private GCHandle<Snes> context;
    private Func<Vec, Vec, bool>? evaluateResidual;
    private Action<Vec>? assembleJacobian;
    private Func<int, double, Verdict>? testConvergence;

    private void* Context => (void*)GCHandle<Snes>.ToIntPtr(context);

    /// <summary>
    /// <paramref name="evaluate"/> takes x and fills f, which need not be <paramref name="residual"/> itself.
    /// It returns false, on all ranks together, if x is outside the model's domain.
    /// </summary>
    public void SetResidual(Vec residual, Func<Vec, Vec, bool> evaluate)
    {
        evaluateResidual = evaluate;
        Check(SNESSetFunction(Handle, residual.Handle, &OnResidual, Context));
    }

    /// <summary><paramref name="assemble"/> takes x and leaves both matrices assembled, or untouched to keep them.</summary>
    public void SetJacobian(Mat a, Mat preconditioner, Action<Vec> assemble)
    {
        assembleJacobian = assemble;
        Check(SNESSetJacobian(Handle, a.Handle, preconditioner.Handle, &OnJacobian, Context));
    }

    /// <summary>
    /// <paramref name="test"/> takes the iteration and the residual's norm, and alone decides on convergence.
    /// The limit on iterations still applies.
    /// </summary>
    public void SetConvergenceTest(Func<int, double, Verdict> test)
    {
        testConvergence = test;
        Check(SNESSetConvergenceTest(Handle, &OnIterate, Context, null));
        // Otherwise a failed line search with a short step counts as converged, without asking the test.
        Check(RomSNESIgnoreStepSize(Handle));
    }

    private static Snes From(void* context) => GCHandle<Snes>.FromIntPtr((nint)context).Target;

    [UnmanagedCallersOnly]
    private static int OnResidual(_p_SNES* handle, _p_Vec* x, _p_Vec* f, void* context)
    {
        try
        {
            var snes = From(context);
            return snes.evaluateResidual!(new Vec(x, snes), new Vec(f, snes)) ? 0 : SNESSetFunctionDomainError(handle);
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    [UnmanagedCallersOnly]
    private static int OnJacobian(_p_SNES* _, _p_Vec* x, _p_Mat* _1, _p_Mat* _2, void* context)
    {
        try
        {
            var snes = From(context);
            snes.assembleJacobian!(new Vec(x, snes));
            return 0;
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }

    [UnmanagedCallersOnly]
    private static int OnIterate(
        _p_SNES* _, long iteration, double _1, double _2, double residualNorm, SNESConvergedReason* reason, void* context)
    {
        try
        {
            // The upper half of the register is undefined when PetscInt has 32 bits.
            *reason = From(context).testConvergence!((int)iteration, residualNorm) switch
            {
                Verdict.Continue => SNES_CONVERGED_ITERATING,
                Verdict.Converged => SNES_CONVERGED_FNORM_RELATIVE,
                _ => SNES_DIVERGED_DTOL,
            };
            return 0;
        }
        catch (Exception error)
        {
            return Carry(error);
        }
    }
}

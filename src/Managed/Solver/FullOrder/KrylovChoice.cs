using RomPetsc.Interop;

namespace RomPetsc.FullOrder;

/// <summary>
/// Chooses each linear solve's method and tolerance, unless the user has. Where GMRES needs only one iteration, its product
/// with the tangent is wasted: the preconditioner is then applied alone, and Newton's next residual judges the result.
/// With a constant stiffness that pays at two iterations as well, since only the cheap part of the tangent is then renewed.
/// </summary>
internal sealed class KrylovChoice(bool isDirect, bool hasConstantStiffness)
{
    public const int MostIterations = 300;

    private const double RoughReduction = 0.2;

    // A stall is mostly the old tangent's doing. After this many without GMRES, it is kept for the rest of the run.
    private const int MostStalls = 4;

    private readonly bool userTolerance = IsSet("-ksp_rtol") || IsSet("-ksp_max_it");
    private readonly bool userMethod = IsSet("-ksp_type") || IsSet("-ksp_norm_type") || IsSet("-ksp_gmres_restart");
    private bool isOmitted, tangentIsNew;
    private int stalls;

    // Stands in for the solver's own count until it has solved something after a resumption.
    private int? restoredIterations;

    /// <summary>Whether the preconditioner is being applied alone.</summary>
    public bool IsOmitted => isOmitted;

    private bool MayOmit => isDirect && !userMethod && !userTolerance && !tangentIsNew && stalls < MostStalls;

    /// <summary>Before the solver reads its options, so that the user's own take precedence.</summary>
    public static void Configure(Ksp solver) => solver.SetType("fgmres");

    public void Start(Ksp solver)
    {
        (stalls, restoredIterations) = (0, null);
        Omit(solver, false);
    }

    public double[] ToNumbers(Ksp solver) => [isOmitted ? 1 : 0, stalls, restoredIterations ?? solver.Iterations];

    /// <summary>The user's options may have changed since.</summary>
    public void Restore(Ksp solver, ReadOnlySpan<double> numbers)
    {
        (tangentIsNew, stalls, restoredIterations) = (false, (int)numbers[1], (int)numbers[2]);
        Omit(solver, numbers[0] == 1 && isDirect && !userMethod && !userTolerance);
    }

    /// <summary>Only a whole tangent gives GMRES a new chance.</summary>
    public void TangentRenewed(bool afterStall, bool isWhole) =>
        (tangentIsNew, stalls) = (isWhole, stalls + (afterStall && isOmitted ? 1 : 0));

    /// <summary>Before each solve. An old tangent gains little from a close one.</summary>
    public void Prepare(Ksp solver, double neededReduction, bool damped)
    {
        Omit(solver, MayOmit && !damped && (restoredIterations ?? solver.Iterations) is > 0 and var last
            && last <= (hasConstantStiffness ? 2 : 1));
        (tangentIsNew, restoredIterations) = (false, null);
        if (!userTolerance)
            solver.SetTolerances(damped ? 1e-6 : Math.Clamp(neededReduction, isDirect ? 0.03 : 0.01, 0.1), MostIterations);
    }

    /// <summary>For an estimate, which needs about one digit. The choices for Newton's method stay as they are.</summary>
    public void SolveRoughly(Ksp solver, Vec right, Vec solution)
    {
        if (!userTolerance)
            solver.SetTolerances(RoughReduction, MostIterations);
        solver.Solve(right, solution);
    }

    private static bool IsSet(string option) => Petsc.GetOption(option) is not null;

    private void Omit(Ksp solver, bool omit)
    {
        if (omit != isOmitted)
            solver.SetType(omit ? "preonly" : "fgmres");
        isOmitted = omit;
    }
}

using RomPetsc.Distributed;
using RomPetsc.Interop;

namespace RomPetsc.FullOrder;

/// <summary>Chooses between factorisations and multigrid, and the best package that this PETSc has for each.</summary>
internal static class LinearSolverChoice
{
    private const string Option = "-rompetsc_solver";

    // Where multigrid overtakes the factorisations; see docs/guide/clusters.md.
    public const long MostDirectIn2D = 1_500_000, MostDirectIn3D = 100_000;

    // A factorisation that ranks share adds in the order in which messages arrive, so its last digits change from run to run.
    // Up to these sizes each rank factorises the whole block for itself.
    private const long MostRedundantIn2D = 100_000, MostRedundantIn3D = 50_000;

    // Where the user asks for PETSc's factorisation, its own is twice as fast as CHOLMOD in 2D up to this size.
    private const long MostWithoutSupernodes = 150_000;

    private static readonly string[] FactorOptions =
        ["mat_solver_type", "mat_ordering_type", "shift_type", "shift_amount", "zeropivot", "nonzeros_along_diagonal"];

    // These Krylov methods apply the preconditioner's transpose, which only PETSc's factorisations offer.
    private static readonly string?[] Transposing = ["bicg", "cgne", "ibcgs"];

    public static bool IsDirect(DistributedMesh mesh) => Petsc.GetOption(Option) switch
    {
        "direct" => true,
        "multigrid" => false,
        null => mesh.Part.TotalUnknowns <= MostDirect(mesh.Part.Dimension, mesh.Ranks.Size, Petsc.HasPackage),
        var other => throw new InputException($"{Option} is '{other}'. Choose from: direct, multigrid."),
    };

    /// <summary>Whether there are several ranks, and a factorisation is small enough for each to make its own.</summary>
    public static bool IsRedundant(DistributedMesh mesh) =>
        mesh.Ranks.Size > 1 && mesh.Part.TotalUnknowns <= (mesh.Part.Dimension == 2 ? MostRedundantIn2D : MostRedundantIn3D);

    /// <summary>
    /// Sets the default options of the solver with this prefix to a factorisation. It is our own wherever one rank holds the
    /// matrix, unless the user has set one of the options that only PETSc's factorisations read.
    /// </summary>
    public static void Factorise(string prefix, DistributedMesh mesh, bool symmetric, bool mayRound = false)
    {
        bool shared = mesh.Ranks.Size > 1;
        if (IsRedundant(mesh) && Petsc.GetOption($"-{prefix}pc_factor_mat_solver_type") is null)
            Petsc.SetDefaultOption($"-{prefix}pc_type", "redundant");
        if (Petsc.GetOption($"-{prefix}pc_type") == "redundant")
            (prefix, shared) = (prefix + "redundant_", false);
        string? chosen = Petsc.GetOption($"-{prefix}pc_type");
        bool isTuned = Array.Exists(FactorOptions, name => Petsc.GetOption($"-{prefix}pc_factor_{name}") is not null)
            || Transposing.Contains(Petsc.GetOption($"-{prefix}ksp_type"));
        if (!shared && (chosen == SupernodalSolver.Type || (chosen is null && !isTuned)))
        {
            SupernodalSolver.SetDefaultOptions(prefix, symmetric, mayRound);
            return;
        }
        if (chosen is not null && chosen != (symmetric ? "cholesky" : "lu"))
            return;
        bool hasSuiteSparse = Petsc.HasPackage("suitesparse");
        bool isSmall = mesh.Part.Dimension == 2 && mesh.Part.TotalUnknowns <= MostWithoutSupernodes;
        string? package = shared ? ParallelPackage : symmetric && !isSmall ? CholeskyPackage(Petsc.HasPackage) : null;
        Petsc.SetDefaultOption($"-{prefix}pc_type", symmetric && package != "superlu_dist" ? "cholesky" : "lu");
        if (package is not null)
            Petsc.SetDefaultOption($"-{prefix}pc_factor_mat_solver_type", package);
        else
            Petsc.SetDefaultOption($"-{prefix}pc_factor_mat_ordering_type", isSmall && hasSuiteSparse ? "amd" : "nd");
    }

    /// <summary>Algebraic multigrid for one scalar field.</summary>
    public static void ScalarMultigrid(string prefix)
    {
        bool hypre = Petsc.HasPackage("hypre");
        Petsc.SetDefaultOption($"-{prefix}pc_type", hypre ? "hypre" : "gamg");
        if (!hypre)
            return;
        Petsc.SetDefaultOption($"-{prefix}pc_hypre_boomeramg_coarsen_type", "HMIS");
        Petsc.SetDefaultOption($"-{prefix}pc_hypre_boomeramg_interp_type", "ext+i");
        Petsc.SetDefaultOption($"-{prefix}pc_hypre_boomeramg_P_max", "4");
    }

    /// <summary>
    /// The most unknowns for which factorisations are chosen. SuperLU_DIST does not count, as some of its releases corrupt
    /// memory when they factorise again.
    /// </summary>
    public static long MostDirect(int dimension, int ranks, Func<string, bool> hasPackage)
    {
        long most = dimension == 2 ? MostDirectIn2D : MostDirectIn3D;
        return ranks == 1 || (dimension == 2 && hasPackage("mumps"))
            ? most
            : Math.Min(most, dimension == 2 ? MostRedundantIn2D : MostRedundantIn3D);
    }

    private static string? CholeskyPackage(Func<string, bool> hasPackage) =>
        hasPackage("suitesparse") ? "cholmod" : hasPackage("mumps") ? "mumps" : null;

    private static string? ParallelPackage => Array.Find(["mumps", "superlu_dist"], Petsc.HasPackage);
}

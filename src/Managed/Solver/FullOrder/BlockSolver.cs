using RomPetsc.Distributed;
using RomPetsc.Interop;

namespace RomPetsc.FullOrder;

/// <summary>
/// Sets up the preconditioner of a Newton step: T, p at a fixed stress, and then the solid.
/// All is set through default options, so that the user's own take precedence.
/// </summary>
internal sealed class BlockSolver : IDisposable
{
    private const string FlowPrefix = "fieldsplit_flow_", SolidPrefix = "fieldsplit_solid_";

    private readonly TangentMatrices matrices;
    private readonly ElasticMultigrid? multigrid;
    private readonly bool userPreconditioner = Petsc.GetOption("-pc_type") is not (null or "fieldsplit");
    private Mat? whole, sourceOfWhole;

    public BlockSolver(DistributedMesh mesh, TangentMatrices matrices)
    {
        this.matrices = matrices;
        SupernodalSolver.Register();
        IsDirect = userPreconditioner || LinearSolverChoice.IsDirect(mesh);
        if (userPreconditioner)
            return;
        Petsc.SetDefaultOption($"-{FlowPrefix}pc_type", "fieldsplit");
        if (IsDirect)
        {
            LinearSolverChoice.Factorise(FlowPrefix + "fieldsplit_0_", mesh, symmetric: false, mayRound: true);
            LinearSolverChoice.Factorise(FlowPrefix + "fieldsplit_1_", mesh, symmetric: false, mayRound: true);
            LinearSolverChoice.Factorise(SolidPrefix, mesh, matrices.IsSymmetric, mayRound: true);
            return;
        }
        LinearSolverChoice.ScalarMultigrid(FlowPrefix + "fieldsplit_0_");
        LinearSolverChoice.ScalarMultigrid(FlowPrefix + "fieldsplit_1_");
        ElasticMultigrid.SetDefaultOptions(SolidPrefix);
        ElasticMultigrid.AllowForStretchedCells(SolidPrefix, mesh, matrices.IsSymmetric);
        multigrid = new ElasticMultigrid(mesh);
    }

    public bool IsDirect { get; }

    /// <summary>Whether the user has chosen the preconditioner, which is then built from the exact tangent.</summary>
    public bool IsUsers => userPreconditioner;

    public string Name => userPreconditioner ? Petsc.GetOption("-pc_type")! : IsDirect ? "direct" : "multigrid";

    /// <summary>The user's own preconditioner gets the exact tangent, as one sparse matrix.</summary>
    public (Mat Operator, Mat Preconditioning) Operators =>
        whole is null ? (matrices.Exact, matrices.Preconditioning) : (whole, whole);

    /// <summary>Before the solver reads its options.</summary>
    public void Configure(Ksp solver)
    {
        if (userPreconditioner)
            return;
        solver.Pc.Type = "fieldsplit";
        solver.Pc.AddSplit("flow", matrices.FlowRows);
        solver.Pc.AddSplit("solid", matrices.SolidRows);
        solver.Pc.UseMultiplicativeSplit();
    }

    /// <summary>After each assembly. The solid's preconditioner, which costs the most, is rebuilt only with its matrix.</summary>
    public void Update(Ksp solver, bool newStiffness, Mat? source = null)
    {
        if (userPreconditioner)
            CopyWhole(source ?? matrices.Exact);
        solver.SetOperators(userPreconditioner ? whole! : source ?? matrices.Exact, Operators.Preconditioning);
        if (userPreconditioner)
            return;
        solver.SetUp();
        Ksp solid = solver.Pc.SplitSolvers()[1];
        if (newStiffness)
        {
            multigrid?.Update(solid.Pc, matrices.Stiffness, matrices.IsSymmetric, matrices.Phase);
            ReuseFactors(solid, false);
            solid.SetUp();
            solid.Pc.RedundantSolver?.SetUp();
        }
        ReuseFactors(solid, true);
    }

    public void Dispose()
    {
        whole?.Dispose();
        multigrid?.Dispose();
    }

    /// <summary>
    /// On one rank a redundant solver shares its matrix with the outer one, and would factorise it again after every assembly.
    /// </summary>
    private static void ReuseFactors(Ksp solver, bool reuse)
    {
        solver.ReusePreconditioner(reuse);
        solver.Pc.RedundantSolver?.ReusePreconditioner(reuse);
    }

    /// <summary>Within a solve the copy must be refreshed in place: SNES goes on using the matrices that it had.</summary>
    private void CopyWhole(Mat source)
    {
        if (source == sourceOfWhole)
        {
            whole!.UpdateFrom(source);
            return;
        }
        whole?.Dispose();
        (whole, sourceOfWhole) = (source.ToSparse(), source);
    }
}

using RomPetsc.Discretisation;
using RomPetsc.Distributed;
using RomPetsc.Interop;
using RomPetsc.Physics;

namespace RomPetsc.FullOrder;

/// <summary>
/// Multigrid for the stiffness: first down to linear elements on the same cells, where smoothed aggregation works
/// well, then algebraically with the rigid-body modes.
/// </summary>
internal sealed class ElasticMultigrid : IDisposable
{
    // With over this many nodes on a rank, the coarse stiffness is multiplied out in a slower way that needs less memory.
    private const int ManyNodes = 200_000;

    // On stretched cells the smoother solves for groups of up to this many nodes. Larger groups save no further iterations.
    private const int GroupNodes = 100;

    // The coarse level is then factorised if it has at most this many unknowns, or the second number if each rank needs a copy.
    private const long MostCoarseDirect = 250_000, MostCoarseRedundant = 100_000;

    private readonly Subdomain part;
    private readonly Mat interpolation;
    private readonly Vec vertices;
    private Mat? coarse;
    private int phaseOfInterpolation;

    public ElasticMultigrid(DistributedMesh mesh)
    {
        part = mesh.Part;
        if (mesh.Ranks.Size > 1 && mesh.Ranks.Any(part.Nodes(Field.Displacement).Owned > ManyNodes))
            Petsc.SetDefaultOption("-matptap_via", "allatonce");
        interpolation = NewInterpolation(mesh);
        FillInterpolation(phase: 0);
        vertices = Vec.Create(mesh.Ranks, part.Vertices.Owned * part.Dimension, part.Dimension);
        using Vec.Access access = vertices.Write();
        for (int i = 0; i < access.Values.Length; i++)
            access.Values[i] = part.Vertices.Positions[i / part.Dimension][i % part.Dimension];
    }

    public static void SetDefaultOptions(string prefix)
    {
        Petsc.SetDefaultOption($"-{prefix}pc_type", "mg");
        Petsc.SetDefaultOption($"-{prefix}pc_mg_levels", "2");
        Petsc.SetDefaultOption($"-{prefix}mg_levels_ksp_max_it", "2");
        Petsc.SetDefaultOption($"-{prefix}mg_levels_pc_type", "pbjacobi");
        Petsc.SetDefaultOption($"-{prefix}mg_coarse_ksp_type", "preonly");
        Petsc.SetDefaultOption($"-{prefix}mg_coarse_pc_type", "gamg");
        Petsc.SetDefaultOption($"-{prefix}mg_coarse_pc_gamg_coarse_eq_limit", "1000");
    }

    /// <summary>
    /// Collective, after <see cref="SetDefaultOptions"/>. The near nodes of long, thin cells are tied so firmly that a smoother
    /// which takes one node at a time hardly moves them, and aggregation fails for the same reason. Such a mesh gets a smoother
    /// for strongly coupled groups, and a direct coarse level. Others do not, since that needs a fifth more memory.
    /// </summary>
    public static void AllowForStretchedCells(string prefix, DistributedMesh mesh, bool isSymmetric)
    {
        if (Petsc.GetOption($"-{prefix}pc_type") != "mg" || !StretchedCells.AreCommon(mesh))
            return;
        string smoother = prefix + "mg_levels_", coarse = prefix + "mg_coarse_";
        SupernodalSolver.SetDefaultOptions(smoother, isSymmetric, mayRound: true, GroupNodes);
        if (Petsc.GetOption($"-{smoother}pc_type") == SupernodalSolver.Type)
            Petsc.SetDefaultOption($"-{smoother}ksp_max_it", "1");
        if (mesh.Part.Vertices.Total * mesh.Part.Dimension > (mesh.Ranks.Size == 1 ? MostCoarseDirect : MostCoarseRedundant))
        {
            SupernodalSolver.SetDefaultOptions(coarse + "mg_levels_", isSymmetric, mayRound: true, GroupNodes);
            Petsc.SetDefaultOption($"-{coarse}pc_gamg_threshold", "0.05");
        }
        else if (mesh.Ranks.Size == 1)
        {
            SupernodalSolver.SetDefaultOptions(coarse, isSymmetric, mayRound: true);
        }
        else
        {
            Petsc.SetDefaultOption($"-{coarse}pc_type", "redundant");
            SupernodalSolver.SetDefaultOptions(coarse + "redundant_", isSymmetric, mayRound: true);
        }
    }

    /// <summary>Gives the preconditioner its coarse level for this stiffness, unless the user chose another type.</summary>
    public void Update(Pc preconditioner, Mat stiffness, bool isSymmetric = true, int phase = 0)
    {
        if (preconditioner.Type != "mg")
            return;
        if (phase != phaseOfInterpolation)
            FillInterpolation(phase);
        if (coarse is null)
        {
            // Memory peaks in the product below, and PETSc cannot use what the set-up has left in the managed heap.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            preconditioner.SetInterpolation(1, interpolation);
        }
        coarse?.Dispose();
        coarse = stiffness.Galerkin(interpolation);
        if (isSymmetric)
            coarse.MarkSymmetricPositiveDefinite();
        coarse.SetRigidBodyModes(vertices);
        preconditioner.CoarseSolver.SetOperators(coarse, coarse);
    }

    public void Dispose()
    {
        coarse?.Dispose();
        interpolation.Dispose();
        vertices.Dispose();
    }

    private Mat NewInterpolation(DistributedMesh mesh)
    {
        NodeSpace fine = part.Nodes(Field.Displacement), coarse = part.Vertices;
        int d = part.Dimension;
        int[] near = new int[fine.Owned], far = new int[fine.Owned];
        foreach (var (node, vertex, _, _) in Weights())
            (vertex < coarse.Owned ? near : far)[node]++;
        return Mat.CreateSparse(mesh.Ranks, fine.Owned * d, coarse.Owned * d, d, d, near, far, blockStorage: false);
    }

    /// <summary>
    /// Nodes without material follow no vertex but themselves. Their rows of the identity would pin the wall on the coarse level.
    /// </summary>
    private void FillInterpolation(int phase)
    {
        NodeSpace fine = part.Nodes(Field.Displacement), coarse = part.Vertices;
        int d = part.Dimension;
        bool[] outside = part.Constraints(Field.Displacement, phase).Outside;
        phaseOfInterpolation = phase;
        double[] block = new double[d * d];
        foreach (var (node, vertex, weight, coincide) in Weights())
        {
            for (int axis = 0; axis < d; axis++)
                block[axis * (d + 1)] = outside[node] && !coincide ? 0 : weight;
            interpolation.Insert([fine.Distributed[node]], [coarse.Distributed[vertex]], block);
        }
        interpolation.Assemble();
    }

    /// <summary>The linear shape functions that are not zero at each owned node of displacement.</summary>
    private IEnumerable<(int Node, int Vertex, double Weight, bool Coincide)> Weights()
    {
        bool[] done = new bool[part.Nodes(Field.Displacement).Owned];
        foreach (CellBlock block in part.Blocks)
        {
            int[] nodes = block.Nodes(Field.Displacement);
            int perCell = block.Shapes(Field.Displacement).Count;
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= done.Length || done[nodes[i]])
                    continue;
                done[nodes[i]] = true;
                var (cell, place) = Math.DivRem(i, perCell);
                for (int corner = 0; corner < block.Corners; corner++)
                {
                    double weight = block.CornersAtDisplacementNodes[place * block.Corners + corner];
                    if (Math.Abs(weight) > 1e-12)
                        yield return (nodes[i], block.VertexNodes[cell * block.Corners + corner], weight, place == corner);
                }
            }
        }
    }
}

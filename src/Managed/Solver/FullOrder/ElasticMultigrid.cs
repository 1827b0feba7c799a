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
    private readonly Mat interpolation;
    private readonly Vec vertices;
    private Mat? coarse;

    public ElasticMultigrid(DistributedMesh mesh)
    {
        Subdomain part = mesh.Part;
        interpolation = Interpolation(mesh);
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

    /// <summary>Gives the preconditioner its coarse level for this stiffness, unless the user chose another type.</summary>
    public void Update(Pc preconditioner, Mat stiffness, bool isSymmetric = true)
    {
        if (preconditioner.Type != "mg")
            return;
        if (coarse is null)
            preconditioner.SetInterpolation(1, interpolation);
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

    private static Mat Interpolation(DistributedMesh mesh)
    {
        Subdomain part = mesh.Part;
        NodeSpace fine = part.Nodes(Field.Displacement), coarse = part.Vertices;
        int d = part.Dimension, corners = part.Blocks.Select(block => block.Corners).DefaultIfEmpty().Max();
        int[] near = new int[fine.Owned], far = new int[fine.Owned];
        Array.Fill(near, Math.Min(corners, coarse.Owned));
        Array.Fill(far, (int)Math.Min(corners, coarse.Total - coarse.Owned));
        var matrix = Mat.CreateSparse(mesh.Ranks, fine.Owned * d, coarse.Owned * d, d, d, near, far, blockStorage: false);
        bool[] done = new bool[fine.Owned];
        double[] weights = new double[d * d];
        foreach (CellBlock block in part.Blocks)
        {
            int[] nodes = block.Nodes(Field.Displacement);
            int perCell = block.Shapes(Field.Displacement).Count;
            for (int i = 0; i < nodes.Length; i++)
            {
                if (nodes[i] >= fine.Owned || done[nodes[i]])
                    continue;
                done[nodes[i]] = true;
                for (int corner = 0; corner < block.Corners; corner++)
                {
                    for (int axis = 0; axis < d; axis++)
                        weights[axis * (d + 1)] = block.CornersAtDisplacementNodes[i % perCell * block.Corners + corner];
                    if (Math.Abs(weights[0]) > 1e-12)
                    {
                        matrix.Insert(
                            [fine.Distributed[nodes[i]]],
                            [coarse.Distributed[block.VertexNodes[i / perCell * block.Corners + corner]]],
                            weights);
                    }
                }
            }
        }
        matrix.Assemble();
        return matrix;
    }
}

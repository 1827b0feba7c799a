using RomPetsc.Distributed;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>The mesh with its inner product, and Riesz solvers that are set up when first used.</summary>
internal sealed class FunctionSpaces(DistributedMesh mesh) : IDisposable
{
    private readonly RieszSolver?[] solvers = new RieszSolver?[Field.Count];

    public DistributedMesh Mesh => mesh;

    public H1Product Product { get; } = new(mesh);

    /// <summary>Collective.</summary>
    public RieszSolver Riesz(int field) => solvers[field] ??= new RieszSolver(mesh, field);

    public void Dispose()
    {
        Product.Dispose();
        foreach (RieszSolver? solver in solvers)
            solver?.Dispose();
    }
}

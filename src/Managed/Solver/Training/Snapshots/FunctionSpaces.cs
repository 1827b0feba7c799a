using RomPetsc.Distributed;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>The mesh with its inner product, and Riesz solvers that are set up when first used.</summary>
internal sealed class FunctionSpaces(DistributedMesh mesh) : IDisposable
{
    private readonly RieszSolver?[] solvers = new RieszSolver?[Field.Count];

    public DistributedMesh Mesh => mesh;

    public H1Product Product { get; } = new(mesh);

    /// <summary>
    /// A factor on every accuracy in H¹ that outputs rely on. An error of that norm can be √(volume/cell) times as large
    /// within one small cell, so it is below one on a strongly graded mesh.
    /// </summary>
    public double Fineness { get; } = FinenessOf(mesh);

    /// <summary>Collective.</summary>
    public RieszSolver Riesz(int field) => solvers[field] ??= new RieszSolver(mesh, field);

    public void Dispose()
    {
        Product.Dispose();
        foreach (RieszSolver? solver in solvers)
            solver?.Dispose();
    }

    private static double FinenessOf(DistributedMesh mesh)
    {
        const double UsualRatio = 1e4, Least = 1e-2;
        double volume = mesh.Ranks.Sum(mesh.Part.Blocks.Sum(block => block.Weights.Sum()));
        double smallest = -mesh.Ranks.Max(mesh.Part.Blocks.SelectMany(block => block.Weights.Chunk(block.Points))
            .Select(weights => -weights.Sum()).DefaultIfEmpty(double.NegativeInfinity).Max());
        return Math.Clamp(UsualRatio * Math.Sqrt(smallest / volume), Least, 1);
    }
}

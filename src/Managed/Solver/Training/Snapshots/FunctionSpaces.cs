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
    /// √(volume/smallest cell): an error that is small in H¹ can be this many times as large within one cell, where an
    /// output may be read.
    /// </summary>
    public double Grading { get; } = GradingOf(mesh);

    /// <summary>
    /// A factor on the accuracies in H¹ that outputs rely on. It is below one only on a very strongly graded mesh.
    /// </summary>
    public double Fineness => Math.Clamp(1e4 / Grading, 1e-2, 1);

    /// <summary>Collective.</summary>
    public RieszSolver Riesz(int field) => solvers[field] ??= new RieszSolver(mesh, field);

    public void Dispose()
    {
        Product.Dispose();
        foreach (RieszSolver? solver in solvers)
            solver?.Dispose();
    }

    private static double GradingOf(DistributedMesh mesh)
    {
        double volume = mesh.Ranks.Sum(mesh.Part.Blocks.Sum(block => block.Weights.Sum()));
        double smallest = -mesh.Ranks.Max(mesh.Part.Blocks.SelectMany(block => block.Weights.Chunk(block.Points))
            .Select(weights => -weights.Sum()).DefaultIfEmpty(double.NegativeInfinity).Max());
        return Math.Sqrt(volume / smallest);
    }
}

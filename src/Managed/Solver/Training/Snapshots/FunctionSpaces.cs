using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Training.Snapshots;

/// <summary>The mesh with the inner product and the Riesz solvers of each phase, which are set up when first used.</summary>
internal sealed class FunctionSpaces(DistributedMesh mesh) : IDisposable
{
    private readonly H1Product?[] products = new H1Product?[mesh.Case.Phases.Count];
    private readonly (RieszSolver? Solver, int Phase)[] solvers = new (RieszSolver?, int)[Field.Count];

    public DistributedMesh Mesh => mesh;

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
    public H1Product Product(int phase) => products[phase] ??= new(mesh, phase);

    /// <summary>Collective. It lasts until that of another phase is asked for.</summary>
    public RieszSolver Riesz(int field, int phase = 0)
    {
        if (solvers[field] is ({ } known, var ofKnown) && ofKnown == phase)
            return known;
        solvers[field].Solver?.Dispose();
        solvers[field] = (new RieszSolver(mesh, field, phase), phase);
        return solvers[field].Solver!;
    }

    /// <summary>
    /// Collective. Makes owned nodal values the function of least H¹ norm that has them where the field is prescribed, and gives
    /// them.
    /// </summary>
    public double[] ExtendHarmonically(int field, int phase, double[] owned)
    {
        double[] product = new double[owned.Length];
        Product(phase).Apply(field, owned, product);
        Dense.AddScaled(-1, Riesz(field, phase).Solve(product, 1e-11), owned);
        return owned;
    }

    public void Dispose()
    {
        foreach (IDisposable? owned in products.Concat<IDisposable?>(solvers.Select(each => each.Solver)))
            owned?.Dispose();
    }

    private static double GradingOf(DistributedMesh mesh)
    {
        double volume = mesh.Ranks.Sum(mesh.Part.Blocks.Sum(block => block.Weights.Sum()));
        double smallest = -mesh.Ranks.Max(mesh.Part.Blocks.SelectMany(block => block.Weights.Chunk(block.Points))
            .Select(weights => -weights.Sum()).DefaultIfEmpty(double.NegativeInfinity).Max());
        return Math.Sqrt(volume / smallest);
    }
}

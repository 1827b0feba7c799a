using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>A point where results are read, with the shape functions of its cell there.</summary>
/// <param name="Probe">An index into the case's probes and the points of its lines, if it is one.</param>
/// <param name="Quantities">The indices of the case's quantities that it serves.</param>
/// <param name="Material">One that its cell has at some time.</param>
/// <param name="Position">In the mesh; in axisymmetry it may be on the axis.</param>
/// <param name="Nodes">By field: the cell's local nodes.</param>
/// <param name="Values">By field: their shape functions.</param>
/// <param name="Gradients">By field: the gradients of those, in space.</param>
internal sealed record PointStencil(
    int? Probe, int[] Quantities, int Material, Point3 Position, int[][] Nodes, double[][] Values, Point3[][] Gradients)
{
    /// <summary>Its place among the output points of the whole mesh, which does not depend on the ranks.</summary>
    public long Number { get; init; }

    /// <summary>The volume or area that it stands for in a mean or an integral. Otherwise zero.</summary>
    public double Weight { get; init; }

    /// <summary>Set if it stops counting after this phase although its material stays.</summary>
    public int? LastPhase { get; init; }

    /// <summary>
    /// Local nodes of u, and the weights of their components in the <see cref="DilationRecovery"/>. Null without one.
    /// </summary>
    public (int[] Nodes, double[] Weights)? Dilation { get; init; }

    /// <summary>Its cell's value of each of the case's mesh data.</summary>
    public double[] Data { get; init; } = [];
}

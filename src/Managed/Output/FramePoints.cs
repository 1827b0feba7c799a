using RomPetsc.Assembly;
using RomPetsc.Discretisation;
using RomPetsc.Physics;

namespace RomPetsc.Output;

/// <summary>
/// The points of a frame: the nodes of u that some blocks have. A material's displacement counts from when it was placed, so a
/// node between materials that were placed at different times is a point of each.
/// </summary>
internal sealed class FramePoints
{
    private readonly List<(int Node, double[]? Earlier)> points = [];
    private readonly int dimension;

    public FramePoints(Subdomain part, CellBlock[] blocks, Placements placements)
    {
        dimension = part.Dimension;
        Dictionary<int, int[]> pointOfNode = [];
        foreach (var together in blocks.GroupBy(block => placements.Of(block.Term)))
        {
            int[] numbers = new int[part.Nodes(Field.Displacement).Count];
            foreach (CellBlock block in together)
            {
                pointOfNode[block.Term] = numbers;
                Array.ForEach(block.Nodes(Field.Displacement), node => numbers[node] = 1);
            }
            foreach (int node in Enumerable.Range(0, numbers.Length).Where(node => numbers[node] == 1))
            {
                numbers[node] = points.Count;
                points.Add((node, together.Key));
            }
        }
        Connectivity =
        [
            .. blocks.SelectMany(block => Enumerable.Range(0, block.Count).SelectMany(cell => block.VtkOrder.Select(node =>
                pointOfNode[block.Term][block.Nodes(Field.Displacement)[cell * block.Shapes(Field.Displacement).Count + node]]))),
        ];
    }

    /// <summary>The points of each cell, in VTK's order.</summary>
    public int[] Connectivity { get; }

    public T[] Pick<T>(T[] byNode) => [.. points.Select(point => byNode[point.Node])];

    /// <summary>Three components for each point, in 2D too.</summary>
    public double[] Displacement(ReadOnlySpan<double> nodal)
    {
        double[] values = new double[3 * points.Count];
        foreach (var (point, (node, earlier)) in points.Index())
        {
            for (int axis = 0; axis < dimension; axis++)
                values[3 * point + axis] = nodal[node * dimension + axis] - (earlier?[node * dimension + axis] ?? 0);
        }
        return values;
    }
}

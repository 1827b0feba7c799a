using RomPetsc.Numerics;

namespace RomPetsc.Meshes.Vtu;

/// <summary>Finds the nodes of cells by their positions, among those sorted along a line.</summary>
internal sealed class NodeFinder
{
    // A node that is no more than this many times as far as the nearest could be meant as well.
    private const double Margin = 4;

    // No plane of a regular grid is normal to it, so few nodes lie equally far along it.
    private static readonly Point3 Direction = new Point3(1, Math.Sqrt(2), Math.E).Normalised();

    private readonly Point3[] positions;
    private readonly int[] nodes;
    private readonly double[] along;

    public NodeFinder(WholeMesh mesh)
    {
        positions = mesh.Nodes;
        nodes = [.. Enumerable.Range(0, mesh.Nodes.Length).Where(node => mesh.CellsAround(node).Count > 0)];
        along = Array.ConvertAll(nodes, node => positions[node].Dot(Direction));
        Array.Sort(along, nodes);
    }

    /// <summary>The nearest node within the tolerance, if there is one, and any that are almost as near.</summary>
    public List<int> Near(Point3 point, double tolerance)
    {
        double level = point.Dot(Direction), reach = tolerance;
        int start = SortedKeys.LastUpTo(along, level);
        List<int> found = [];
        foreach (var (first, step) in new[] { (start, -1), (start + 1, 1) })
        {
            for (int at = first; at >= 0 && at < nodes.Length && Math.Abs(along[at] - level) <= reach; at += step)
            {
                found.Add(nodes[at]);
                reach = Math.Min(reach, Margin * (positions[nodes[at]] - point).Length);
            }
        }
        return found.FindAll(node => (positions[node] - point).Length <= reach);
    }
}

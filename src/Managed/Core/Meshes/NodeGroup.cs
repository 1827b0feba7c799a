using System.Runtime.InteropServices;

namespace RomPetsc.Meshes;

/// <summary>
/// Finds the elements that a group of nodes stands for. The solution has more nodes than the mesh, so a value that was prescribed
/// only at the listed nodes would leave those between them free.
/// </summary>
internal sealed class NodeGroup
{
    private static readonly CellShape[] SideShapes =
        [CellShape.Point, CellShape.Line, CellShape.Triangle, CellShape.Quadrilateral];

    private readonly WholeMesh mesh;
    private readonly HashSet<int> members;
    private readonly int[] cells;

    // A group may list only the vertices of second-order cells, as those for a pore pressure often do.
    private readonly bool hasMiddles;

    public NodeGroup(WholeMesh mesh, IEnumerable<int> nodes)
    {
        this.mesh = mesh;
        members = [.. nodes.Where(node => mesh.CellsAround(node).Count > 0)];
        cells = [.. members.SelectMany(node => mesh.CellsAround(node)).Distinct().Order()];
        hasMiddles = members.Any(node =>
            mesh.CellsAround(node)[0] is var cell && mesh.NodesOf(cell).IndexOf(node) >= mesh.TypeOf(cell).Corners);
    }

    /// <summary>
    /// The first of these that has just the group's nodes: cells, outer facets, any facets, edges. Failing that its points, if no
    /// edge joins two of them. Otherwise there are none, since a group has one dimension.
    /// </summary>
    public IEnumerable<(ElementType Type, int[] Nodes)> Elements()
    {
        List<Part> parts = Spanned(mesh.Dimension);
        if (Covers(parts))
            return parts.Select(part => (mesh.TypeOf(part.Cell), mesh.NodesOf(part.Cell).ToArray()));
        for (int dimension = mesh.Dimension - 1; dimension >= 0; dimension--)
        {
            parts = Merged(Spanned(dimension));
            if (dimension == mesh.Dimension - 1 && parts.FindAll(part => !part.IsShared) is var outer && Covers(outer))
                return outer.Select(AsSide);
            if (Covers(parts))
                return parts.Select(AsSide);
            if (dimension == 1 && parts.Count > 0)
                break;
        }
        return [];
    }

    /// <summary>The parts whose nodes are all in the group, once for each cell that has them.</summary>
    private List<Part> Spanned(int dimension)
    {
        List<Part> parts = [];
        foreach (int cell in cells)
        {
            ElementType type = mesh.TypeOf(cell);
            int considered = hasMiddles ? type.Nodes : type.Corners, inGroup = 0;
            for (int node = 0; node < considered; node++)
                inGroup |= members.Contains(mesh.NodesOf(cell)[node]) ? 1 << node : 0;
            foreach (int[] corners in type.Parts[dimension])
            {
                int onPart = 0;
                for (int node = 0; node < considered && (onPart & ~inGroup) == 0; node++)
                    onPart |= type.Homes[node].AsSpan().ContainsAnyExcept(corners) ? 0 : 1 << node;
                if ((onPart & ~inGroup) == 0)
                    parts.Add(new(cell, corners, onPart));
            }
        }
        return parts;
    }

    /// <summary>Each side once, as the first cell has it.</summary>
    private List<Part> Merged(List<Part> sides)
    {
        Dictionary<(int, int, int, int), Part> byVertices = [];
        Span<int> key = stackalloc int[4];
        foreach (Part side in sides)
        {
            for (int corner = 0; corner < key.Length; corner++)
                key[corner] = corner < side.Corners.Length ? mesh.NodesOf(side.Cell)[side.Corners[corner]] : -1;
            key.Sort();
            ref Part first =
                ref CollectionsMarshal.GetValueRefOrAddDefault(byVertices, (key[0], key[1], key[2], key[3]), out bool seen);
            first = seen ? first with { IsShared = true } : side;
        }
        return [.. byVertices.Values];
    }

    private bool Covers(List<Part> parts)
    {
        HashSet<int> covered = [];
        foreach (Part part in parts)
        {
            for (int left = part.Nodes; left != 0; left &= left - 1)
                covered.Add(mesh.NodesOf(part.Cell)[int.TrailingZeroCount(left)]);
        }
        return covered.Count == members.Count;
    }

    private (ElementType, int[]) AsSide(Part part) => (
        new(SideShapes[part.Corners.Length - 1], part.Corners.Length),
        Array.ConvertAll(part.Corners, corner => mesh.NodesOf(part.Cell)[corner]));

    /// <summary>A cell, or one of its faces, edges or vertices. Its nodes are a bit for each of the cell's.</summary>
    private readonly record struct Part(int Cell, int[] Corners, int Nodes, bool IsShared = false);
}

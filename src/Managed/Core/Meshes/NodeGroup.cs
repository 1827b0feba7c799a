namespace RomPetsc.Meshes;

/// <summary>
/// Finds the elements that a group of nodes stands for. The solution has more nodes than the mesh, so a value that was prescribed
/// only at the listed nodes would leave those between them free.
/// </summary>
internal sealed class NodeGroup
{
    private readonly WholeMesh mesh;
    private readonly HashSet<int> members;
    private readonly int[] cells;

    // A group may list only the vertices of second-order cells, as those for a pore pressure often do.
    private readonly bool hasMiddles;

    public NodeGroup(WholeMesh mesh, int[] nodes)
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
        for (int dimension = mesh.Dimension; dimension >= 0; dimension--)
        {
            IGrouping<string, Part>[] found = [.. Spanned(dimension).GroupBy(part => string.Join(' ', part.Vertices.Order()))];
            Part[] all = [.. found.Select(views => views.First())];
            Part[] outer = [.. found.Where(views => views.Count() == 1).Select(views => views.First())];
            if (dimension == mesh.Dimension - 1 && Covers(outer))
                return outer.Select(AsElement);
            if (Covers(all))
                return all.Select(AsElement);
            if (dimension == 1 && all.Length > 0)
                break;
        }
        return [];
    }

    private bool Covers(Part[] parts) => members.SetEquals(parts.SelectMany(part => part.Nodes));

    /// <summary>The parts of cells whose nodes are all in the group, as each cell that has them sees them.</summary>
    private List<Part> Spanned(int dimension)
    {
        List<Part> parts = [];
        foreach (int cell in cells)
        {
            ElementType type = mesh.TypeOf(cell);
            int[] nodes = [.. mesh.NodesOf(cell)[..(hasMiddles ? type.Nodes : type.Corners)]];
            foreach (int[] corners in type.Parts[dimension].Where(part => part.All(corner => members.Contains(nodes[corner]))))
            {
                int[] onPart = [.. nodes.Where((_, place) => !type.Homes[place].AsSpan().ContainsAnyExcept(corners))];
                if (onPart.All(members.Contains))
                    parts.Add(new(cell, dimension, Array.ConvertAll(corners, corner => nodes[corner]), onPart));
            }
        }
        return parts;
    }

    private (ElementType, int[]) AsElement(Part part)
    {
        CellShape[] byVertices = [CellShape.Point, CellShape.Line, CellShape.Triangle, CellShape.Quadrilateral];
        return part.Dimension == mesh.Dimension
            ? (mesh.TypeOf(part.Cell), [.. mesh.NodesOf(part.Cell)])
            : (new(byVertices[part.Vertices.Length - 1], part.Vertices.Length), part.Vertices);
    }

    private sealed record Part(int Cell, int Dimension, int[] Vertices, int[] Nodes);
}

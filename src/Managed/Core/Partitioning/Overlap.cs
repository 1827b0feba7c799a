using RomPetsc.Collectives;
using RomPetsc.Meshes;

namespace RomPetsc.Partitioning;

/// <summary>
/// Gives each rank every element that has a vertex of one of its cells. It then sees all that surrounds the nodes and the sides
/// of its cells, and can check and constrain them on its own.
/// </summary>
internal static class Overlap
{
    /// <summary>Collective. An element that touches no cell stays where it is, so that it can be reported.</summary>
    public static Mesh Add(Mesh mesh)
    {
        bool[] ofCell = Marked(mesh, mesh.CellSets());
        ILookup<int, int> others = OtherRanks(mesh, ofCell);
        return mesh.Send(set => Enumerable.Range(0, set.Count).SelectMany(element => Ranks(set, element), ValueTuple.Create));

        int[] Ranks(ElementSet set, int element)
        {
            int[] ranks = [];
            bool stays = false;
            foreach (int vertex in set.VerticesOf(element))
            {
                stays |= ofCell[vertex];
                if (others.Contains(vertex))
                    ranks = [.. ranks.Union(others[vertex])];
            }
            return stays || ranks.Length == 0 ? [.. ranks, mesh.Ranks.Rank] : ranks;
        }
    }

    /// <summary>By node: whether it is a vertex in these sets.</summary>
    private static bool[] Marked(Mesh mesh, IEnumerable<ElementSet> sets)
    {
        bool[] marks = new bool[mesh.Nodes.Length];
        foreach (ElementSet set in sets)
        {
            for (int element = 0; element < set.Count; element++)
            {
                foreach (int vertex in set.VerticesOf(element))
                    marks[vertex] = true;
            }
        }
        return marks;
    }

    /// <summary>By vertex: the other ranks that have a cell on it. They meet on a rank that its number chooses.</summary>
    private static ILookup<int, int> OtherRanks(Mesh mesh, bool[] ofCell)
    {
        ICommunicator ranks = mesh.Ranks;
        int[] vertices = [.. Marked(mesh, mesh.Sets).Index().Where(each => each.Item).Select(each => each.Index)];
        var scatter = new Scatter(ranks, Array.ConvertAll(vertices, vertex => (int)(mesh.NodeId(vertex) % ranks.Size)));
        (long Id, int Rank, int Vertex, bool OfCell)[] met =
            scatter.Forward(Array.ConvertAll(vertices, vertex => (mesh.NodeId(vertex), ranks.Rank, vertex, ofCell[vertex])));
        Array.Sort(Array.ConvertAll(met, each => each.Id), met);
        List<(int To, int Vertex, int Holder)> news = [];
        for (int first = 0, next = 0; first < met.Length; first = next)
        {
            while (next < met.Length && met[next].Id == met[first].Id)
                next++;
            foreach (var asking in met.AsSpan(first..next))
            {
                foreach (var other in met.AsSpan(first..next))
                {
                    if (other.OfCell && other.Rank != asking.Rank)
                        news.Add((asking.Rank, asking.Vertex, other.Rank));
                }
            }
        }
        return new Scatter(ranks, [.. news.Select(each => each.To)]).Forward([.. news])
            .ToLookup(each => each.Vertex, each => each.Holder);
    }
}

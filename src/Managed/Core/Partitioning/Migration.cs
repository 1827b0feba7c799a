using RomPetsc.Collectives;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>Moves elements between ranks, together with their nodes.</summary>
internal static class Migration
{
    /// <summary>Collective. Each cell goes to its rank, given through all sets of cells; the other elements stay.</summary>
    public static Mesh MoveCells(this Mesh mesh, int[] rankOfCell)
    {
        int cell = 0, dimension = mesh.Dimension;
        return mesh.Send(set => Enumerable.Range(0, set.Count)
            .Select(element => (element, set.Dimension == dimension ? rankOfCell[cell++] : mesh.Ranks.Rank)));
    }

    /// <summary>
    /// Collective. An element may go to several ranks. Its <see cref="ElementSet.Owners"/> are then the senders.
    /// </summary>
    public static Mesh Send(this Mesh mesh, Func<ElementSet, IEnumerable<(int Element, int Rank)>> routesOf)
    {
        (ElementSet Set, long[] NodeIds)[] arrived = [.. mesh.Sets.Select(set => Send(mesh, set, [.. routesOf(set)]))];
        long[] ids = SortedKeys.Of([.. arrived.SelectMany(each => each.NodeIds)]);
        int[] sources = new int[ids.Length];
        foreach (var (set, nodeIds) in arrived)
        {
            for (int entry = 0; entry < nodeIds.Length; entry++)
                sources[set.Nodes[entry] = Array.BinarySearch(ids, nodeIds[entry])] = set.Owners![entry / set.NodesPerElement];
        }
        Point3[] positions = new Scatter(mesh.Ranks, sources).Ask(ids, id => mesh.Nodes[mesh.NodeWith(id)]);
        return mesh with { Nodes = positions, NodeIds = ids, Sets = [.. arrived.Select(each => each.Set)] };
    }

    /// <summary>The set's nodes are still to be filled in.</summary>
    private static (ElementSet Set, long[] NodeIds) Send(Mesh mesh, ElementSet set, (int Element, int Rank)[] routes)
    {
        var scatter = new Scatter(mesh.Ranks, Array.ConvertAll(routes, route => route.Rank));
        long[] nodeIds = new long[routes.Length * set.NodesPerElement];
        for (int route = 0, entry = 0; route < routes.Length; route++)
        {
            foreach (int node in set.NodesOf(routes[route].Element))
                nodeIds[entry++] = mesh.NodeId(node);
        }
        nodeIds = scatter.Forward(nodeIds, set.NodesPerElement);
        return (set with
        {
            Nodes = new int[nodeIds.Length],
            Tags = scatter.Forward(Array.ConvertAll(routes, route => set.Tags[route.Element])),
            Ids = scatter.Forward(Array.ConvertAll(routes, route => set.Id(route.Element))),
            Owners = scatter.Sources,
        }, nodeIds);
    }
}

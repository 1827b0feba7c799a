using RomPetsc.Collectives;
using RomPetsc.Elements;
using RomPetsc.Meshes;
using RomPetsc.Numerics;

namespace RomPetsc.Partitioning;

/// <summary>
/// The graph whose vertices are the cells, numbered on through the ranks, and whose edges are their shared facets.
/// </summary>
internal static class DualGraph
{
    /// <summary>Collective. In the form of <see cref="ICommunicator.PartitionGraph"/>.</summary>
    public static (long[] Starts, long[] Neighbours) Of(Mesh mesh)
    {
        ICommunicator ranks = mesh.Ranks;
        int[] facetCounts = mesh.OfCells((set, _) => ReferenceCell.Of(set.Shape).Facets.Length);
        long first = ranks.Scan(facetCounts.Length).Before;
        ulong[] keys = FacetKeys(mesh, facetCounts.Sum());
        var scatter = new Scatter(ranks, Array.ConvertAll(keys, key => (int)(key % (ulong)ranks.Size)));
        long[] opposite = scatter.Reverse(Pair(
            scatter.Forward(keys),
            scatter.Forward([.. facetCounts.SelectMany((count, cell) => Enumerable.Repeat(first + cell, count))])));

        long[] starts = new long[facetCounts.Length + 1];
        int filled = 0;
        for (int cell = 0, end = 0; cell < facetCounts.Length; starts[++cell] = filled)
        {
            foreach (long other in SortedKeys.Of(opposite[end..(end += facetCounts[cell])]))
            {
                if (other >= 0 && other != first + cell)
                    opposite[filled++] = other;
            }
        }
        return (starts, opposite[..filled]);
    }

    /// <summary>
    /// A hash of each facet's vertices. The rare one that is taken twice only adds an edge, which does no harm.
    /// </summary>
    private static ulong[] FacetKeys(Mesh mesh, int count)
    {
        ulong[] keys = new ulong[count];
        int next = 0;
        foreach (ElementSet set in mesh.CellSets())
        {
            for (int element = 0; element < set.Count; element++)
            {
                foreach (Entity facet in ReferenceCell.Of(set.Shape).Facets)
                {
                    foreach (int vertex in facet.Vertices)
                        keys[next] += SortedKeys.Hash(mesh.NodeId(set.NodesOf(element)[vertex]));
                    next++;
                }
            }
        }
        return keys;
    }

    /// <summary>For each facet, the cell of the one with the same key; −1 for none.</summary>
    private static long[] Pair(ulong[] keys, long[] cells)
    {
        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        long[] opposite = Array.ConvertAll(cells, _ => -1L);
        for (int index = 1; index < keys.Length; index++)
        {
            if (keys[index] == keys[index - 1] && opposite[order[index - 1]] < 0)
                (opposite[order[index]], opposite[order[index - 1]]) = (cells[order[index - 1]], cells[order[index]]);
        }
        return opposite;
    }
}

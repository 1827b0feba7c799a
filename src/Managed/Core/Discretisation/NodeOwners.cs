using RomPetsc.Collectives;
using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>
/// Gives each node to one of the ranks that have a cell on it, so that all own about as many. The ranks at a node bid a hash of
/// it plus a price, and the lowest wins. Prices rise on the ranks that own too many, so only those need to be exchanged.
/// </summary>
internal static class NodeOwners
{
    public const int None = -1;

    private const int Shared = -2, Rounds = 16;

    /// <summary>Collective. By node; <see cref="None"/> for one that only the overlap has.</summary>
    /// <param name="cells">The mesh.</param>
    /// <param name="space">The nodes to share.</param>
    /// <param name="vertices">The space of degree 1, if it is already shared, to agree with.</param>
    public static int[] Of(CellTable cells, Numbering space, LocalNumbering? vertices)
    {
        int[] owners = new int[space.Count];
        if (cells.Ranks.Size == 1)
            return owners;
        Array.Fill(owners, None);
        foreach (int cell in cells.Own)
        {
            ReadOnlySpan<int> nodes = space.NodesOf(cell), corners = vertices is null ? [] : vertices.All.NodesOf(cell);
            for (int place = 0; place < nodes.Length; place++)
                owners[nodes[place]] = place < corners.Length ? vertices!.Owners[corners[place]] : cells.Ranks.Rank;
        }
        HashSet<(int Node, int Rank)> bids = [];
        foreach (int cell in Enumerable.Range(0, cells.Count).Where(cell => !cells.IsOwn(cell)))
        {
            foreach (int node in space.NodesOf(cell)[(vertices is null ? 0 : cells.Reference(cell).Corners)..])
            {
                if (owners[node] == None)
                    continue;
                owners[node] = Shared;
                bids.Add((node, cells.Owner(cell)));
                bids.Add((node, cells.Ranks.Rank));
            }
        }
        Settle(cells.Ranks, space, owners, [.. bids.GroupBy(bid => bid.Node, bid => bid.Rank)]);
        return owners;
    }

    private static void Settle(ICommunicator ranks, Numbering space, int[] owners, IGrouping<int, int>[] bidders)
    {
        int certain = owners.AsSpan().Count(ranks.Rank);
        double[] prices = new double[ranks.Size];
        for (int round = 0; round < Rounds; round++)
        {
            foreach (IGrouping<int, int> rivals in bidders)
                owners[rivals.Key] = rivals.MinBy(rank => (prices[rank] + Bid(rivals.Key, rank), rank));
            int owned = certain + bidders.Count(rivals => owners[rivals.Key] == ranks.Rank);
            double excess = owned - (double)space.Total / ranks.Size;
            prices = ranks.AllGather([prices[ranks.Rank] + 0.5 * excess / Math.Max(1, bidders.Length)]);
        }

        double Bid(int node, int rank) => SortedKeys.Hash(space.Canonical[node] * ranks.Size + rank) / (double)ulong.MaxValue;
    }
}

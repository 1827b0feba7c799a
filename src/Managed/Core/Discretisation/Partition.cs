using RomPetsc.Numerics;

namespace RomPetsc.Discretisation;

/// <summary>Shares cells and nodes among ranks. Every rank computes the same answer, so none needs to communicate.</summary>
internal static class Partition
{
    private const int Unseen = -1;
    private const int Shared = -2;

    /// <summary>Each cell's rank, by recursive coordinate bisection. The ranks' counts differ by at most one.</summary>
    public static int[] OfCells(CellTable cells, int ranks)
    {
        var rankOf = new int[cells.Count];
        if (ranks == 1)
            return rankOf;
        int[] order = [.. Enumerable.Range(0, cells.Count)];
        Point3[] centres = Array.ConvertAll(order, cells.Centre);
        var keys = new (double Coordinate, int Cell)[cells.Count];
        Bisect(0, ranks);
        return rankOf;

        int Start(int rank) => (int)((long)cells.Count * rank / ranks);

        void Bisect(int firstRank, int endRank)
        {
            var own = order.AsSpan(Start(firstRank)..Start(endRank));
            if (endRank - firstRank == 1 || own.IsEmpty)
            {
                foreach (int cell in own)
                    rankOf[cell] = firstRank;
                return;
            }
            var box = Box.Empty;
            foreach (int cell in own)
                box = box.With(centres[cell]);
            // Rounding makes a layer of a structured mesh tie, so that a cut through the layer is clean.
            for (int k = 0, axis = box.LongestAxis; k < own.Length; k++)
                keys[k] = (Math.Round((centres[own[k]][axis] - box.Low[axis]) / cells.Tolerance), own[k]);
            keys.AsSpan(0, own.Length).Sort(own);
            Bisect(firstRank, (firstRank + endRank) / 2);
            Bisect((firstRank + endRank) / 2, endRank);
        }
    }

    /// <summary>Each node's owner: of the ranks that have a cell on it, the one that owns fewest so far.</summary>
    /// <param name="cells">The mesh.</param>
    /// <param name="space">The nodes to share.</param>
    /// <param name="rankOf">Each cell's rank.</param>
    /// <param name="ranks">How many there are.</param>
    /// <param name="vertices">The space of degree 1, if it is already shared, to agree with.</param>
    public static int[] OfNodes(CellTable cells, Numbering space, int[] rankOf, int ranks, LocalNumbering? vertices)
    {
        var owners = new int[space.Count];
        if (ranks == 1)
            return owners;
        Array.Fill(owners, Unseen);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            var nodes = space.NodesOf(cell);
            var corners = vertices is null ? [] : vertices.Whole.NodesOf(cell);
            for (int k = 0; k < nodes.Length; k++)
            {
                ref int owner = ref owners[nodes[k]];
                owner = k < corners.Length ? vertices!.Owners[corners[k]]
                    : owner == Unseen || owner == rankOf[cell] ? rankOf[cell] : Shared;
            }
        }

        var claims = new List<(int Node, int Rank)>();
        for (int cell = 0; cell < cells.Count; cell++)
        {
            foreach (int node in space.NodesOf(cell))
            {
                if (owners[node] == Shared)
                    claims.Add((node, rankOf[cell]));
            }
        }
        var loads = new int[ranks];
        foreach (int owner in owners.Where(owner => owner >= 0))
            loads[owner]++;
        foreach (var rivals in claims.GroupBy(claim => claim.Node, claim => claim.Rank))
            loads[owners[rivals.Key] = rivals.MinBy(rank => loads[rank])]++;
        return owners;
    }
}

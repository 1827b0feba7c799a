using RomPetsc.Collectives;

namespace RomPetsc.Discretisation;

/// <summary>Finds the parts of a mesh that share no node. A part is known by its lowest canonical cell.</summary>
internal static class ConnectedParts
{
    public const long None = -1;

    /// <summary>Collective. By cell, its part; <see cref="None"/> for one that does not count.</summary>
    public static long[] Of(CellTable cells, Func<int, bool> counts)
    {
        var pieces = new DisjointSets(cells.Count);
        int[] firstAtVertex = new int[cells.Mesh.Nodes.Length];
        Array.Fill(firstAtVertex, -1);
        foreach (int cell in Enumerable.Range(0, cells.Count).Where(counts))
        {
            foreach (int vertex in cells.Vertices(cell))
                pieces.Join(cell, firstAtVertex[vertex] < 0 ? firstAtVertex[vertex] = cell : firstAtVertex[vertex]);
        }
        long PieceOf(int cell) => cells.Id(pieces.Lowest(cell));

        // A cell of the overlap links its piece here with that on its owner. The links are few, and every rank joins them all.
        (int Cell, int)[] ghosts = [.. Enumerable.Range(0, cells.Count).Where(cell => counts(cell) && !cells.IsOwn(cell))
            .Select(cell => (cell, 0))];
        (long Here, long There)[] links = cells.Ranks.AllGather(
            ghosts.Select(each => PieceOf(each.Cell)).Zip(cells.AskOwners(ghosts, (cell, _) => PieceOf(cell))).Distinct());
        long[] linked = [.. links.SelectMany(link => new[] { link.Here, link.There }).Distinct().Order()];
        var parts = new DisjointSets(linked.Length);
        foreach (var (here, there) in links)
            parts.Join(Array.BinarySearch(linked, here), Array.BinarySearch(linked, there));
        return [.. Enumerable.Range(0, cells.Count).Select(cell => !counts(cell) ? None
            : Array.BinarySearch(linked, PieceOf(cell)) is >= 0 and var found ? linked[parts.Lowest(found)]
            : PieceOf(cell))];
    }

    /// <summary>Collective. The parts on all ranks, ascending.</summary>
    public static long[] All(CellTable cells, long[] partOfCell) =>
        [.. cells.Ranks.AllGather(cells.Own.Where(cell => partOfCell[cell] == cells.Id(cell)).Select(cells.Id)).Order()];

    private sealed class DisjointSets(int count)
    {
        private readonly int[] parents = [.. Enumerable.Range(0, count)];

        public int Lowest(int member)
        {
            while (parents[member] != member)
                member = parents[member] = parents[parents[member]];
            return member;
        }

        public void Join(int one, int other)
        {
            (one, other) = (Lowest(one), Lowest(other));
            parents[Math.Max(one, other)] = Math.Min(one, other);
        }
    }
}

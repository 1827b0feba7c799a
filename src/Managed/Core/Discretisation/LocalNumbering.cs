using RomPetsc.Collectives;

namespace RomPetsc.Discretisation;

/// <summary>
/// Translates the nodes of a <see cref="Numbering"/> to a rank's local ones, which leave out the overlap, while its
/// <see cref="Subdomain"/> is cut out.
/// </summary>
internal sealed class LocalNumbering
{
    private readonly int[] localOf;

    /// <summary>Collective.</summary>
    public LocalNumbering(Numbering all, int[] owners, ICommunicator ranks)
    {
        (All, Owners) = (all, owners);
        var nodes = Enumerable.Range(0, all.Count);
        int[] owned = [.. nodes.Where(node => owners[node] == ranks.Rank)];
        int[] ghosts =
            [.. nodes.Where(node => all.IsOnOwnCell(node) && owners[node] != ranks.Rank).OrderBy(node => owners[node])];
        Kept = [.. owned, .. ghosts];
        localOf = new int[all.Count];
        for (int local = 0; local < Kept.Length; local++)
            localOf[Kept[local]] = local;

        long[] canonical = Array.ConvertAll(Kept, node => all.Canonical[node]);
        long firstOwned = ranks.Scan(owned.Length).Before;
        long[] ofGhosts = new Scatter(ranks, Array.ConvertAll(ghosts, node => owners[node]))
            .Ask(canonical[owned.Length..], node => firstOwned + Array.BinarySearch(canonical, 0, owned.Length, node));
        Space = new()
        {
            Owned = owned.Length,
            Total = all.Total,
            FirstOwned = firstOwned,
            Distributed = [.. owned.Select((_, local) => firstOwned + local), .. ofGhosts],
            Owner = Array.ConvertAll(Kept, node => owners[node]),
            Canonical = canonical,
            Positions = Array.ConvertAll(Kept, node => all.Positions[node]),
        };
    }

    public Numbering All { get; }

    /// <summary>By node of <see cref="All"/>.</summary>
    public int[] Owners { get; }

    /// <summary>By local node: the one of <see cref="All"/>.</summary>
    public int[] Kept { get; private set; }

    public NodeSpace Space { get; private set; }

    public int LocalOf(int node) => localOf[node];

    /// <summary>Collective. Appends the nodes of some cells of the overlap as further ghosts, which are only ever read.</summary>
    public void AddGhosts(CellTable cells, IEnumerable<int> wanted)
    {
        (int Cell, int Place, int Node)[] added =
        [
            .. wanted.Distinct().Where(cell => !cells.IsOwn(cell))
                .SelectMany(cell => All.NodesOf(cell).ToArray().Select((node, place) => (cell, place, node)))
                .Where(each => !All.IsOnOwnCell(each.node)).DistinctBy(each => each.node),
        ];
        (long Canonical, long Distributed, int Owner)[] answers = cells.AskOwners(
            [.. added.Select(each => (each.Cell, each.Place))],
            (cell, place) => localOf[All.NodesOf(cell)[place]] is var local
                ? (Space.Canonical[local], Space.Distributed[local], Space.Owner[local])
                : default);
        foreach (var (index, each) in added.Index())
            localOf[each.Node] = Kept.Length + index;
        Kept = [.. Kept, .. added.Select(each => each.Node)];
        Space = Space with
        {
            Canonical = [.. Space.Canonical, .. answers.Select(each => each.Canonical)],
            Distributed = [.. Space.Distributed, .. answers.Select(each => each.Distributed)],
            Owner = [.. Space.Owner, .. answers.Select(each => each.Owner)],
            Positions = [.. Space.Positions, .. added.Select(each => All.Positions[each.Node])],
        };
    }

    /// <summary>The local nodes of some of this rank's cells, all of one shape, end to end.</summary>
    public int[] NodesOf(params ReadOnlySpan<int> cells)
    {
        var nodes = new int[cells.Length * All.Element(cells[0]).Count];
        int entry = 0;
        foreach (int cell in cells)
        {
            foreach (int node in All.NodesOf(cell))
                nodes[entry++] = localOf[node];
        }
        return nodes;
    }
}

namespace RomPetsc.Discretisation;

/// <summary>Translates canonical nodes to one rank's local nodes, while its <see cref="Subdomain"/> is cut out.</summary>
internal sealed class LocalNumbering
{
    private readonly int[] localOf;

    public LocalNumbering(Numbering whole, int[] owners, int[] cells, int rank, int ranks)
    {
        (Whole, Owners) = (whole, owners);
        var next = new int[ranks + 1];
        foreach (int owner in owners)
            next[owner + 1]++;
        for (int other = 0; other < ranks; other++)
            next[other + 1] += next[other];
        int firstOwned = next[rank], owned = next[rank + 1] - firstOwned;
        int[] distributed = Array.ConvertAll(owners, owner => next[owner]++);

        var present = new bool[whole.Count];
        foreach (int cell in cells)
        {
            foreach (int node in whole.NodesOf(cell))
                present[node] = true;
        }
        var all = Enumerable.Range(0, whole.Count);
        Canonical =
        [
            .. all.Where(node => owners[node] == rank),
            .. all.Where(node => present[node] && owners[node] != rank).OrderBy(node => distributed[node]),
        ];
        localOf = new int[whole.Count];
        for (int local = 0; local < Canonical.Length; local++)
            localOf[Canonical[local]] = local;

        Space = new()
        {
            Owned = owned,
            Total = whole.Count,
            FirstOwned = firstOwned,
            Distributed = Array.ConvertAll(Canonical, node => (long)distributed[node]),
            Owner = Array.ConvertAll(Canonical, node => owners[node]),
            Canonical = Array.ConvertAll(Canonical, node => (long)node),
            Positions = Array.ConvertAll(Canonical, node => whole.Positions[node]),
        };
    }

    public Numbering Whole { get; }

    /// <summary>By canonical node.</summary>
    public int[] Owners { get; }

    /// <summary>By local node.</summary>
    public int[] Canonical { get; }

    public NodeSpace Space { get; }

    /// <summary>The local nodes of some of this rank's cells, all of one shape, end to end.</summary>
    public int[] NodesOf(params ReadOnlySpan<int> cells)
    {
        var nodes = new int[cells.Length * Whole.Element(cells[0]).Count];
        int entry = 0;
        foreach (int cell in cells)
        {
            foreach (int node in Whole.NodesOf(cell))
                nodes[entry++] = localOf[node];
        }
        return nodes;
    }
}

using RomPetsc.Discretisation;

namespace RomPetsc.Distributed;

/// <summary>For each owned node, how many nodes it shares a cell with: of its own rank, and of others.</summary>
internal sealed record Sparsity(int[] Near, int[] Far)
{
    /// <summary>Exact but at nodes between ranks, where a neighbour may be counted once for each rank.</summary>
    public static Sparsity Of(DistributedMesh mesh, int rowField, int columnField)
    {
        Subdomain part = mesh.Part;
        NodeSpace rows = part.Nodes(rowField), columns = part.Nodes(columnField);
        var (starts, cellsOfNodes) = CellsOfNodes(part, rowField);
        int[] lastSeenBy = new int[columns.Count];
        Array.Fill(lastSeenBy, -1);
        double[] counts = new double[2 * rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            foreach (var (block, cell) in cellsOfNodes.AsSpan(starts[row]..starts[row + 1]))
            {
                int perCell = part.Blocks[block].Shapes(columnField).Count;
                foreach (int column in part.Blocks[block].Nodes(columnField).AsSpan(cell * perCell, perCell))
                {
                    if (lastSeenBy[column] != row)
                        counts[2 * row + (columns.Owner[column] == rows.Owner[row] ? 0 : 1)]++;
                    lastSeenBy[column] = row;
                }
            }
        }
        using var halo = new Halo(mesh.Ranks, rows, 2);
        halo.Accumulate(counts);
        return new(
            [.. Enumerable.Range(0, rows.Owned).Select(row => (int)Math.Min(counts[2 * row], columns.Owned))],
            [.. Enumerable.Range(0, rows.Owned).Select(row =>
                (int)Math.Min(counts[2 * row + 1], columns.Total - columns.Owned))]);
    }

    private static (int[] Starts, (int Block, int Cell)[] Cells) CellsOfNodes(Subdomain part, int field)
    {
        int[] starts = new int[part.Nodes(field).Count + 2];
        foreach (int node in part.Blocks.SelectMany(block => block.Nodes(field)))
            starts[node + 2]++;
        for (int i = 1; i < starts.Length; i++)
            starts[i] += starts[i - 1];
        var cells = new (int, int)[starts[^1]];
        for (int block = 0; block < part.Blocks.Count; block++)
        {
            int[] nodes = part.Blocks[block].Nodes(field);
            int perCell = part.Blocks[block].Shapes(field).Count;
            for (int i = 0; i < nodes.Length; i++)
                cells[starts[nodes[i] + 1]++] = (block, i / perCell);
        }
        return (starts, cells);
    }
}

namespace RomPetsc.Numerics.Sparse;

/// <summary>
/// The part of a sparse matrix that lies within groups of strongly coupled nodes. Solving with it smooths the error along the
/// lines or planes in which the nodes of stretched cells are tied, and it is positive definite if the matrix is.
/// </summary>
/// <param name="Starts">Where each row's entries begin.</param>
/// <param name="Columns">The column of each entry.</param>
/// <param name="Values">The value of each entry.</param>
internal sealed record StrongBlocks(int[] Starts, int[] Columns, double[] Values)
{
    // A coupling below this fraction of the mean of its two diagonal blocks joins no groups.
    private const double Weak = 0.1;

    /// <summary>The matrix must consist of full square blocks, one for each pair of neighbouring nodes.</summary>
    /// <param name="starts">Where each of its rows' entries begin.</param>
    /// <param name="columns">The column of each entry, rising within a row.</param>
    /// <param name="values">The value of each entry.</param>
    /// <param name="width">The unknowns of a node.</param>
    /// <param name="mostNodes">The size of the largest group.</param>
    public static StrongBlocks Of(int[] starts, int[] columns, ReadOnlySpan<double> values, int width, int mostNodes)
    {
        int[] groups = Group(starts, columns, values, width, mostNodes), keptStarts = new int[starts.Length];
        int[] groupOf = [.. Enumerable.Range(0, starts.Length - 1).Select(unknown => groups[unknown / width])];
        for (int row = 0, count = 0; row < groupOf.Length; keptStarts[++row] = count)
        {
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
                count += groupOf[columns[entry]] == groupOf[row] ? 1 : 0;
        }
        var kept = new StrongBlocks(keptStarts, new int[keptStarts[^1]], new double[keptStarts[^1]]);
        for (int row = 0, next = 0; row < groupOf.Length; row++)
        {
            for (int entry = starts[row]; entry < starts[row + 1]; entry++)
            {
                if (groupOf[columns[entry]] == groupOf[row])
                    (kept.Columns[next], kept.Values[next++]) = (columns[entry], values[entry]);
            }
        }
        return kept;
    }

    /// <summary>Joins groups along the strongest couplings first, as Kruskal does, unless they would grow too large.</summary>
    private static int[] Group(int[] starts, int[] columns, ReadOnlySpan<double> values, int width, int mostNodes)
    {
        int nodes = (starts.Length - 1) / width;
        double[] diagonals = new double[nodes];
        List<(int Node, int Other)> couplings = [];
        List<double> weaknesses = [];
        for (int node = 0; node < nodes; node++)
        {
            // The diagonal block comes first, and then those of the earlier nodes, whose own diagonals are known by then.
            int first = starts[node * width], length = starts[node * width + 1] - first;
            for (int at = Array.BinarySearch(columns, first, length, node * width); at >= first; at -= width)
            {
                int other = columns[at] / width;
                double squared = 0;
                for (int row = 0; row < width; row++)
                {
                    foreach (double value in values.Slice(at + row * length, width))
                        squared += value * value;
                }
                if (other == node)
                {
                    diagonals[node] = Math.Sqrt(squared);
                }
                else if (squared > Weak * Weak * diagonals[node] * diagonals[other])
                {
                    couplings.Add((node, other));
                    weaknesses.Add(diagonals[node] * diagonals[other] / squared);
                }
            }
        }
        (int, int)[] strongestFirst = [.. couplings];
        Array.Sort([.. weaknesses], strongestFirst);

        int[] leaders = [.. Enumerable.Range(0, nodes)], sizes = [.. Enumerable.Repeat(1, nodes)];
        foreach (var (node, other) in strongestFirst)
        {
            int one = Leader(node), two = Leader(other);
            if (one != two && sizes[one] + sizes[two] <= mostNodes)
                (leaders[two], sizes[one]) = (one, sizes[one] + sizes[two]);
        }
        return [.. Enumerable.Range(0, nodes).Select(Leader)];

        int Leader(int node)
        {
            while (leaders[node] != node)
                node = leaders[node] = leaders[leaders[node]];
            return node;
        }
    }
}

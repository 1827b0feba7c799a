namespace RomPetsc.Numerics.LeastSquares;

/// <summary>Columns on offer, one to a row, scaled to unit length from the given lengths.</summary>
internal sealed record Candidates(long[] Ids, double[] Lengths, Matrix Directions);

/// <summary>The matrix of an NNLS problem, which may be spread over processes. Every method is collective.</summary>
internal interface IColumnSource
{
    /// <summary>The rows that this process works on. Residuals and candidates have only these.</summary>
    Range OwnRows => ..;

    /// <summary>Replaces what this process found in its rows with the sums over all.</summary>
    void Sum(Span<double> values)
    {
    }

    /// <summary>Up to this many of the columns at the smallest angle to the residual, leaving out the excluded.</summary>
    Candidates Steepest(ReadOnlySpan<double> residual, int count, IReadOnlySet<long> excluded);
}

/// <summary>Columns in this process's memory, one to a row of the matrix.</summary>
internal sealed class LocalColumns(Matrix columns, long[] ids) : IColumnSource
{
    private readonly double[] lengths = [.. Enumerable.Range(0, columns.Rows).Select(column => Dense.Norm(columns[column]))];

    public LocalColumns(Matrix columns)
        : this(columns, [.. Enumerable.Range(0, columns.Rows).Select(column => (long)column)])
    {
    }

    public int Rows => columns.Columns;

    public Candidates Steepest(ReadOnlySpan<double> residual, int count, IReadOnlySet<long> excluded) =>
        Fetch(Ranked(residual, count, excluded).Select(entry => entry.Column).ToArray());

    /// <summary>The best columns with their slopes, steepest first. Only positive slopes count.</summary>
    public (int Column, double Slope)[] Ranked(ReadOnlySpan<double> residual, int count, IReadOnlySet<long> excluded)
    {
        double[] slopes = new double[columns.Rows];
        Dense.AddRowDots(columns.Values, residual, slopes);
        var best = new PriorityQueue<int, double>(count + 1);
        for (int column = 0; column < slopes.Length; column++)
        {
            double slope = slopes[column] /= lengths[column];
            bool beaten = best.Count == count && best.TryPeek(out _, out double least) && slope <= least;
            if (!(slope > 0) || beaten || excluded.Contains(ids[column]))
                continue;
            best.Enqueue(column, slope);
            if (best.Count > count)
                best.Dequeue();
        }
        return [.. best.UnorderedItems.OrderByDescending(item => item.Priority).ThenBy(item => item.Element)];
    }

    public Candidates Fetch(int[] chosen)
    {
        var directions = new Matrix(chosen.Length, columns.Columns);
        for (int i = 0; i < chosen.Length; i++)
            Dense.AddScaled(1 / lengths[chosen[i]], columns[chosen[i]], directions[i]);
        return new([.. chosen.Select(column => ids[column])], [.. chosen.Select(column => lengths[column])], directions);
    }
}

namespace RomPetsc.Numerics.LeastSquares;

internal enum NnlsStop
{
    /// <summary>The residual is as small as was asked.</summary>
    Tolerance,

    /// <summary>No column lowers the residual further: the optimality conditions hold.</summary>
    Optimal,

    ColumnLimit,
    IterationLimit,
    NotFinite,
}

/// <summary>The columns with positive weights, the norm of what they leave of the target, and why the search ended.</summary>
internal sealed record NnlsSolution(long[] Ids, double[] Weights, double Residual, NnlsStop Stop, int Iterations);

/// <summary>
/// min ‖A w − b‖ for w ≥ 0, by the active-set method of Lawson and Hanson (1974), stopped early to keep w sparse.
/// A pass over the whole matrix yields a pool of candidates that serves several iterations, so the matrix is read,
/// and processes talk, seldom.
/// </summary>
internal sealed class Nnls
{
    private const int PoolSize = 96;

    // The pool is renewed when its best cosine to the residual falls to this share of what it was.
    private const double PoolExhausted = 0.3;

    // Slopes below this share of ‖b‖ are rounding.
    private const double RoundingSlope = 1e-14;

    private readonly UpdatedQr factors;
    private readonly List<(long Id, double Length, double Weight)> active = [];
    private readonly HashSet<long> excluded = [];
    private readonly List<long> rejected = [];
    private readonly double leastSlope, tolerance;
    private readonly int maxColumns, maxIterations;
    private int iterations;

    private Nnls(ReadOnlySpan<double> target, double tolerance, int maxColumns)
    {
        (this.tolerance, this.maxColumns) = (tolerance, maxColumns);
        factors = new UpdatedQr(target);
        leastSlope = RoundingSlope * Dense.Norm(target);
        maxIterations = 100 + 30 * target.Length;
    }

    /// <summary>Stops once the residual's norm is at most the tolerance; zero asks for the optimum.</summary>
    public static NnlsSolution Solve(
        IColumnSource columns, ReadOnlySpan<double> target, double tolerance, int maxColumns = int.MaxValue)
    {
        var search = new Nnls(target, tolerance, maxColumns);
        NnlsStop? stop;
        while ((stop = search.ReasonToStop()) is null
            && search.UsePool(columns.Steepest(search.factors.Residual, PoolSize, search.excluded)))
        {
        }
        return new NnlsSolution(
            [.. search.active.Select(column => column.Id)],
            [.. search.active.Select(column => column.Weight / column.Length)],
            Dense.Norm(search.factors.Residual),
            stop ?? NnlsStop.Optimal,
            search.iterations);
    }

    private NnlsStop? ReasonToStop() => Dense.Norm(factors.Residual) switch
    {
        var residual when !double.IsFinite(residual) => NnlsStop.NotFinite,
        var residual when residual <= tolerance => NnlsStop.Tolerance,
        _ when active.Count >= maxColumns => NnlsStop.ColumnLimit,
        _ when iterations >= maxIterations => NnlsStop.IterationLimit,
        _ => null,
    };

    /// <summary>False if the pool had nothing to try.</summary>
    private bool UsePool(Candidates pool)
    {
        double[] slopes = new double[pool.Ids.Length];
        double firstCosine = 0;
        while (ReasonToStop() is null)
        {
            Array.Clear(slopes);
            Dense.AddRowDots(pool.Directions.Values, factors.Residual, slopes);
            int best = -1;
            for (int i = 0; i < slopes.Length; i++)
            {
                if (slopes[i] > (best < 0 ? leastSlope : slopes[best]) && !excluded.Contains(pool.Ids[i]))
                    best = i;
            }
            double cosine = best < 0 ? 0 : slopes[best] / Dense.Norm(factors.Residual);
            if (cosine <= PoolExhausted * firstCosine)
                break;
            firstCosine = Math.Max(firstCosine, cosine);
            Enter(pool.Ids[best], pool.Lengths[best], pool.Directions[best]);
        }
        return firstCosine > 0;
    }

    private void Enter(long id, double length, ReadOnlySpan<double> direction)
    {
        excluded.Add(id);
        if (!factors.TryAppend(direction))
        {
            rejected.Add(id);
            return;
        }
        iterations++;
        excluded.ExceptWith(rejected);
        rejected.Clear();
        active.Add((id, length, 0));
        while (MoveTowards(factors.Weights()) is { } blocking)
        {
            excluded.Remove(active[blocking].Id);
            active.RemoveAt(blocking);
            factors.RemoveAt(blocking);
        }
    }

    /// <summary>Moves the weights as far towards the fit as they stay positive, and names the column that reached zero.</summary>
    private int? MoveTowards(double[] fit)
    {
        int? blocking = null;
        double step = 1;
        for (int i = 0; i < fit.Length; i++)
        {
            double reach = active[i].Weight > 0 ? active[i].Weight / (active[i].Weight - fit[i]) : 0;
            if (fit[i] <= 0 && reach <= step)
                (blocking, step) = (i, reach);
        }
        for (int i = 0; i < fit.Length; i++)
            active[i] = active[i] with { Weight = (1 - step) * active[i].Weight + step * fit[i] };
        return blocking;
    }
}

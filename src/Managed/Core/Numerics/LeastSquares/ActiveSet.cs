using System.Numerics;

namespace RomPetsc.Numerics.LeastSquares;

/// <summary>
/// Solves one <see cref="Nnls"/> problem by the active-set method of Lawson and Hanson (1974). A pass over the whole matrix
/// yields a pool of candidates that serves several iterations, so the matrix is read seldom.
/// </summary>
/// <typeparam name="TValue">The precision of the <see cref="UpdatedQr{TValue}"/>.</typeparam>
internal sealed class ActiveSet<TValue>
    where TValue : unmanaged, INumber<TValue>
{
    private const int PoolSize = 96;

    // The pool is renewed when its best cosine to the residual falls to this share of what it was.
    private const double PoolExhausted = 0.3;

    // Slopes below this share of ‖b‖ are rounding.
    private const double RoundingSlope = 1e-14;

    private readonly IColumnSource columns;
    private readonly UpdatedQr<TValue> factors;
    private readonly List<(long Id, double Length, double Weight)> active = [];
    private readonly HashSet<long> excluded = [];
    private readonly List<long> rejected = [];
    private readonly double leastSlope, tolerance, lossPerColumn;
    private readonly int maxColumns, maxIterations;
    private int iterations;

    public ActiveSet(IColumnSource columns, ReadOnlySpan<double> target, double tolerance, int maxColumns, bool isSketch)
    {
        lossPerColumn = isSketch ? 1.0 / target.Length : 0;
        (this.columns, this.tolerance, this.maxColumns) = (columns, tolerance, maxColumns);
        factors = new(target[columns.OwnRows], columns);
        leastSlope = RoundingSlope * factors.Misfit;
        maxIterations = 100 + 30 * target.Length;
    }

    public NnlsSolution Solve()
    {
        while (ReasonToStop() is null && UsePool(columns.Steepest(factors.Residual, PoolSize, excluded)))
            factors.Refine();
        return new NnlsSolution(
            [.. active.Select(column => column.Id)], [.. active.Select(column => column.Weight / column.Length)],
            factors.Misfit, ReasonToStop() ?? NnlsStop.Optimal, iterations);
    }

    private NnlsStop? ReasonToStop() => factors.Misfit switch
    {
        var residual when !double.IsFinite(residual) => NnlsStop.NotFinite,
        var residual when residual <= tolerance * (1 - lossPerColumn * active.Count) => NnlsStop.Tolerance,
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
            columns.Sum(slopes);
            int best = -1;
            for (int i = 0; i < slopes.Length; i++)
            {
                if (slopes[i] > (best < 0 ? leastSlope : slopes[best]) && !excluded.Contains(pool.Ids[i]))
                    best = i;
            }
            double cosine = best < 0 ? 0 : slopes[best] / factors.Misfit;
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

using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Studies.Design;

/// <summary>
/// Minimises a cost over the unit cube such that a share of some fixed draws meets all requirements: a sample average
/// approximation. Each iteration minimises on the <see cref="ExcessModel"/>, and visits the design that it finds.
/// </summary>
internal sealed class DesignSearch
{
    /// <summary>Designs are settled to this fraction of the ranges.</summary>
    private const double Resolution = 1e-3;

    /// <summary>
    /// Each iterate aims this far inside the limits, in scales, so that the iterates do not all end just outside.
    /// </summary>
    private const double Slack = 1e-3;

    /// <summary>With several parameters, the panel also runs this far from each iterate, for the slopes.</summary>
    private const double Stencil = 0.05;

    private const int ScanPointsPerAxis = 8;

    private readonly Func<double[], double> cost;
    private readonly int dimensions, seed;

    public DesignSearch(Func<double[], double> cost, Excesses predict, int dimensions, int draws, int seed)
    {
        (this.cost, this.dimensions, this.seed) = (cost, dimensions, seed);
        var sequence = new HaltonSequence(dimensions, seed);
        double[][] scan =
        [
            .. Enumerable.Range(0, 1 << dimensions).Select(corner => Point(axis => (corner >> axis) & 1)),
            .. Enumerable.Range(0, ScanPointsPerAxis * dimensions).Select(index => Point(axis => sequence.At(index, axis))),
        ];
        Cheapest = DifferentialEvolution.Minimise(cost, scan, seed);
        Model = new ExcessModel(predict, draws, scan);
    }

    public ExcessModel Model { get; }

    /// <summary>The best design if there were no requirements.</summary>
    private double[] Cheapest { get; }

    /// <summary>The cheapest design at which this share of the draws passes or, if there is none, that with the most.</summary>
    /// <returns>Also whether the iterations ended of themselves.</returns>
    public (double[] Place, bool Settled) Run(double share)
    {
        double[]? best = Best(share);
        for (int iteration = 0; iteration < 10 * (dimensions + 1); iteration++)
        {
            double[] next = DifferentialEvolution.Minimise(place => Rate(place, share, Slack), [.. Model.Places], seed);
            if (best is not null && !Promises(next, best, share))
                return (best, true);
            Model.Visit(next);
            for (int axis = 0; axis < dimensions && dimensions > 1; axis++)
            {
                Model.Probe(Moved(next, axis, -Stencil), Stencil / 2);
                Model.Probe(Moved(next, axis, Stencil), Stencil / 2);
            }
            best = Best(share);
        }
        return (best ?? throw new ConvergenceException("The model failed at every design that the search visited."), false);
    }

    /// <summary>The share of the draws that meets some of the requirements; exact for all of them at a visited design.</summary>
    public double Chance(double[] place, Range requirements) =>
        Model.WorstAt(place, requirements).Average(excess => excess < 0 ? 1.0 : 0);

    /// <summary>Whether the cost could be lower, were it not for the requirements.</summary>
    public bool IsConstrained(double[] place) => IsCheaper(Cheapest, place);

    public static double[] Moved(double[] place, int axis, double change) =>
        [.. place.Select((fraction, each) => each == axis ? Math.Clamp(fraction + change, 0, 1) : fraction)];

    private double[] Point(Func<int, double> coordinate) => [.. Enumerable.Range(0, dimensions).Select(coordinate)];

    private double[]? Best(double share) => Model.Visited.MinBy(place => Rate(place, share, 0));

    /// <summary>
    /// Lower is better: the share of draws that is missing, then the cost if none is, then the share's quantile.
    /// </summary>
    private (double Missing, double Cost, double Excess) Rate(double[] place, double share, double slack)
    {
        double[] worst = Model.WorstAt(place, ..);
        int needed = Math.Max(1, (int)Math.Ceiling(share * worst.Length - 1e-9));
        int missing = needed - worst.Count(excess => excess < -slack);
        return (
            Math.Max(0.0, missing) / needed, missing > 0 ? 0 : cost(place), ArrayStatistics.OrderStatisticInplace(worst, needed));
    }

    private bool Promises(double[] next, double[] best, double share)
    {
        if (Model.Visited.Any(place => Distance.SSD(place, next) == 0))
            return false;
        var (expected, known) = (Rate(next, share, 0), Rate(best, share, 0));
        if (known.Missing == 0 || expected.Missing == 0)
            return known.Missing > 0 || (expected.Missing == 0 && IsCheaper(next, best));
        return expected.Missing < known.Missing - 2 * Resolution
            || (known.Missing == 1 && expected.Excess < known.Excess - 10 * Slack);
    }

    /// <summary>By more than a step of the resolution could change the cost.</summary>
    private bool IsCheaper(double[] place, double[] other)
    {
        double own = cost(other), step = Enumerable.Range(0, 2 * dimensions)
            .Max(i => own - cost(Moved(other, i / 2, i % 2 == 0 ? Resolution : -Resolution)));
        return cost(place) < (double.IsFinite(own) ? own - Math.Max(step, 1e-9 * Math.Abs(own)) : own);
    }
}

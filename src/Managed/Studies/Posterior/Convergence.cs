using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace RomPetsc.Studies.Posterior;

/// <summary>
/// How well chains have mixed in one parameter, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021): the chains are
/// split in halves, and their values replaced by the normal scores of their ranks.
/// </summary>
/// <param name="RHat">The larger of R̂ for the values and for their distances from the median. Near 1 once mixed.</param>
/// <param name="EffectiveSize">How many independent draws the chains are worth.</param>
internal readonly record struct Convergence(double RHat, double EffectiveSize)
{
    /// <summary>How many independent draws the chains are worth to the 5 % or the 95 % quantile, whichever is less.</summary>
    public double TailSize { get; private init; }

    /// <summary>For the bulk and the tails alike.</summary>
    public double LeastSize => Math.Min(EffectiveSize, TailSize);

    /// <summary>Of chains of one length, at least 4.</summary>
    public static Convergence Of(double[][] chains)
    {
        int length = chains[0].Length / 2;
        double[] values = [.. chains.SelectMany(chain => chain[^(2 * length)..])];
        double median = values.Median();
        double[][] scores = Scores(values, length), folded = Scores([.. values.Select(each => Math.Abs(each - median))], length);
        var (within, total) = Variances(scores);
        if (!(within > 0))
            return new Convergence(double.PositiveInfinity, 0);
        var (withinFolded, totalFolded) = Variances(folded);
        return new Convergence(Math.Sqrt(Math.Max(total / within, totalFolded / withinFolded)), SizeOf(scores))
        {
            TailSize = Math.Min(SizeBelow(values.Quantile(0.05)), SizeBelow(values.Quantile(0.95))),
        };

        double SizeBelow(double quantile) => SizeOf([.. values.Select(value => value <= quantile ? 1.0 : 0).Chunk(length)]);
    }

    /// <summary>
    /// What so many draws are worth, if they are evenly spaced among the states and correlations fall geometrically.
    /// </summary>
    public double SizeOfThinned(int draws, int states)
    {
        double time = states / Math.Max(EffectiveSize, 1);
        double correlation = Math.Pow((time - 1) / (time + 1), (double)states / draws);
        return Math.Min(EffectiveSize, draws * (1 - correlation) / (1 + correlation));
    }

    /// <summary>By Geyer's initial monotone sequence: sums of neighbouring autocorrelations, until noise takes over.</summary>
    private static double SizeOf(double[][] halves)
    {
        var (within, total) = Variances(halves);
        int length = halves[0].Length;
        double[][] centred = [.. from half in halves let mean = half.Mean() select Array.ConvertAll(half, z => z - mean)];
        double Correlation(int lag) => lag == 0 ? 1 : 1 - (within - centred.Average(half => Autocovariance(half, lag))) / total;
        double time = -1, pair = double.PositiveInfinity;
        for (int lag = 0; lag + 1 < length && (pair = Math.Min(pair, Correlation(lag) + Correlation(lag + 1))) > 0; lag += 2)
            time += 2 * pair;
        return halves.Length * length / Math.Max(time, 1);
    }

    private static double[][] Scores(double[] values, int length) =>
        [.. values.Ranks().Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (values.Length + 0.25))).Chunk(length)];

    private static (double Within, double Total) Variances(double[][] halves)
    {
        double within = halves.Average(ArrayStatistics.Variance), length = halves[0].Length;
        return (within, within * (length - 1) / length + halves.Select(ArrayStatistics.Mean).Variance());
    }

    private static double Autocovariance(double[] centred, int lag)
    {
        double sum = 0;
        for (int i = lag; i < centred.Length; i++)
            sum += centred[i] * centred[i - lag];
        return sum / centred.Length;
    }
}

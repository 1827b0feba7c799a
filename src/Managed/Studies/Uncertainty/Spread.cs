using MathNet.Numerics.Statistics;

namespace RomPetsc.Studies.Uncertainty;

/// <summary>How a value is distributed over the samples. The quantiles are at the <see cref="Shares"/>.</summary>
internal sealed record Spread(double Mean, double Deviation, double Min, double[] Quantiles, double Max)
{
    public static IReadOnlyList<double> Shares { get; } = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

    /// <summary>Of the <see cref="Values"/>, in files.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["mean", "standard_deviation", "min", .. Shares.Select(share => $"q{(int)Math.Round(100 * share):00}"), "max"];

    public double[] Values => [Mean, Deviation, Min, .. Quantiles, Max];

    /// <summary>The quantile at one of the <see cref="Shares"/>.</summary>
    public double this[double share] => Quantiles[Shares.TakeWhile(each => each != share).Count()];

    /// <summary>Of the values that are not NaN. The ith smallest of n stands for the share (i − ½)/n.</summary>
    public static Spread Of(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        return new Spread(
            ArrayStatistics.Mean(sorted), sorted.StandardDeviation(), SortedArrayStatistics.Minimum(sorted),
            [.. Shares.Select(share => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.Hazen))],
            SortedArrayStatistics.Maximum(sorted));
    }
}

using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace RomPetsc.Studies.Calibration;

/// <summary>
/// Finds isolated dropouts and spikes, by Hampel's filter on the residuals: each is compared with the median of its neighbours.
/// A stretch that the model misses moves that median too, and so is no outlier.
/// </summary>
internal static class Outliers
{
    // The median of so many is unmoved by three bad readings in a row.
    private const int Window = 7;

    // The chance that a series of normal noise loses a reading.
    private const double FalseAlarm = 1e-4;

    // The median of the absolute values of normal noise, in standard deviations, and the efficiency of that estimate.
    private const double MedianSize = 0.6745, Efficiency = 0.37;

    /// <summary>The indices of the data, in ascending order.</summary>
    public static int[] Of(Fit fit) =>
        [.. fit.Data.Series.Where(series => series.Length >= Window).SelectMany(each => In(fit, each))];

    private static IEnumerable<int> In(Fit fit, int[] series)
    {
        double[] residuals = Array.ConvertAll(series, i => fit.Data.Data[i].Value - fit.Best.Values[i]);
        double scatter = residuals.Zip(residuals[1..], (one, next) => Math.Abs(next - one)).Median() / MedianSize / Math.Sqrt(2);
        double limit = StudentT.InvCDF(0, 1, Efficiency * series.Length, 1 - FalseAlarm / 2 / series.Length);

        // A sensor that shows few digits scatters by nothing most of the time, and then by a whole digit.
        double[] levels = [.. series.Select(i => fit.Data.Data[i].Value).Distinct().Order()];
        double digit = levels.Zip(levels[1..], (low, high) => high - low).DefaultIfEmpty().Min();

        bool[] stands = [.. series.Select(StandsOut)];

        // Several at an end may as well be the start of a stretch.
        int first = stands.TakeWhile(each => each).Count();
        int last = stands.AsEnumerable().Reverse().TakeWhile(each => each).Count();
        return series.Where((_, at) => stands[at] && (first == 1 || at >= first) && (last == 1 || at < series.Length - last));

        bool StandsOut(int datum, int at)
        {
            double[] near = residuals.AsSpan(Math.Clamp(at - Window / 2, 0, series.Length - Window), Window).ToArray();
            double median = near.Median(), local = near.Select(each => Math.Abs(each - median)).Median() / MedianSize;
            double noise = fit.Data.Data[datum].Sigma is var sigma and not double.NaN ? sigma : digit;
            return Math.Abs(residuals[at] - median) > limit * Math.Max(Math.Max(scatter, local), noise) + fit.ModelErrors[datum];
        }
    }
}

using RomPetsc.Cases;
using RomPetsc.Studies.Calibration;

namespace RomPetsc.Studies.Posterior;

/// <summary>
/// Measurements are the model, plus its error, plus independent normal noise. The error does not average out: in each series it
/// is a Gaussian process with covariance (eᵢ/2)(eⱼ/2) exp(−|sᵢ − sⱼ| / ℓ), where e is its estimated largest size and s the share
/// of the run's steps that has passed. That process is Markov, so a Kalman filter gives the likelihood in linear time.
/// A series' offset has a flat prior, and is integrated out: the same filter is run on a series of ones.
/// </summary>
/// <param name="data">The measurements.</param>
/// <param name="sigmas">The noise of each; where that is unknown, an estimate.</param>
/// <param name="modelErrors">e for each.</param>
/// <param name="shares">s for each.</param>
internal sealed class Likelihood(FitData data, double[] sigmas, double[] modelErrors, double[] shares)
{
    /// <summary>ℓ.</summary>
    private const double CorrelationLength = 0.25;

    /// <summary>An unknown noise has a log-uniform prior, from its estimate divided by this to its estimate times this.</summary>
    private const double NoiseRange = 30;

    /// <summary>The standard deviations that were not given, one for each field. They are sampled with the parameters.</summary>
    public Parameter[] Unknowns { get; } =
    [
        .. data.Estimated.Select(each => (Field: each.Key, Sigma: sigmas[each.Value[0]])).Select(each => new Parameter(
            each.Field, each.Sigma, each.Sigma / NoiseRange, each.Sigma * NoiseRange, LogScale: true,
            new Distribution(DistributionKind.LogUniform), default)),
    ];

    /// <summary>The standard deviation of a measurement's error in the model.</summary>
    public static double Deviation(double modelError) => modelError / 2;

    /// <summary>Its logarithm bar a constant, for the model's value of each datum and for values of the unknowns.</summary>
    public double Log(double[] values, ReadOnlySpan<double> unknowns)
    {
        double[] noise = [.. sigmas];
        foreach (var (index, members) in data.Estimated.Values.Index())
        {
            foreach (int i in members)
                noise[i] = unknowns[index];
        }
        double sum = 0;
        foreach (int[] series in data.Series)
        {
            // The mean and variance of the error, in its standard deviations, given the measurements so far.
            double mean = 0, variance = 1, last = shares[series[0]];

            // That mean for the ones, and the precision of the offset and its product with the offset's mean.
            double meanOfOnes = 0, precision = 0, pull = 0;
            foreach (int i in series)
            {
                double decay = Math.Exp((last - shares[i]) / CorrelationLength), size = Deviation(modelErrors[i]);
                (mean, variance, last) = (decay * mean, 1 - decay * decay * (1 - variance), shares[i]);
                double surprise = data.Data[i].Value - values[i] - size * mean;
                double total = noise[i] * noise[i] + size * size * variance;
                sum -= (surprise * surprise / total + Math.Log(total)) / 2;
                double ofOnes = 1 - size * decay * meanOfOnes;
                (precision, pull) = (precision + ofOnes * ofOnes / total, pull + ofOnes * surprise / total);
                meanOfOnes = decay * meanOfOnes + variance * size * ofOnes / total;
                (mean, variance) = (mean + variance * size * surprise / total, variance * noise[i] * noise[i] / total);
            }
            if (data.Data[series[0]].HasOffset)
                sum += (pull * pull / precision - Math.Log(precision)) / 2;
        }
        return sum;
    }
}

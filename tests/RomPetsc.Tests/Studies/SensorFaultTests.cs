using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using RomPetsc.Progress;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Posterior;
using static RomPetsc.Tests.Studies.EstimatorTests;

namespace RomPetsc.Tests.Studies;

/// <summary>Offsets and outliers, in a sensor that reads 2 t for t from 0 to 1.</summary>
public sealed class SensorFaultTests
{
    private const double Noise = 0.05;

    [Fact]
    public void An_offset_has_the_value_and_error_of_a_regression_s_intercept()
    {
        double[] times = Times(41), measured = Measure(41, seed: 1, _ => 7);
        var (intercept, slope) = MathNet.Numerics.Fit.Line(times, measured);
        double variance = times.Zip(measured, (t, y) => Math.Pow(y - intercept - slope * t, 2)).Sum() / (times.Length - 2);
        double spread = times.Sum(t => Math.Pow(t - 0.5, 2));

        Fit fit = Find(measured, double.NaN, hasOffset: true);

        Assert.Equal(slope, fit.Value(0), 1e-5);
        Assert.Equal(intercept, fit.Offsets[0].Value, 1e-5);
        Assert.Equal(Math.Sqrt(variance / spread), fit.StandardError(0), 1e-7);
        Assert.Equal(Math.Sqrt(variance * (1.0 / times.Length + 0.25 / spread)), fit.Offsets[0].StandardError, 1e-7);
    }

    [Fact]
    public void The_likelihood_integrates_over_the_offset()
    {
        double[] times = Times(5), measured = [3.1, 2.8, 3.4, 3.0, 2.7], errors = [0.2, 0.4, 0.6, 0.4, 0.2];
        var data = new FitData([.. measured.Select(value => new Datum(value, 0.1, "T", "a.T", HasOffset: true))], errors);
        var covariance = Matrix<double>.Build.Dense(5, 5, (i, j) =>
            (i == j ? 0.01 : 0) + errors[i] * errors[j] / 4 * Math.Exp(-4 * Math.Abs(times[i] - times[j])));
        double integral = Enumerable.Range(0, 6000).Select(step => Vector<double>.Build.Dense(measured) - 1e-3 * step)
            .Sum(residuals => 1e-3 * Math.Exp(-residuals * covariance.Solve(residuals) / 2));

        double found = new Likelihood(data, [.. measured.Select(_ => 0.1)], errors, times).Log(new double[5], []);

        Assert.Equal(Math.Log(integral / Math.Sqrt(2 * Math.PI * covariance.Determinant())), found, 1e-9);
    }

    [Theory]
    [InlineData(Noise)]
    [InlineData(double.NaN)]
    public void Dropouts_and_spikes_are_found_although_they_spoil_the_fit(double sigma)
    {
        double[] measured = Measure(200, seed: 2, at => at switch { 0 or 50 or 51 or 52 => -9999, 120 => 1, 199 => 40, _ => 0 });

        Assert.Equal([0, 50, 51, 52, 120, 199], Outliers.Of(Find(measured, sigma)));
    }

    [Fact]
    public void A_stretch_that_the_model_misses_is_no_outlier() => Assert.All(
        (Func<int, double>[])
        [
            at => at is >= 80 and < 90 ? 5 : 0, at => at >= 100 ? -5 : 0, at => 5 * Math.Exp(-Math.Abs(at - 100) / 4.0),
            at => 50 * Math.Pow(0.1, at),
        ],
        miss => Assert.Empty(Outliers.Of(Find(Measure(200, seed: 3, miss), Noise))));

    [Fact]
    public void Noise_has_no_outliers_however_short_or_coarsely_rounded() => Assert.All(Enumerable.Range(0, 300), seed =>
    {
        double[] measured = Measure(7 + seed % 60, seed, _ => 0);

        Assert.Empty(Outliers.Of(Find(seed % 2 == 0 ? measured : [.. measured.Select(each => Math.Round(each))], double.NaN)));
    });

    private static double[] Times(int count) => [.. Enumerable.Range(0, count).Select(at => at / (count - 1.0))];

    private static double[] Measure(int count, int seed, Func<int, double> fault)
    {
        var random = new Random(seed);
        return [.. Times(count).Select((t, at) => Normal.Sample(random, 2 * t, Noise) + fault(at))];
    }

    private static Fit Find(double[] measured, double sigma, bool hasOffset = false) => new Calibrator(
        [Ranged("slope", 0.5, 4)], [.. measured.Select(value => new Datum(value, sigma, "T", "a.T", hasOffset))],
        () => at => [.. Times(measured.Length).Select(t => at[0] * t)], _ => new double[measured.Length])
        .Run(1, 1, 1, NoProgress.Instance);
}

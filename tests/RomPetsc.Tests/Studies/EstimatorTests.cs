using MathNet.Numerics.Distributions;
using RomPetsc.Cases;
using RomPetsc.Studies;
using RomPetsc.Studies.Sampling;
using RomPetsc.Studies.Sensitivity;
using RomPetsc.Studies.Uncertainty;

namespace RomPetsc.Tests.Studies;

public sealed class EstimatorTests
{
    internal static Parameter Ranged(string name, double low, double high, Distribution distribution = null) =>
        new(name, (low + high) / 2, low, high, false, distribution ?? new(DistributionKind.Uniform), default);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 1e7)]
    public void Sobol_indices_meet_those_of_Ishigamis_function(int seed, double offset)
    {
        const double A = 7, B = 0.1;
        double pi4 = Math.Pow(Math.PI, 4);
        double v1 = Math.Pow(1 + B * pi4 / 5, 2) / 2, v2 = A * A / 8, v13 = 8 * B * B * pi4 * pi4 / 225;
        var analysis = new SobolAnalysis([.. "xyz".Select(name => Ranged($"{name}", -Math.PI, Math.PI))], 1, 8192, seed);

        foreach (double[] x in analysis.Points())
            analysis.Add(offset + Math.Sin(x[0]) * (1 + B * Math.Pow(x[2], 4)) + A * Math.Pow(Math.Sin(x[1]), 2));

        SobolIndices found = analysis.Indices(0);
        double[] exact = [.. new[] { v1, v2, 0, v1 + v13, v2, v13 }.Select(part => part / (v1 + v2 + v13))];
        Assert.All(found.First.Concat(found.Total).Zip(exact), index =>
        {
            Assert.Equal(index.Second, index.First.Value, 0.01);
            Assert.InRange(index.Second, index.First.Low, index.First.High);
        });
    }

    [Fact]
    public void With_independent_points_19_intervals_in_20_hold_the_true_index()
    {
        const int Trials = 1000, Groups = 400;
        var random = new Random(1);
        int first = 0, total = 0;

        for (int trial = 0; trial < Trials; trial++)
        {
            var analysis = new SobolAnalysis([Ranged("x", 0, 1), Ranged("y", 0, 1)], 1, Groups, 1);
            for (int group = 0; group < Groups; group++)
            {
                var (ax, ay, bx, by) = (random.NextDouble(), random.NextDouble(), random.NextDouble(), random.NextDouble());
                foreach (double product in new[] { ax * ay, bx * by, bx * ay, ax * by })
                    analysis.Add(product);
            }
            SobolIndices found = analysis.Indices(0);
            first += found.First[0] is { Low: < 3.0 / 7, High: > 3.0 / 7 } ? 1 : 0;
            total += found.Total[0] is { Low: < 4.0 / 7, High: > 4.0 / 7 } ? 1 : 0;
        }

        Assert.All([first, total], held => Assert.InRange(held, 925, 975));
    }

    [Fact]
    public void A_constant_has_no_indices_and_a_failure_takes_out_its_group()
    {
        var analysis = new SobolAnalysis([Ranged("x", 0, 1), Ranged("fixed", 2, 2), Ranged("y", 0, 1)], 2, 1000, 1);

        foreach (var (run, x) in analysis.Points().Index())
            analysis.Add(295 + 1e-13 * x[0], run == 6 ? double.NaN : x[0] + x[1] * x[2]);

        Assert.Equal(0, analysis.Indices(0).Deviation);
        Assert.All(analysis.Indices(0).Total, index => Assert.True(double.IsNaN(index.Value)));
        Assert.Equal(999, analysis.Indices(1).Groups);
        Assert.Equal(
            [0.2, 0.8], analysis.Indices(1).First.Select(index => index.Value), (exact, found) => Math.Abs(exact - found) < 0.02);
    }

    [Fact]
    public void Quantiles_of_a_product_of_log_normals_are_those_of_a_log_normal()
    {
        Distribution first = new(DistributionKind.LogNormal, 1, 0.3), second = new(DistributionKind.LogNormal, -2, 0.4);
        var draws = new ParameterDraws([Ranged("a", 1e-9, 1e9, first), Ranged("b", 1e-9, 1e9, second)], 1);
        double[] products = [.. Enumerable.Range(0, 20_000).Select(index => draws.Draw(index)).Select(x => x[0] * x[1])];
        var running = new RunningHistogram(2048);
        Array.ForEach(products, running.Add);

        var exact = new LogNormal(-1, 0.5);
        Assert.All([Spread.Of(products), running.Spread()], spread =>
        {
            Assert.All(Spread.Shares, share => Assert.Equal(1, spread[share] / exact.InverseCumulativeDistribution(share), 0.01));
            Assert.Equal(1, spread.Mean / exact.Mean, 1e-3);
            Assert.Equal(1, spread.Deviation / exact.StdDev, 0.01);
        });
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(9, 10)]
    [InlineData(-10, -9)]
    [InlineData(50, 51)]
    public void A_truncated_normal_has_the_quantiles_of_its_density_even_far_in_a_tail(double low, double high)
    {
        const int Slices = 100_000;
        double[] density = [.. Enumerable.Range(0, Slices).Select(i => low + (high - low) * (i + 0.5) / Slices)
            .Select(z => Math.Exp((low * low - z * z) / 2))];
        Parameter parameter = Ranged("x", 5 + 2 * low, 5 + 2 * high, new(DistributionKind.Normal, 5, 2));

        Assert.All(Spread.Shares, share => Assert.Equal(
            share,
            density.Take((int)(Slices * parameter.FractionOf(ParameterDraws.Quantile(parameter, share)))).Sum() / density.Sum(),
            1e-3));
    }

    [Fact]
    public void A_log_uniform_has_its_median_at_the_geometric_mean() =>
        Assert.Equal(1, ParameterDraws.Quantile(Ranged("k", 1e-21, 1e-19, new(DistributionKind.LogUniform)), 0.5) / 1e-20, 1e-12);

    [Fact]
    public void Scrambled_points_keep_their_strata_and_high_dimensions_stay_unrelated()
    {
        var sequence = new HaltonSequence(300, 7);
        double[] Axis(int dimension) => [.. Enumerable.Range(0, 8 * 9 * 5).Select(index => sequence.At(index, dimension))];

        Assert.Equal(360, Axis(0).Zip(Axis(1), Axis(2)).Select(x => ((int)(8 * x.First), (int)(9 * x.Second), (int)(5 * x.Third)))
            .Distinct().Count());
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(Axis(298), Axis(299)), -0.2, 0.2);
        Assert.NotEqual(sequence.At(0, 0), new HaltonSequence(1, 8).At(0, 0));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(-1.0)]
    public void A_running_histogram_stays_within_four_bins_of_the_range_as_it_widens(double direction)
    {
        double[] values = [.. Enumerable.Range(-100, 5000).Select(i => 300 + direction * 1e-9 * Math.Pow(Math.Max(i, 0), 2))];
        var running = new RunningHistogram(128);
        Array.ForEach(values, running.Add);

        Spread exact = Spread.Of(values), found = running.Spread();
        Assert.Equal(exact.Values, found.Values, (one, other) => Math.Abs(one - other) <= 4 * (exact.Max - exact.Min) / 128);
    }

    [Fact]
    public void Where_every_sample_failed_nothing_is_claimed()
    {
        double[] failed = [double.NaN, double.NaN];

        Assert.All([.. Spread.Of(failed).Values, .. new RunningHistogram(128).Spread().Values], value =>
            Assert.Equal(double.NaN, value));
        Assert.Equal(new Estimate(double.NaN, 0, 1), new Threshold(0, Above: true, 1).Count(failed, double.NaN).Chance);
    }

    [Fact]
    public void The_chance_of_passing_has_Wilsons_interval_and_failures_widen_it()
    {
        double[] values = [.. Enumerable.Range(1, 100).Select(i => (double)i)];
        var threshold = new Threshold(0, Above: true, 90.5);

        Passing clean = threshold.Count(values, modelError: 1);
        Passing spoilt = threshold.Count([.. values[10..], .. new double[10].Select(_ => double.NaN)], 1);

        Assert.Equal(
            [0.1, 0.0552, 0.1744],
            new[] { clean.Chance.Value, clean.Chance.Low, clean.Chance.High }.Select(share => Math.Round(share, 4)));
        Assert.Equal(2, clean.Borderline);
        Assert.Equal((clean.Chance.Low, 0.2888), (spoilt.Chance.Low, Math.Round(spoilt.Chance.High, 4)));
        Assert.Equal(0.0370, (threshold with { Level = 200 }).Count(values, 0).Chance.High, 4);
    }
}

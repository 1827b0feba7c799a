using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using RomPetsc.Cases;
using RomPetsc.Progress;
using RomPetsc.Studies.Calibration;
using static RomPetsc.Tests.Studies.EstimatorTests;

namespace RomPetsc.Tests.Studies;

public sealed class FitTests
{
    private const double Noise = 0.05;

    private static readonly double[] Times = [.. Enumerable.Range(0, 41).Select(i => (i - 20) / 20.0)];
    private static readonly Parameter[] Pair = [Ranged("a", 0.5, 4), Ranged("b", 0.5, 4) with { LogScale = true }];

    [Fact]
    public void A_straight_line_has_the_estimates_and_errors_of_linear_regression()
    {
        double[] measured = Measure(t => 2 + 3 * t, seed: 1);
        var (intercept, slope) = MathNet.Numerics.Fit.Line(Times, measured);
        double sigma =
            Math.Sqrt(Times.Zip(measured, (t, y) => Math.Pow(y - intercept - slope * t, 2)).Sum() / (Times.Length - 2));

        Fit fit = Find(measured, Line, double.NaN);

        Assert.Equal([intercept, slope], fit.Parameters, (exact, found) => Math.Abs(exact - found) < 1e-5);
        Assert.Equal(sigma / Math.Sqrt(Times.Length), fit.StandardError(0), 1e-7);
        Assert.Equal(sigma / Math.Sqrt(Times.Sum(t => t * t)), fit.StandardError(1), 1e-7);
        Assert.Empty(FitWarnings.Of(fit));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_small_jump_on_one_side_leaves_the_slopes_alone(int side)
    {
        var data = new FitData([.. Times.Select(t => new Datum(t, Noise, "y", "y"))], new double[Times.Length]);
        double[] Forward(double[] x) => [.. Times.Select(t => x[0] * t + (side * (x[0] - 2.25) > 1e-4 ? 1e-3 : 0))];

        var slopes = new LevenbergMarquardt(Pair[..1], data, Forward).Slopes(new([0.5], Forward([2.25]), 0, Converged: true));

        Assert.Equal(Times.Select(t => 3.5 * t), slopes.Column(0), (exact, found) => Math.Abs(exact - found) < 1e-9);
    }

    [Fact]
    public void Standard_errors_match_the_scatter_of_repeated_nonlinear_fits()
    {
        double[] scores = [.. Enumerable.Range(0, 200)
            .Select(seed => Find(
                Measure(t => 1.5 * Math.Exp(-2 * t), 1000 * seed), (x, t) => x[0] * Math.Exp(-x[1] * t), double.NaN, starts: 1))
            .Select(fit => (fit.Value(1) - 2) / fit.StandardError(1))];

        Assert.InRange(scores.RootMeanSquare(), 0.85, 1.15);
    }

    [Fact]
    public void Parameters_that_act_only_as_a_product_cannot_be_told_apart()
    {
        Fit fit = Find(Measure(t => 3 * t, 1), (x, t) => x[0] * x[1] * t, Noise);

        Assert.Equal(3, fit.Value(0) * fit.Value(1), 0.05);
        Assert.Equal(double.PositiveInfinity, fit.StandardError(0));
        Assert.Contains(FitWarnings.Of(fit), warning => warning.Contains("tell a and b apart: their correlation reaches -1.000"));
    }

    [Fact]
    public void A_parameter_without_effect_does_not_spoil_the_other()
    {
        Fit fit = Find(Measure(_ => 3, 1), (x, _) => x[0], Noise);

        Assert.Equal(3, fit.Value(0), 3 * fit.StandardError(0));
        Assert.InRange(fit.StandardError(0), 0, Noise / 5);
        Assert.Contains("say less about b than", Assert.Single(FitWarnings.Of(fit)));
    }

    [Fact]
    public void A_value_beyond_the_range_ends_on_the_bound_and_the_misfit_is_named()
    {
        Fit fit = Find(Measure(t => 4.5 + 3 * t, 1), Line, Noise);

        Assert.Equal(4, fit.Value(0));
        Assert.Equal(3, fit.Value(1), 0.05);
        Assert.All(
            ["a is at the upper end", "times the given standard deviations", "follow a trend"],
            expected => Assert.Contains(FitWarnings.Of(fit), warning => warning.Contains(expected)));
    }

    [Fact]
    public void A_biased_model_stays_within_its_widened_errors()
    {
        const double Bias = 2 * Noise;

        Fit fit = Find(Measure(t => 2 + 3 * t, 1), (x, t) => Line(x, t) + Bias, Noise, modelError: Bias);

        Assert.InRange(Math.Abs(fit.Value(0) - 2), 5 * fit.NoiseError(0), 1.5 * fit.StandardError(0));
        Assert.Contains("not small against the noise", Assert.Single(FitWarnings.Of(fit)));
    }

    [Fact]
    public void One_noisy_gauge_in_a_quiet_field_widens_the_error_of_what_it_measures()
    {
        double[] noisy = Measure(_ => 2, 1), quiet = [.. Measure(_ => 0, 2).Select(noise => 3 + noise / 10)];
        Datum[] data =
        [
            .. noisy.Select(value => new Datum(value, double.NaN, "p", "noisy")),
            .. "xyz".SelectMany(name => quiet.Select(value => new Datum(value, double.NaN, "p", $"{name}"))),
        ];

        Fit fit = new Calibrator(
            Pair, data, () => x => [.. data.Select(datum => x[datum.Series == "noisy" ? 0 : 1])], _ => new double[data.Length])
            .Run(1, 1, 1, NoProgress.Instance);

        Assert.Equal(noisy.StandardDeviation() / Math.Sqrt(noisy.Length), fit.StandardError(0), 1e-6);
        Assert.StartsWith("noisy scatters 2 times", Assert.Single(FitWarnings.Of(fit)));
    }

    [Fact]
    public void Further_starts_get_past_failures_and_find_a_second_minimum()
    {
        Fit fit = Find(
            Measure(t => 1 + 3 * t, 1), (x, t) => x[0] == Pair[0].Value ? double.NaN : Math.Pow(x[0] - 2, 2) + x[1] * t, Noise);

        Assert.Equal(1, Math.Abs(fit.Value(0) - 2), 0.02);
        Assert.Collection(
            FitWarnings.Of(fit), warning => Assert.Contains("failed at 1 of 6", warning),
            warning => Assert.Contains("Quite different", warning));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void A_search_that_is_walled_in_by_failures_has_not_converged(double room)
    {
        Fit fit = Find(
            Measure(t => 3.9 + 3 * t, 1), (x, t) => Math.Abs(x[0] - Pair[0].Value) <= room ? Line(x, t) : double.NaN, Noise,
            starts: 1);

        Assert.False(fit.Best.Converged);
        Assert.Contains(FitWarnings.Of(fit), warning => warning.Contains("no step downhill"));
    }

    [Fact]
    public void A_search_that_starts_on_exact_data_or_ends_on_a_bound_has_converged()
    {
        Assert.True(Find([.. Times.Select(t => Line([Pair[0].Value, Pair[1].Value], t))], Line, Noise, starts: 1).Best.Converged);
        Assert.True(Find(Measure(t => 9 + 9 * t, 1), Line, Noise, starts: 1).Best.Converged);
    }

    private static double Line(double[] x, double t) => x[0] + x[1] * t;

    private static double[] Measure(Func<double, double> truth, int seed)
    {
        var random = new MathNet.Numerics.Random.MersenneTwister(seed);
        return [.. Times.Select(t => Normal.Sample(random, truth(t), Noise))];
    }

    private static Fit Find(
        double[] measured, Func<double[], double, double> function, double sigma, int starts = 6, double modelError = 0) =>
        new Calibrator(
            Pair, [.. measured.Select(value => new Datum(value, sigma, "field", "gauge"))],
            () => x => [.. Times.Select(t => function(x, t))], _ => [.. Times.Select(_ => modelError)])
            .Run(starts, 1, 2, NoProgress.Instance);
}

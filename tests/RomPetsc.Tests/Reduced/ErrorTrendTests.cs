using MathNet.Numerics.Distributions;
using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Tests.Cases;

namespace RomPetsc.Tests.Reduced;

public class ErrorTrendTests
{
    private readonly CaseDefinition definition = CaseText.Read(CaseText.Sound);

    [Fact]
    public void It_follows_the_parameters_and_covers_fresh_points_although_those_in_the_basis_are_better()
    {
        var random = new Random(1);
        (double[] Parameters, double Ratio, bool InBasis) Draw(bool inBasis) => random.NextDouble() is var place
            ? ([4e9 * (1 + place)], Math.Pow(10, place) * LogNormal.Sample(random, 0, 0.2) / (inBasis ? 3 : 1), inBasis)
            : default;

        var trend = ErrorTrend.Above(definition, [.. Enumerable.Range(0, 60).Select(index => Draw(inBasis: index >= 10))]);

        double[] ratios = [.. Enumerable.Range(0, 1000).Select(_ => Draw(inBasis: false))
            .Select(each => trend.At(definition, each.Parameters) / each.Ratio).Order()];
        Assert.InRange(ratios.Count(ratio => ratio < 1), 0, 20);
        Assert.InRange(ratios[500], 1.5, 2.2);
        Assert.InRange(trend.At(definition, [8e9]) / trend.At(definition, [4e9]), 8, 12);
        Assert.Equal(trend.At(definition, [8e9]), trend.At(definition, [8e10]));
    }

    [Fact]
    public void An_estimate_stays_near_the_measured_errors_unless_its_indicator_is_beyond_theirs()
    {
        Comparison[] measured =
            [new([], [1e-4, 0, 0], 0, true) { IsRough = true }, new([], [2e-3, 0, 0], 0, true), new([], [0, 6e-3, 0], 0, false)];
        var bounds = ErrorBounds.Of(measured, largestOfFields: 5e-3);

        Assert.Equal(3e-3, bounds.Apply(0, ofFields: 1e-3), 1e-5);
        Assert.Equal(1.2e-2, bounds.Apply(1e3, ofFields: 1e-3), 1e-15);
        Assert.Equal(0.12, bounds.Apply(1e3, ofFields: 5e-2), 1e-15);
        Assert.True(bounds.Apply(0.02, ofFields: 1e-3) < bounds.Apply(0.03, ofFields: 1e-3));
        Assert.Equal(double.NaN, bounds.Apply(double.NaN, double.NaN));
    }

    [Fact]
    public void Runs_that_failed_give_no_trend() =>
        Assert.Equal(1, ErrorTrend.Above(definition, [([5e9], double.NaN, true), ([6e9], double.PositiveInfinity, false)])
            .At(definition, [5e9]));
}

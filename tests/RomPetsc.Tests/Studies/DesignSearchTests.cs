using MathNet.Numerics.Distributions;
using RomPetsc.Studies.Design;
using RomPetsc.Studies.Sampling;

namespace RomPetsc.Tests.Studies;

/// <summary>The search alone, on functions of standard normal draws whose best designs are known.</summary>
public sealed class DesignSearchTests
{
    private const int Draws = 1000;
    private const double Z95 = 1.6448536;

    private readonly double[][] normals;
    private int predictions;

    public DesignSearchTests()
    {
        var sequence = new HaltonSequence(3, 7);
        normals = [.. Enumerable.Range(0, Draws)
            .Select(i => new[] { 0, 1, 2 }.Select(a => Normal.InvCDF(0, 1, sequence.At(i, a))).ToArray())];
    }

    [Fact]
    public void The_least_spacing_is_found_with_few_predictions_and_the_chances_follow_the_exact_ones()
    {
        // A log-normal heat over a spacing from 15 to 45, and a second requirement that holds there.
        DesignSearch search = Search(1, x => x[0], (x, z) =>
            [Math.Exp(0.2 * (0.6 * z[0] + 0.8 * z[1])) * 20 / (15 + 30 * x[0]) - 1, 1e6 * (z[2] - 2 - 5 * x[0])]);

        var (place, settled) = search.Run(0.95);

        Assert.True(settled && search.IsConstrained(place));
        Assert.Equal(20 * Math.Exp(0.2 * Z95), 15 + 30 * place[0], 0.15);
        Assert.InRange(predictions, Draws, 1.5 * Draws);
        Assert.All([0, 0.1, 0.2, 0.3, 0.7], x =>
            Assert.Equal(Normal.CDF(0, 0.2, Math.Log((15 + 30 * x) / 20)), search.Chance([x], 0..1), 0.01));
    }

    [Fact]
    public void Two_parameters_end_where_the_cost_touches_a_curved_limit()
    {
        DesignSearch search = Search(2, x => x[0] + 2 * x[1], (x, z) => [0.1 * Math.Exp(0.3 * z[0]) - x[0] * x[1]]);

        double[] place = search.Run(0.95).Place;

        double product = 0.1 * Math.Exp(0.3 * Z95);
        Assert.Equal(2 * Math.Sqrt(2 * product), place[0] + 2 * place[1], 0.005);
        Assert.Equal(Math.Sqrt(2 * product), place[0], 0.03);
        Assert.InRange(predictions, Draws, 2.5 * Draws);
    }

    [Fact]
    public void Draws_whose_order_changes_with_the_design_are_counted_exactly()
    {
        // The design turns the direction in which draws fail, and one in a hundred has no prediction.
        double[] Excess(double[] x, double[] z) =>
            z[2] > 2.3 ? null : [Math.Cos(6 * x[0]) * z[0] + Math.Sin(6 * x[0]) * Math.Exp(z[1]) - 4 + 5 * x[0] * x[0]];
        double Chance(double x) => normals.Average(z => Excess([x], z)?[0] < 0 ? 1.0 : 0);
        DesignSearch search = Search(1, x => -x[0], Excess);

        double[] place = search.Run(0.95).Place;

        Assert.Equal(Chance(place[0]), search.Chance(place, ..));
        Assert.True(Chance(place[0]) >= 0.95);
        Assert.Equal(Enumerable.Range(0, 1001).Select(i => i / 1000.0).Last(x => Chance(x) >= 0.95), place[0], 0.003);
    }

    [Fact]
    public void Requirements_that_exclude_each_other_give_the_likeliest_design()
    {
        DesignSearch search = Search(1, x => x[0], (x, z) => [x[0] - 0.7 + 0.1 * z[0], 0.5 - x[0] + 0.1 * z[1]]);

        double[] place = search.Run(0.95).Place;

        Assert.Equal(0.6, place[0], 0.02);
        Assert.Equal(Math.Pow(Normal.CDF(0, 1, 1), 2), search.Chance(place, ..), 0.015);
    }

    [Theory]
    [InlineData(-9, 0, false)]
    [InlineData(9, 1, true)]
    public void A_requirement_that_always_or_never_holds_leaves_the_design_at_an_end(double offset, double end, bool constrained)
    {
        DesignSearch search = Search(1, x => x[0], (x, z) => [offset + z[0] - x[0]]);

        double[] place = search.Run(0.95).Place;

        Assert.Equal((end, constrained), (place[0], search.IsConstrained(place)));
    }

    [Fact]
    public void A_design_is_found_beside_values_at_which_every_prediction_fails()
    {
        DesignSearch search = Search(1, x => x[0], (x, z) => x[0] < 0.37 ? null : [z[0] - 5]);

        Assert.InRange(search.Run(0.95).Place[0], 0.37, 0.373);
    }

    [Fact]
    public void Without_uncertainty_it_is_a_constrained_minimum()
    {
        var search = new DesignSearch(x => -x.Sum(), (x, _) => [[x.Sum(each => each * each) - 1]], 3, 1, 1);

        Assert.InRange(search.Run(1).Place.Sum(), Math.Sqrt(3) - 0.003, Math.Sqrt(3));
    }

    private DesignSearch Search(int dimensions, Func<double[], double> cost, Func<double[], double[], double[]> excess) =>
        new(cost, (place, draws) =>
        {
            predictions += draws.Count;
            return [.. draws.Select(draw => excess(place, normals[draw]))];
        }, dimensions, Draws, 1);
}

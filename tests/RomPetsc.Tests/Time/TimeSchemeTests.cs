using RomPetsc.Time;

namespace RomPetsc.Tests.Time;

public class TimeSchemeTests
{
    /// <summary>One step of y' = λ y multiplies y by the scheme's stability function of z = λ Δt.</summary>
    [Theory]
    [InlineData(-0.1)]
    [InlineData(-3)]
    [InlineData(-1e9)]
    public void The_stages_give_the_stability_functions_of_Euler_and_Alexander(double z)
    {
        double gamma = 1 - Math.Sqrt(2) / 2;

        Assert.Equal(1 / (1 - z), Step(TimeScheme.ImplicitEuler, z / 2), 1e-15);
        Assert.Equal((1 + (1 - 2 * gamma) * z) / Math.Pow(1 - gamma * z, 2), Step(TimeScheme.Sdirk2, z / 2), 1e-15);

        static double Step(TimeScheme scheme, double lambda)
        {
            double y = 1, gain = 0;
            for (int index = 0; index < scheme.StageCount; index++)
            {
                Stage stage = scheme.StageOf(index, 5, 7);
                gain = (stage.Carry * gain + stage.Weight * lambda * y) / (1 - stage.Weight * lambda);
                y += gain;
            }
            return y;
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_stages_integrate_a_rate_to_the_order_and_the_mean_rate_to_one_more(int order)
    {
        TimeScheme scheme = TimeScheme.OfOrder(order);
        double[] times = [7, 5, 4.5];

        double byStages = Enumerable.Range(0, scheme.StageCount).Sum(index => scheme.ShareOfStep(index, isBalance: true)
            * scheme.StageOf(index, 5, 7).Weight * Math.Pow(scheme.StageOf(index, 5, 7).Time, order - 1));
        double mean = scheme.MeanRateWeights(7, times.AsSpan(1)).Zip(times, (weight, at) => weight * Math.Pow(at, order)).Sum();

        Assert.Equal(IntegralOfPower(order - 1), byStages, 1e-12);
        Assert.Equal(IntegralOfPower(order) / 2, mean, 1e-12);

        static double IntegralOfPower(int power) => (Math.Pow(7, power + 1) - Math.Pow(5, power + 1)) / (power + 1);
    }

    /// <summary>
    /// With s = √(t − 3), both a constant rate and that of a sudden flux, 1/s, are polynomials once multiplied by 2s.
    /// </summary>
    [Fact]
    public void In_the_root_of_time_the_stages_integrate_a_constant_and_the_inverse_root_exactly()
    {
        TimeScheme scheme = TimeScheme.InRootOfTime([0, 3, 12]);
        double Integral(Func<double, double> rate) => Enumerable.Range(0, 2).Sum(index =>
            scheme.ShareOfStep(index, isBalance: true) * scheme.StageOf(index, 4, 12).Weight
                * rate(scheme.StageOf(index, 4, 12).Time));

        Assert.Equal(8, Integral(_ => 1), 1e-14);
        Assert.Equal(2 * (3 - 1), Integral(time => 1 / Math.Sqrt(time - 3)), 1e-14);
        Assert.Equal(TimeScheme.Sdirk2.StageOf(0, 3, 4), scheme.StageOf(0, 3, 4));
    }

    [Fact]
    public void Only_the_second_order_splits_a_step_that_starts_suddenly()
    {
        double[] steps = [0, 16, 32, 64];

        Assert.Equal(steps, TimeScheme.ImplicitEuler.WithShortStarts(steps, [0, 32]));
        Assert.Equal([0, 1, 4, 8, 16, 32, 34, 40, 48, 64], TimeScheme.Sdirk2.WithShortStarts(steps, [0, 20, 32, 64]));
    }

    [Fact]
    public void Merging_drops_times_that_are_outside_the_run_or_there_but_for_rounding() => Assert.Equal(
        [0, 0.1, 0.3, 0.5, 1], TimeGrid.Merge([0, 0.3, 1], [2, 0.5, 0.1 + 0.2, -1, 0, 0.5, 0.1, 1 - 1e-16, 1]));
}

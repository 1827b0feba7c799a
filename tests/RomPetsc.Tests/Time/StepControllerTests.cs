using RomPetsc.Time;

namespace RomPetsc.Tests.Time;

public class StepControllerTests
{
    /// <summary>A step's error is (Δt/2)^(order + 1) of what is allowed, so the longest that passes is 2.</summary>
    [Theory]
    [InlineData(1, 1e-6)]
    [InlineData(2, 1e-6)]
    [InlineData(2, 500)]
    public void Steps_settle_just_below_the_longest_that_passes_and_land_on_the_stop(int order, double first)
    {
        var controller = new StepController(order) { Length = first };
        List<double> lengths = [];
        double time = 0;
        int tries = 0;
        for (; time < 100 && tries < 100; tries++)
        {
            double end = controller.EndOfStep(time, 100);
            if (!controller.Accepts(end - time, Math.Pow((end - time) / 2, order + 1)))
                continue;
            lengths.Add(end - time);
            time = end;
        }

        Assert.Equal(100, time);
        Assert.InRange(tries - lengths.Count, 0, 3);
        Assert.All(lengths[^20..], length => Assert.InRange(length, 1.4, 2));
        Assert.All(
            lengths.Zip(lengths.Skip(1)), pair => Assert.InRange(pair.Second / pair.First, 0.5, StepController.MostGrowth));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1.01)]
    public void A_step_that_failed_or_is_too_inaccurate_is_tried_again_shorter(double error)
    {
        var controller = new StepController(2);

        Assert.False(controller.Accepts(8, error));
        Assert.InRange(controller.EndOfStep(0, 8), 0.1, 7.9);
    }
}

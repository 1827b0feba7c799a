using RomPetsc.Time;

namespace RomPetsc.Tests.Time;

public class StepDensityTests
{
    [Fact]
    public void One_run_keeps_its_own_steps()
    {
        double[] run = [0, 1e-3, 4e-3, 0.015, 0.05, 0.2, 0.5, 1, 1.7, 3];

        AssertNear(run, Steps([0, 1, 3], run, run));
    }

    [Fact]
    public void Halves_and_thirds_make_thirds_and_not_four_parts() =>
        AssertNear([0, 2, 4, 6, 7], Steps([0, 6, 7], [0, 3, 6, 7], [0, 2, 4, 6, 7]));

    /// <summary>∫ dt/h is 2 up to t = 2, 4/6 up to t = 6, and 2 after that: five steps of 14/15 each.</summary>
    [Fact]
    public void Each_part_of_the_way_follows_the_run_that_is_finest_there() => AssertNear(
        [0, 14.0 / 15, 28.0 / 15, 8 - 28.0 / 15, 8 - 14.0 / 15, 8], Steps([0, 8], [0, 1, 2, 8], [0, 6, 7, 8]));

    [Fact]
    public void Random_runs_give_ascending_steps_through_every_stop_and_no_fewer_than_any_run_has()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] stops = TimeGrid.Merge([0, 1], Times(random.Next(6)));
            double[][] runs = [.. Enumerable.Range(0, 4).Select(_ => TimeGrid.Merge(stops, Times(random.Next(30))))];

            double[] steps = Steps(stops, runs);

            Assert.Subset(steps.ToHashSet(), stops.ToHashSet());
            Assert.All(steps.Zip(steps[1..]), pair => Assert.True(pair.First < pair.Second));
            Assert.InRange(steps.Length, runs.Max(run => run.Length), runs.SelectMany(run => run).Distinct().Count());
        }

        double[] Times(int count) => [.. Enumerable.Range(0, count).Select(_ => Math.Pow(1e-6, random.NextDouble()))];
    }

    [Fact]
    public void Steps_move_with_a_breakpoint_continuously_and_keep_their_number()
    {
        static double[] Chosen(double jump) =>
            TimeGrid.Merge([0, jump, 100], Enumerable.Range(0, 12).Select(step => jump + 1e-2 * Math.Pow(2, step)));
        var density = new StepDensity([(Stops([0, 10, 100]), Chosen(10)), (Stops([0, 70, 100]), Chosen(70))]);

        double[] before = density.Steps(Stops([0, 10, 100]));
        for (double jump = 10.1; jump < 70; jump += 0.1)
        {
            double[] steps = density.Steps(Stops([0, jump, 100]));

            Assert.Equal(before, steps, (one, other) => Math.Abs(one - other) < 0.2);
            Assert.InRange(steps[TimeGrid.StepTo(steps, jump) + 1] - jump, 0.007, 0.0101);
            before = steps;
        }
    }

    private static Breakpoint[] Stops(double[] times) =>
        [.. times.Select((time, index) => new Breakpoint(time, BreakpointKind.Jump) { Source = index })];

    private static double[] Steps(double[] stops, params double[][] runs) =>
        new StepDensity([.. runs.Select(run => (Stops(stops), run))]).Steps(Stops(stops));

    private static void AssertNear(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (one, other) => Math.Abs(one - other) <= 1e-13 * one);
}

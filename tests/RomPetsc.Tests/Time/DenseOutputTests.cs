using RomPetsc.Time;

namespace RomPetsc.Tests.Time;

public class DenseOutputTests
{
    [Fact]
    public void A_cubic_in_the_root_of_time_is_read_exactly_away_from_the_ends()
    {
        double[] times = Growing(12, 1.3);
        static double Cubic(double time) => 2 + Math.Sqrt(time) + 3 * time + 0.01 * Math.Pow(time, 1.5);

        for (double time = times[2]; time < times[^2]; time *= 1.07)
            Assert.Equal(Cubic(time), Read(times, Cubic, time), 1e-12 * Cubic(time));
    }

    [Fact]
    public void The_error_falls_with_at_least_the_third_power_of_the_steps()
    {
        static double Wave(double time) => Math.Sin(3 * Math.Log(1 + time));
        static double Error(int steps)
        {
            double[] times = [.. Enumerable.Range(0, steps + 1).Select(step => Math.Exp(4.0 * step / steps) - 1)];
            return Enumerable.Range(0, 2000).Select(index => 1 + index * 0.025)
                .Max(time => Math.Abs(Read(times, Wave, time) - Wave(time)));
        }

        Assert.All(Enumerable.Range(40, 120), steps => Assert.InRange(Error(steps), 0, 2e-3 * Math.Pow(40.0 / steps, 3)));
    }

    [Fact]
    public void A_peak_between_two_steps_is_found_with_its_time_and_about_its_error()
    {
        double[] times = Growing(25, 1.25), values = Array.ConvertAll(times, time => time * Math.Exp(-time / 50));

        var (value, time, error) = new DenseOutput(times, []).Peak(values, 1, lowest: false);

        double missed = Math.Abs(value - 50 / Math.E);
        Assert.InRange(missed, 0, 0.06 * (50 / Math.E - values.Max()));
        Assert.Equal(50, time, 0.1);
        Assert.InRange(error / missed, 1, 10);
        Assert.Equal(-value, new DenseOutput(times, []).Peak(Array.ConvertAll(values, each => -each), 1, lowest: true).Value);
    }

    [Fact]
    public void A_value_that_levels_off_is_not_overshot()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] times = Growing(12, 1 + 3 * random.NextDouble());
            double level = double.Lerp(times[2], times[^3], Math.Pow(random.NextDouble(), 4));
            double[] values = Array.ConvertAll(times, time => Math.Min(time, level));

            Assert.Equal(level, new DenseOutput(times, []).Peak(values, 1, lowest: false).Value);
        }
    }

    [Fact]
    public void No_curve_reaches_across_a_kink_or_a_jump()
    {
        double[] times = [.. Enumerable.Range(0, 16).Select(step => (double)step)];
        static double Load(double time) => time <= 5 ? time : time <= 10 ? 15 - 2 * time : 100 + 3 * time;
        var output = new DenseOutput(times, [new(5, BreakpointKind.Kink), new(10, BreakpointKind.Jump)]);
        double[] values = Array.ConvertAll(times, Load);

        foreach (double time in (double[])[4.5, 5.5, 9.5, 10, 11.5, 14.5])
            Assert.Equal(Load(time), output.At(values, 1, time), 1e-12);
        Assert.Equal([false, true, false], new[] { 10, 10.5, 11 }.Select(output.FollowsJump));
    }

    [Fact]
    public void Steps_of_first_order_are_joined_by_straight_lines() =>
        Assert.Equal(6.5, new DenseOutput([0, 1, 2, 3, 4], [], isLinear: true).At([0, 1, 4, 9, 16], 1, 2.5));

    [Fact]
    public void A_cut_step_gets_its_inner_stage_at_the_time_of_the_whole_step()
    {
        double time = TimeScheme.Sdirk2.StageOf(0, 0, 8).Time;
        double[] state = [double.NaN];

        foreach (var (start, end) in new (double, double)[] { (0, 2), (2, 4), (4, 8) })
            CutStages.Keep(time, (start, end), [3 * start], [3 * end], state);

        Assert.Equal(3 * 8 * (1 - Math.Sqrt(0.5)), state[0], 1e-14);
    }

    private static double[] Growing(int steps, double growth) =>
        [.. Enumerable.Range(0, steps + 1).Select(step => (Math.Pow(growth, step) - 1) / (growth - 1))];

    private static double Read(double[] times, Func<double, double> value, double time) =>
        new DenseOutput(times, []).At([.. times.Select(value)], 1, time);
}

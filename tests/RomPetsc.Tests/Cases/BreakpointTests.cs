using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Tests.Cases;

/// <summary>The times at which formulas, tables and stages switch, in a run of 1000 s.</summary>
public class BreakpointTests
{
    [Theory]
    [InlineData("step(t - 610) * step(610.001 - t)", new double[] { 610, 610.001 })]
    [InlineData("step(t / 100 - 2) - step(t - E / 1e7)", new double[] { 200, 500 })]
    [InlineData("step(1e-4 - abs(t - 333))", new double[] { 332.9999, 333.0001 })]
    [InlineData("step((t - 700) * (700.01 - t))", new double[] { 700, 700.01 })]
    [InlineData("step(1e-6 - (t - 40)^2)", new double[] { 39.999, 40.001 })]
    [InlineData("sign(250 - t)", new double[] { 250 })]
    [InlineData("step(sin(pi * t / 400))", new double[] { 400, 800 })]
    [InlineData("step(0.5 - mod(t, 450))", new double[] { 0.5, 450, 450.5, 900, 900.5 })]
    [InlineData("floor(t / 300) + round(1.25 - t / 1000)", new double[] { 300, 600, 750, 900 })]
    [InlineData("step(exp(-t / 100) - exp(-3)) + step(t - t)", new double[] { 300 })]
    public void Every_jump_of_a_formula_is_a_stop(string formula, double[] times) => Assert.Equal(
        times, Stops(formula).Where(stop => stop.IsJump).Select(stop => stop.Time),
            (one, other) => Math.Abs(one - other) < 1e-9 * one);

    [Theory]
    [InlineData("max(0, 1 - t / 125)", 125, true)]
    [InlineData("min(t^2, 400)", 20, true)]
    [InlineData("exp(-((t - 654) / 1e-3)^2)", 654, false)]
    public void So_is_a_kink_and_the_middle_of_a_bell_curve(string formula, double time, bool isKink)
    {
        Breakpoint stop = Assert.Single(Stops(formula));

        Assert.Equal(time, stop.Time, 1e-9);
        Assert.Equal(isKink ? BreakpointKind.Kink : BreakpointKind.Origin, stop.Kind);
    }

    [Fact]
    public void A_chosen_step_that_ends_on_a_jump_does_not_feel_it()
    {
        Formula load = Read("heat_flux = 'step(t - 100 / 3) * step(200 / 3 - t)'").Boundaries[0].HeatFlux;

        Assert.Equal([0, 1], new[] { 100.0 / 3, 200.0 / 3 }.Select(time => load.Evaluate([5e9], time: time)));
    }

    [Fact]
    public void The_times_of_a_table_and_of_a_stage_follow_the_parameters()
    {
        CaseDefinition definition = Read("heat_flux = { table = [[0, 0], ['E / 2e7', 8], [1000, 8]] }\nuntil = 'E / 1e7'");

        Assert.Equal([0, 400, 800, 1000], definition.Timeline.Stops([8e9]).Select(stop => stop.Time));
        Assert.Equal(
            [2, 8, 0],
            new double[] { 100, 700, 801 }.Select(time => definition.Boundaries[0].HeatFlux.Evaluate([8e9], time: time)));
    }

    [Theory]
    [InlineData("heat_flux = 1\nfrom = 'E / 1e7'\nuntil = 700",
        "when E = 8e9: boundaries.top.from is then at 800 s and boundaries.top.until at 700 s")]
    [InlineData("heat_flux = 1\nuntil = 'E / 7e6'", "boundaries.top.until is then at 1142.86 s and the end of the run at 1000 s")]
    [InlineData("heat_flux = { table = [[450, 0], ['E / 1e7', 1]] }", "do not ascend when E = 4e9: 450 s is followed by 400 s")]
    public void Times_that_change_their_order_within_the_ranges_are_refused_with_the_values(string keys, string message) =>
        Assert.Contains(message, Assert.Single(CaseText.Errors(CaseText.With("heat_flux = 10", keys))).Cause);

    [Fact]
    public void Interval_arithmetic_encloses_every_value_of_every_operation()
    {
        var random = new Random(1);
        foreach (Operation operation in Enum.GetValues<Operation>().Where(each => Operations.Operands(each) > 0))
        {
            for (int trial = 0; trial < 2000; trial++)
            {
                Enclosure a = Draw(),
                    b = operation == Operation.Power && random.Next(-3, 4) is var power ? new(power, power) : Draw();
                bool isUnary = Operations.Operands(operation) == 1;

                Enclosure bounds = isUnary ? Enclosure.Apply(operation, a) : Enclosure.Apply(operation, a, b);

                double value =
                    isUnary ? Operations.Apply(operation, Within(a)) : Operations.Apply(operation, Within(a), Within(b));
                double rounding = 1e-14 * (1 + Math.Abs(value));
                Assert.True(
                    double.IsNaN(value) || (value >= bounds.Low - rounding && value <= bounds.High + rounding),
                    $"{operation} of {a} and {b} is {value}, outside {bounds}.");
            }
        }

        Enclosure Draw() =>
            8 * random.NextDouble() - 5 is var low ? new(low, low + 5 * Math.Pow(random.NextDouble(), 2)) : default;
        double Within(Enclosure bounds) => bounds.Low + random.NextDouble() * (bounds.High - bounds.Low);
    }

    private static CaseDefinition Read(string keys) =>
        CaseText.Read(CaseText.With("heat_flux = 10", keys, "steps = 10", "steps = 10\ntolerance = 1e-3"));

    private static Breakpoint[] Stops(string formula) => Read($"heat_flux = '{formula}'").Timeline.Stops([5e9])[1..^1];
}

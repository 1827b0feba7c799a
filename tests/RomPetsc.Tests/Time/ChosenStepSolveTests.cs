using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Soundness;

namespace RomPetsc.Tests.Time;

public sealed class ChosenStepSolveTests : TimeFaultTest
{
    private const string Pulse = "pulse-formula-unseen/case", Sheared = "plastic-steps-beyond-tolerance/case";
    private const string PulseFormula = "\"1000 * step(t - 6.1e8) * step(6.1e8 + 2e4 - t)\"";

    // The heat capacity of the block, in J/(m³ K).
    private const double Capacity = 2400 * 800;

    // The sheared cell's strength 2c/√3, and its shear strain over that at which it would yield.
    private static readonly double Strength = 4e6 / Math.Sqrt(3), Shear = 5e9 / 2.6 * 2e-3 / Strength;

    [Theory]
    [InlineData(0, PulseFormula)]
    [InlineData(2, PulseFormula)]
    [InlineData(0, "'1000 * step(1e4 - abs(t - 6.1e8))'")]
    [InlineData(0, "'500 * step(1e4 - mod(t, 2.6e8))'")]
    public void A_short_pulse_in_a_formula_supplies_its_heat(int ranks, string source) =>
        Near(2e7 / Capacity, Solve(Case(Pulse, PulseFormula, source), ranks)["c.T"] - 293, 1e-8);

    [Fact]
    public void Given_steps_that_miss_such_a_pulse_get_a_warning() =>
        Assert.Contains("miss or misplace 100 %", Assert.Single(WarningsOf(Case(Pulse, "tolerance = 1e-3", ""))));

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_formula_needs_a_value_only_while_its_boundary_acts(int ranks)
    {
        string late = "\"300 + sqrt(t - 5e7) / 1e3\"";
        Result result = Solve(Case("robin-window/case"), ranks);

        Assert.Equal(
            Solve(Case("robin-window/case", late, "'300 + sqrt(abs(t - 5e7)) / 1e3'"))["beside.T"], result["beside.T"], 1e-6);
        Assert.NotEmpty(WarningsOf(Case("robin-window/case", late, "'300 + y * sqrt(t - 5e7) / 1e3'")));
        Assert.Throws<InputException>(() => WarningsOf(Case("robin-window/case", late, "'300 + sqrt(t - 7e7) / 1e3'")));
    }

    [Fact]
    public void Reported_times_force_no_steps_and_are_read_within_the_tolerance()
    {
        string many = Case("peak-between-reports/case", "steps = 5", "steps = 2000");

        Result few = Solve(Case("peak-between-reports/case")), dense = Solve(many);

        Assert.InRange((int)dense.Summary["steps"] - (int)few.Summary["steps"], 0, 6);
        Result converged = Run(0, "solve", many, "--fields", "0", "--time-tolerance", "1e-5");
        Results.In(dense.Folder).AssertProbesNear(Results.In(converged.Folder), 1e-3);
        Assert.InRange(Error(few, "hottest") / Math.Abs(few.Peak("hottest") - converged.Peak("hottest")), 1, 4);
        Assert.Equal([0, 0.5], few.Summary["quantities"]["hottest"]["position"].AsArray().GetValues<double>());
    }

    /// <summary>Every step is exact at its end here, so only the check of the interpolation can find the bend.</summary>
    [Fact]
    public void Rock_that_begins_to_yield_within_a_step_is_still_read_rightly()
    {
        Result result = Solve(Case(Sheared, "end = 2\nsteps = 2\ntolerance = 1e-4", "end = 1\nsteps = 200\ntolerance = 1e-3"));

        var probes = Results.In(result.Folder).Probes;
        Assert.All(probes["time"].Zip(probes["c.total_stress_xx"]), each =>
            Assert.Equal(-5e6 + Math.Min(Strength, 5e9 / 1.3 * 1e-3 * each.First), each.Second, 1e-3 * Strength));
        Assert.InRange((int)result.Summary["steps"], 10, 60);
    }

    [Theory]
    [InlineData(0, 1e-4)]
    [InlineData(2, 1e-3)]
    public void The_stress_of_yielding_rock_is_held_to_the_tolerance_though_its_strain_is_prescribed(int ranks, double tolerance)
    {
        Result result = Solve(Case(Sheared, "1e-4", $"{tolerance}"), ranks);

        double error = ErrorOfShearedCell(result);
        Assert.InRange(error, 0, tolerance);
        Assert.InRange((double)result.Summary["time_error"] / error, 0.7, 1.5);
    }

    [Fact]
    public void On_given_steps_that_error_is_estimated_and_named()
    {
        Result result = Solve(Case(
            Sheared, "steps = 2\ntolerance = 1e-4", "steps = 20",
                "", "[quantities.shear]\nfield = 'total_stress_xy'\nprobe = 'c'"));

        Assert.InRange((double)result.Summary["time_error"] / ErrorOfShearedCell(result), 0.7, 1.5);
        Assert.InRange(Error(result, "shear") / Math.Abs(result.Peak("shear") - Strength * Math.Tanh(Shear)), 1, 2);
        Assert.Matches(@"% of the change in stress, at \(.+\) and t = [\d.]+ s", (string)result.Summary["warnings"][0]);
    }

    [Fact]
    public void Rock_that_yields_under_a_jump_finishes_with_a_warning()
    {
        Result result = Solve(Case(Sheared, "max(t - 1, 0)", "step(t - 1)"));

        Assert.Contains("spread the jump", (string)Assert.Single(result.Summary["warnings"].AsArray()));
        Assert.InRange((double)result.Summary["time_error"] / ErrorOfShearedCell(result), 1.0 / 3, 3);
    }

    [Fact]
    public void A_Mohr_Coulomb_tunnel_finishes_on_chosen_steps_which_confirm_the_estimate_of_given_ones()
    {
        string path = Case("mohr-coulomb-tunnel/tunnel-mc");

        Result given = Solve(path), chosen = Run(0, "solve", path, "--fields", "0", "--time-tolerance", "1e-3");

        double error = Results.In(given.Folder).ErrorOfProbes(Results.In(chosen.Folder));
        Assert.InRange((double)given.Summary["time_error"] / error, 1.0 / 3, 3);
        Assert.InRange(Error(given, "yielded") / Math.Abs(given.Peak("yielded") - chosen.Peak("yielded")), 1, 3);
        Assert.InRange((double)chosen.Summary["time_error"], 0, 1e-3);
    }

    [Fact]
    public void That_tunnel_finishes_on_chosen_steps_of_first_order_too() => Assert.InRange(
        (double)Solve(Case("mohr-coulomb-tunnel/tunnel-mc", "[time]", "[time]\ntolerance = 1e-2\norder = 1"), ranks: 2)
            .Summary["time_error"],
        1e-3, 1e-2);

    [Theory]
    [InlineData("step")]
    [InlineData("linear")]
    public void A_noisy_log_takes_about_the_steps_of_a_clean_one_and_supplies_its_own_integral(string interpolation)
    {
        var random = new Random(1);
        double[] clean = [.. Enumerable.Range(0, 1001).Select(row => row < 300 ? 0.04 : row < 800 ? 0.14 : 0)];
        double[] noisy = Array.ConvertAll(clean, value => value * (1 + 0.017 * (random.NextDouble() - 0.5)));
        Result Logged(double[] values) => Solve(Case(Pulse, PulseFormula, $"{{ interpolation = '{interpolation}', table = ["
            + string.Join(", ", values.Select((value, row) => $"[{1e6 * row}, {value}]")) + "] }"));

        Result result = Logged(noisy);

        Near(1e6 * (noisy.Sum() - (interpolation == "step" ? 0 : noisy[0] / 2)) / Capacity, result["c.T"] - 293, 1e-9);
        Assert.InRange((int)result.Summary["steps"], 1, (int)Logged(clean).Summary["steps"] + 10);
        Assert.Contains("average the noise", Assert.Single(result.Warnings));
    }

    /// <summary>Against σxx = −5 MPa + τ sech(Gγ/τ) and σxy = τ tanh(Gγ/τ), as a fraction of τ.</summary>
    private static double ErrorOfShearedCell(Result result) => Math.Max(
        Math.Abs(result["c.total_stress_xx"] + 5e6 - Strength / Math.Cosh(Shear)),
        Math.Abs(result["c.total_stress_xy"] - Strength * Math.Tanh(Shear))) / Strength;
}

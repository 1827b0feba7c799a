using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Soundness;

public sealed class StartAndLoadTests : SoundnessTest
{
    private const string Column = "initial-state-out-of-balance/", Pulse = "load-between-steps/case";
    private const string Table = "{ table = [[0, 0], [1.2e6, 100], [1.8e6, 0], [1e7, 0]], interpolation = \"step\" }";

    [Theory]
    [InlineData("case", "", "", "a tension of up to 23.")]
    [InlineData("no-gravity", "", "", "as if hydrostatic, but the case has no gravity")]
    [InlineData("right", "gravity = [0, -9.81]", "", "It changes from place to place, but the case has no gravity")]
    [InlineData("right", "2400 * 9.81 * y", "2400 * y", "must grow with depth")]
    [InlineData("right", "1e5 - 9810 * y", "1e5 + 9810 * y", "Check the signs")]
    [InlineData("right", "1e5 - 9810 * y", "1e5", "Make the pressure hydrostatic")]
    public void A_likely_slip_in_the_initial_state_is_named(string name, string from, string to, string words) =>
        Assert.Contains(WarningsOf(Case(Column + name, from, to)), warning => warning.Contains(words, StringComparison.Ordinal));

    [Theory]
    [InlineData("normal_traction = -1e7", null)]
    [InlineData("normal_traction = 0", null)]
    [InlineData("normal_traction = 1e7", "points the other way")]
    [InlineData("", "nothing holds the top")]
    public void The_top_of_a_deep_column_must_be_spoken_for(string traction, string words)
    {
        string[] warnings = WarningsOf(Case(Column + "right", "-1e5 + 2400", "-1e7 + 2400", "normal_traction = -1e5", traction));

        Assert.Equal(words is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.Contains(words, warning, StringComparison.Ordinal));
    }

    [Fact]
    public void Check_measures_the_imbalance()
    {
        var imbalance = new Tool().Run("check", Case(Column + "case"), "--json").Expect(0).Json["initial_imbalance"];

        Near(2 * 2400 * 9.81, (double)imbalance["body_force"], 1e-9);
        Near(2e5, (double)imbalance["traction"], 1e-9);
        Assert.Equal(0, (double)imbalance["driving_gradient"], 1e-6);
    }

    [Fact]
    public void No_example_is_warned_of_although_one_is_a_sudden_excavation() =>
        Assert.All(Directory.GetFiles(Checkout.Example(""), "*.toml"), path => Assert.Empty(WarningsOf(path)));

    [Theory]
    [InlineData(Column + "right")]
    [InlineData("false-imbalance/case")]
    [InlineData("false-imbalance/through-flow")]
    public void Rest_a_sealed_sample_and_a_steady_flow_get_a_tick(string name)
    {
        Result result = Solve(Case(name));

        Assert.Equal("good", result.Verdict);
        Assert.InRange((double)result.Summary["water_balance"]["relative_error"], 0, 1e-6);
        Assert.InRange((double)result.Summary["energy_balance"]["relative_error"], 0, 1e-6);
    }

    [Theory]
    [InlineData(Table, "100 % of 'materials.rock.heat_source', most of all between t = 1E+06 s and 2E+06 s")]
    [InlineData("{ table = [[0, 0], [1.9e6, 100], [2.1e6, 0], [1e7, 0]], interpolation = \"step\" }",
        "is 2E+07, and they apply 1E+08")]
    [InlineData("{ table = [[0, 0], [1200001, 100], [1200002, 0], [1e7, 0]], interpolation = \"step\" }",
        "is 100, and they apply 0")]
    [InlineData("\"100 * exp(-((t - 1.5e6) / 1e5)^2)\"", "is 1.772E+07, and")]
    [InlineData("\"100 * x * sin(pi * t / 1e6)^2\"", "100 %")]
    [InlineData("\"100 * exp(-t / 3e6)\"", null)]
    [InlineData("{ table = [[0, 0], [2e6, 100], [3e6, 0], [1e7, 0]], interpolation = \"step\" }", null)]
    public void What_the_steps_miss_of_a_source_is_measured(string source, string words)
    {
        string[] warnings = WarningsOf(Case(Pulse, Table, source));

        Assert.Equal(words is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.Contains(words, warning, StringComparison.Ordinal));
    }

    [Fact]
    public void A_missed_peak_of_a_prescribed_value_is_measured() => Assert.Contains(
        "a peak of 'boundaries.xmax.temperature' by 40,",
        Assert.Single(WarningsOf(Case(
            Pulse, Table, "0",
            "", "[boundaries.xmax]\ntemperature = { table = [[1.1e6, 293], [1.5e6, 333], [1.9e6, 293], [1e7, 293]] }"))),
        StringComparison.Ordinal);

    [Fact]
    public void Check_and_solve_both_warn_of_a_missed_load()
    {
        string path = Case(Pulse), warning = Assert.Single(Solve(path).Warnings);

        Assert.Contains("100 %", warning, StringComparison.Ordinal);
        Assert.Contains(warning, new Tool().Run("check", path).Expect(0).Error, StringComparison.Ordinal);
    }

    /// <summary>Power × duration/C.</summary>
    [Theory]
    [InlineData("case", 6e5)]
    [InlineData("straddles", 2e5)]
    public void Chosen_steps_supply_the_whole_pulse(string name, double duration)
    {
        Result result = Solve(Case($"load-between-steps/{name}", "steps = 10", "steps = 10\ntolerance = 1e-3"));

        Near(100 * duration / 2.427e6, result["a.T"] - 293, 1e-3);
        Assert.Empty(result.Warnings);
    }
}

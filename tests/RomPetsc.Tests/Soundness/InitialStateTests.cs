using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Soundness;

public sealed class InitialStateTests : SoundnessTest
{
    private const string Bar = "initial-jump/T", Soil = "initial-stress-outside-yield/", Fill = "backfill-default-pressure/";
    private const string Layers = "layer-stress-on-border/case", Patch = "\"300 + 40 * step(x - 2) * step(4 - x)\"";

    [Theory]
    [InlineData(0, Patch, "5e6")]
    [InlineData(3, Patch, "5e6")]
    [InlineData(0, "300", "'5e6 + 2e6 * step(x - 2) * step(4 - x)'")]
    [InlineData(0, "'300 + 20 * (tanh((x - 2) / 0.02) - tanh((x - 4) / 0.02))'", "5e6")]
    [InlineData(0, "'300 + 40 * sin(pi * x / 6)'", "'5e6 + 1e5 * x * y'")]
    [InlineData(0, "'300 + 10 * min(x, 2.1 * (6 - x) / 3.9)'", "5e6")]
    public void Any_initial_field_relaxes(int ranks, string temperature, string pressure)
    {
        Result result = Solve(Case(Bar, Patch, temperature, "pressure = 5e6\nstress", $"pressure = {pressure}\nstress"), ranks);

        Assert.Equal(300, result["inside.T"], 1e-4);
        Assert.Equal(5e6, result["inside.p"], 10.0);
    }

    [Fact]
    public void So_does_one_that_only_a_setting_makes_uneven() => Assert.Equal(
        300, Run(0, "solve", Case(Bar, "40 *", "warm *", "", "[parameters]\nwarm = 0"), "--set", "warm=40")["inside.T"], 1e-4);

    /// <summary>The parabola is the steady state under a source of 2 × 1.7 W/m³, and the mesh cannot hold it.</summary>
    [Fact]
    public void A_steady_field_stays_exactly_at_rest()
    {
        Result result =
            Solve(Case(Bar, Patch, "'300 + x * (6 - x)'", "conductivity = 1.7", "conductivity = 1.7\nheat_source = 3.4"));

        Assert.Equal(300 + 3.1 * 2.9, result["inside.T"], 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[mesh.move]\nx = 'x + (stretch - 1) * x * (6 - x) / 12'")]
    public void A_reduced_model_follows_an_initial_jump_of_any_height(string move)
    {
        string path = Case(
            Bar, "40 *", "warm * stretch *", "step(x - 2) * step(4 - x)", "0.5 * (1 + tanh(5 * (3.2 - x))) * step(5.99 - x)",
            "end = 1e11\nsteps = 10\ntolerance = 1e-3", "end = 1e9\nsteps = 12\nfirst_step = 1e4", "",
            $"[parameters]\nwarm = {{ range = [2, 10] }}\nstretch = {{ range = [0.9, 1.1] }}\n{move}");
        string model = Path.Combine(Run(0, "train", path, "--tolerance", "1e-2").Folder, "model.rom");

        Assert.Equal(4, (int)Run(0, "validate", model, path, "--count", "4").Summary["within_tolerance"]);
        Assert.Equal(300, Run(0, "predict", model, "--set", "warm=9", "--set", "stretch=1.08")["inside.T"], 0.02);
    }

    [Theory]
    [InlineData(0, "case")]
    [InlineData(3, "case")]
    [InlineData(0, "given")]
    public void A_run_says_that_it_starts_outside_the_yield_surface(int ranks, string name) =>
        Assert.StartsWith(
            "materials.rock starts outside its yield surface", Assert.Single(Solve(Case(Soil + name), ranks).Warnings));

    [Fact]
    public void So_does_check_and_neither_warns_of_ground_at_rest()
    {
        Result atRest = Solve(Case(Soil + "case", "poisson_ratio = 0.15", "poisson_ratio = 0.35"));

        Assert.Contains("starts outside its yield surface", new Tool().Run("check", Case(Soil + "given")).Expect(0).Error);
        Assert.Empty(atRest.Warnings);
        Assert.Equal(0, atRest["top.uy"], 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_jump_of_the_initial_stress_is_read_on_the_chosen_side(int ranks) =>
        AssertLayersAtRest(Solve(Case(Layers), ranks));

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Each_layer_may_have_a_stress_of_its_own(int ranks) => AssertLayersAtRest(Solve(Case(
        Layers, "stress = [", "# stress = [", "[materials.up]", $"[materials.up]\n{Own(0.7, "1800 * 9.81 * y")}",
        "[materials.low]",
        $"[materials.low]\n{Own(0.9, "9.81 * (2400 * (y + 10) - 18000)")}"), ranks));

    [Fact]
    public void A_stress_of_its_own_cannot_stand_beside_an_equilibrium() => Assert.Contains(
        "that of materials.low is to be found by equilibrium",
        Assert.Throws<InputException>(() => WarningsOf(
            Case(Layers, "stress = [", "# stress = [", "[materials.up]", $"[materials.up]\n{Own(0.7, "1800 * 9.81 * y")}")))
                .Message);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Backfill_that_takes_the_pressure_of_the_rock_gets_a_warning(int ranks) =>
        Near(4e6, Solve(Case(Fill + "elastic"), ranks).NumberAfter("in effective tension, of up to"), 1e-3);

    [Fact]
    public void Check_says_so_before_the_run() => Assert.Contains(
        "materials.fill is placed at t = 2E+08 s in effective tension, of up to 4E+06 Pa",
        new Tool().Run("check", Case(Fill + "case")).Expect(0).Error);

    [Fact]
    public void If_it_then_fails_the_error_names_that_cause() => Assert.Contains(
        "One cause may be that materials.fill is placed at t = 2E+08 s in effective tension",
        new Tool().Run("solve", Case(Fill + "case"), "--out", Scratch["fill"]).Expect(3).Error);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Backfill_with_a_pressure_of_its_own_stays_as_placed(int ranks)
    {
        Result result = Solve(Case(Fill + "case", "from = 2e8", "from = 2e8\ninitial = { pressure = 0 }"), ranks);

        Assert.DoesNotContain(result.Warnings, warning => warning.Contains("materials.fill", StringComparison.Ordinal));
        Assert.Equal(0, result["top.uy"], 1e-4);
    }

    /// <summary>
    /// Under a free top it expands by σ/M over its 2 m, with the confined modulus M = E (1 − ν)/((1 + ν)(1 − 2ν)).
    /// </summary>
    [Fact]
    public void A_material_may_be_placed_under_stress()
    {
        string Placed(string stress) =>
            Case(Fill + "elastic", "from = 2e8", $"from = 2e8\ninitial = {{ pressure = 0, stress = {stress} }}");

        Near(2 * 1e5 / (5e7 * 0.7 / (1.3 * 0.4)), Solve(Placed("[-1e5, -1e5, -1e5]"))["top.uy"] - Solve(Placed("0"))["top.uy"],
            1e-3);
    }

    private static string Own(double ratio, string vertical) =>
        $"initial = {{ stress = ['{ratio} * {vertical}', '{vertical}', '{ratio} * {vertical}'] }}";

    private static void AssertLayersAtRest(Result result)
    {
        const double Vertical = -1800 * 9.81 * 10;
        Near(0.7 * Vertical, result["above.total_stress_xx"], 1e-6);
        Near(0.7 * Vertical, result.Peak("up"), 1e-6);
        Near(0.9 * Vertical, result["below.total_stress_xx"], 1e-6);
        Assert.Equal(0, result["top.uy"], 1e-12);
        Assert.Empty(result.Warnings);
    }
}

using System.Text.Json.Nodes;
using RomPetsc.Reduced;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

[Trait("Category", "Petsc")]
public sealed class TrainingTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => Path.Combine(scratch["model"], "model.rom");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("by_field")]
    [InlineData("coupled")]
    public void With_every_element_and_a_complete_basis_the_reduced_model_is_the_full_one(string basis)
    {
        string definition = Strip.Changed(scratch,
            Settings($"reproduction = true\nquadrature = 'full'\npod_tolerance = 1e-9\nbasis = '{basis}'"),
            ("steps = 12", "steps = 3"));
        JsonNode trained = Train(definition, "--tolerance", "1e-5").Expect(0).Json;
        new Tool().Run("solve", definition, "--out", scratch["full"]).Expect(0);
        new Tool().Run("predict", Model, "--out", scratch["reduced"]).Expect(0);

        Assert.Equal((96, 1, basis == "coupled" ? 3 : 9),
            ((int)trained["sampled_elements"], (int)trained["full_solves"], (int)trained["modes"]));
        Results.In(scratch["reduced"]).AssertProbesNear(Results.In(scratch["full"]), 2e-6);
    }

    [Theory]
    [InlineData("basis = 'coupled'\ncompression = 'hpod'\nquadrature = 'elements'\n"
        + "linear_terms = 'sampled'\nindicator = 'time_averaged'")]
    [InlineData("compression = 'hapod'\nindicator = 'l2_residual'\nsnapshot_steps = [1, 2, 3, 5, 7, 9, 12]")]
    [InlineData("indicator = 'true_error'")]
    public void Each_variant_of_the_method_reaches_the_tolerance(string settings)
    {
        string definition = Strip.ForTraining(scratch, Settings(settings + "\ncandidates = 8"));
        Train(definition).Expect(0);
        new Tool().Run("validate", Model, definition, "--out", scratch["validation"], "--count", "3").Expect(0);
    }

    [Fact]
    public void A_rule_for_one_solve_alone_holds_at_every_step()
    {
        string definition = Strip.Changed(scratch,
            Settings("reproduction = true\nbasis = 'coupled'\nquadrature = 'elements'\nlinear_terms = 'sampled'\n"
                + "quadrature_tolerance = 1e-4\npod_tolerance = 1e-5"),
            ("steps = 12", "steps = 100"));
        JsonNode trained = Train(definition, "--tolerance", "2e-4").Expect(0).Json;
        Assert.InRange((int)trained["sampled_elements"], 1, 95);
    }

    [Fact]
    public void Loads_and_initial_values_that_mix_place_time_and_parameters_are_reduced()
    {
        string definition = Strip.ForTraining(
            scratch,
            ("power * exp(-x) * exp(-t / 5e5)", "100 * exp(-(x - power / 100 * t / 1e6)^2)"),
            ("\"295 + 5 * t / 1.2e6\"", "\"295 + power / 20 * sin(x * t / 3e6)\""),
            ("pressure = 1e6\n", "pressure = \"1e6 + 100 * power * x\"\nstress = [\"-1e4 * power * y\", -4e6, -2e6, 0]\n"));
        Train(definition).Expect(0);
        new Tool().Run("validate", Model, definition, "--out", scratch["validation"], "--count", "4").Expect(0);
    }

    [Theory]
    [InlineData("max_modes = 2", "The limit is the basis", "training.max_modes")]
    [InlineData("max_full_solves = 2", "The limit is the number of full solves", "training.max_full_solves")]
    [InlineData("quadrature_tolerance = 0.2", "The limit is the quadrature rule", "training.quadrature_tolerance")]
    public void A_tolerance_out_of_reach_keeps_the_last_model_and_says_why(string settings, string limit, string advice)
    {
        Outcome outcome = Train(Strip.Changed(scratch, Settings(settings))).Expect(3);

        Assert.Contains(limit, outcome.Error);
        Assert.Contains(advice, outcome.Error);
        Assert.False((bool)outcome.Json["tolerance_reached"]);
        using var file = new ModelFile(Model);
        Assert.True(file.Record.Comparisons.Max(comparison => comparison.Worst) > 1e-3);
        Assert.Contains(limit, new Tool().Run("info", Model).Expect(0).Output);
    }

    [Fact]
    public void A_case_in_which_a_field_never_changes_trains()
    {
        string definition = Strip.ForTraining(
            scratch,
            ("thermal_expansion = 1.3e-4", "thermal_expansion = 0"),
            ("thermal_expansion = 2e-5", "thermal_expansion = 0"),
            ("thermal_expansion = 1.4e-5", "thermal_expansion = 0"),
            ("creep_rate = 1e-11", "creep_rate = 0"),
            ("\"1e-4 * y * t / 1.2e6\"", "0"),
            ("\"1e6 - 5e5 * t / 1.2e6\"", "1e6"));
        JsonNode modes = Train(definition).Expect(0).Json["modes_by_field"];

        Assert.Equal((0, 0), ((int)modes["u"], (int)modes["p"]));
        new Tool().Run("validate", Model, definition, "--out", scratch["validation"], "--count", "2").Expect(0);
    }

    [Fact]
    public void On_the_same_steps_validation_sees_only_the_error_of_the_reduction()
    {
        string definition = Strip.ForTraining(scratch, ("steps = 12", "steps = 12\ntolerance = 2e-2"));
        Train(definition, "--tolerance", "1e-4").Expect(0);

        JsonNode validation = new Tool { Ranks = 2 }
            .Run("validate", Model, definition, "--out", scratch["validation"], "--count", "3", "--json").Expect(0).Json;

        Assert.InRange((double)validation["max_reduction_error"], 1e-6, 1e-4);
        Assert.InRange((double)validation["max_output_error"], 1e-3, 4e-2);
    }

    [Fact]
    public void Rough_solves_serve_a_ten_times_tighter_tolerance_and_accurate_ones_any()
    {
        string definition = Strip.ForTraining(scratch, ("steps = 12", "steps = 64"));
        JsonNode loose = Train(definition, "--tolerance", "1e-1").Expect(0).Json;
        int accurate = loose["comparisons"].AsArray().Count(each => !(bool)each["rough"]);
        Directory.CreateDirectory(scratch["copy/checkpoint"]);
        foreach (string solve in Directory.GetFiles(scratch["model/checkpoint"]))
            File.Copy(solve, Path.Combine(scratch["copy/checkpoint"], Path.GetFileName(solve)));

        int Reused(string folder, string tolerance) => (int)new Tool()
            .Run("train", definition, "--out", scratch[folder], "--tolerance", tolerance, "--resume", "--json")
            .Expect(0).Json["reused_solves"];

        Assert.InRange(accurate, 3, (int)loose["full_solves"] - 4);
        Assert.Equal(((int)loose["full_solves"], accurate), (Reused("model", "1e-2"), Reused("copy", "1e-3")));
    }

    private static (string, string) Settings(string lines) => ("[probes]", $"[training]\n{lines}\n\n[probes]");

    private Outcome Train(string definition, params string[] more) =>
        new Tool().Run(["train", definition, "--out", scratch["model"], "--json", .. more]);
}

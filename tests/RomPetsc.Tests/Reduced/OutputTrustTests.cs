using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Reduced;

/// <summary>What users read of a reduced model, against runs of 'solve' and not against the product's own 'validate'.</summary>
[Trait("Category", "Petsc")]
public sealed class OutputTrustTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch["model/model.rom"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void An_early_local_peak_survives_beside_a_late_wide_change()
    {
        string definition = Case("local-peak");
        string[] at = ["--set", "q=2500", "--set", "k=2e-20"];
        Run("train", definition, "model", "--tolerance", "1e-2");

        JsonNode full = Run("solve", definition, "full", at)["quantities"], predicted = Run("predict", Model, "reduced", at);

        Results.In(scratch["reduced"]).AssertProbesNear(Results.In(scratch["full"]), 1e-2);
        Assert.Equal(4.40e6, (double)full["pmax"]["value"], 1e4);
        foreach (string name in (string[])["pmax", "tension"])
        {
            JsonNode peak = predicted["quantities"][name];
            double error = Math.Abs((double)peak["value"] - (double)full[name]["value"]);
            Assert.InRange(error, 0, 2e3);
            Assert.InRange((double)peak["error"], error / 3, 1e-2 * 3.4e6);
        }
    }

    [Fact]
    public void A_peak_over_a_group_is_found_at_whichever_heater_is_strongest()
    {
        string definition = Case("heaters");
        Run("train", definition, "model", "--tolerance", "1e-2");
        JsonNode full = Run("solve", definition, "full", "--set", "q5=100")["quantities"];
        RomModel model = RomModel.Load(Model);

        // The inner heaters are alike by symmetry, to a thousandth of the change.
        foreach (int heater in Enumerable.Range(1, 10))
        {
            RomPrediction run = model.Predict(new Dictionary<string, double> { [$"q{heater}"] = 100 });
            Assert.Equal((double)full["hot"]["value"], run.Quantities["hot"].Value, 2e-3 * 14);
            Assert.Equal((double)full["pmax"]["value"], run.Quantities["pmax"].Value, 2e-3 * 0.87e6);
        }
    }

    [Fact]
    public void Validate_reports_the_error_of_outputs_that_a_solve_shows()
    {
        string definition = Strip.ForTraining(scratch);
        Run("train", definition, "model", "--tolerance", "1e-2");

        JsonNode summary = Run("validate", Model, "validation", definition, "--count", "1"), sample = summary["comparisons"][0];

        string[] at = ["--set", $"power={(double)sample["parameters"]["power"]:R}"];
        double full = (double)Run("solve", definition, "full", at)["quantities"]["hottest"]["value"];
        double reduced = (double)Run("predict", Model, "reduced", at)["quantities"]["hottest"]["value"];
        double initial = Results.In(scratch["full"]).Probes["salt.T"][0], expected = Math.Abs(reduced - full) / (full - initial);
        Assert.Equal(expected, (double)sample["error_of_quantities"]["hottest"], 0.05 * expected);
        Assert.InRange((double)summary["max_output_error"], expected, 1e-2);
        Assert.EndsWith("error_outputs,reduction_error", File.ReadLines(scratch["validation/validation.csv"]).First());
    }

    [Fact]
    public void Stored_solves_serve_a_wider_range_and_a_new_probe()
    {
        int solves = (int)Run("train", Strip.ForTraining(scratch), "model", "--tolerance", "1e-2")["full_solves"];
        string wider = Strip.ForTraining(scratch, ("[60, 140]", "[60, 200]"), ("[probes]", "[probes]\nadded = [1.4, 0.2]"));

        JsonNode resumed = Run("train", wider, "model", "--tolerance", "1e-2", "--resume");

        Assert.Equal(solves, (int)resumed["reused_solves"]);
        Assert.Contains(resumed["comparisons"].AsArray(), each => (double)each["parameters"]["power"] > 140);
        Run("solve", wider, "full", "--set", "power=190");
        Run("predict", Model, "reduced", "--set", "power=190");
        Results.In(scratch["reduced"]).AssertProbesNear(Results.In(scratch["full"]), 1e-2);
    }

    private static string Case(string name) =>
        Path.Combine(Checkout.Root, "tests", "RomPetsc.Tests", "Reduced", "Cases", $"{name}.toml");

    private JsonNode Run(string command, string input, string folder, params string[] more) =>
        new Tool().Run([command, input, .. more, "--out", scratch[folder], "--json"]).Expect(0).Json;
}

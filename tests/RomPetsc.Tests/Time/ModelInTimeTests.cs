using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Soundness;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Time;

public sealed class ModelInTimeTests : TimeFaultTest
{
    private const string Decaying = "peak-between-reports/case", Switched = "load-time-as-parameter/case";
    private const string SwitchedFlux = "heat_flux = \"60 * step(t - start) * step(start + 1e6 - t)\"";

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void Thresholds_requirements_and_observations_are_read_between_the_reported_times(int ranks)
    {
        string model = Train(ranks, Case(Decaying));

        JsonNode chances =
            Run(0, "uncertainty", model, "--count", "500", "--above", "wall.T=343", "--above", "hottest=343").Summary;
        JsonNode design = Run(0, "design", model, "--over", "power", "--maximize", "power", "--require", "wall.T<343").Summary;
        JsonNode fit = Run(
            0, "calibrate", model, "--observations", Input("peak-between-reports/measured.csv"), "--set", "lambda=2", "--sigma",
            "T=0.1").Summary;

        Assert.All(chances["thresholds"].AsArray(), each => Assert.Equal(0.594, (double)each["probability"], 0.005));
        Assert.Equal(81.5, (double)design["parameters"]["power"], 0.3);
        Assert.Equal(100, (double)fit["parameters"]["power"], 0.1);
    }

    /// <summary>
    /// A half space under a flux q for a time t warms by 2 q √(t / (π λ C)), to 327.55 K. This mesh gives 327.48 K.
    /// </summary>
    [Theory]
    [InlineData(0, SwitchedFlux)]
    [InlineData(2, SwitchedFlux)]
    [InlineData(0, "heat_flux = { interpolation = 'step', table = [[0, 0], ['start', 60], ['start + 1e6', 0], [3e7, 0]] }")]
    [InlineData(0, "heat_flux = 60\nfrom = 'start'\nuntil = 'start + 1e6'")]
    public void A_load_may_switch_at_a_ranged_time(int ranks, string keys)
    {
        string path = Case(Switched, SwitchedFlux, keys), model = Train(ranks, path);

        RomModel loaded = RomModel.Load(model);
        foreach (double start in (double[])[2e6, 5.99999e6, 8e6, 1.2e7, 1.7777e7, 2e7])
        {
            QuantityPeak peak = loaded.Predict(new Dictionary<string, double> { ["start"] = start }).Quantities["hottest"];
            Assert.Equal(327.478, peak.Value, 0.035);
            Assert.Equal(start + 1e6, peak.Time, 1.0);
        }
        Assert.Empty(loaded.Warnings);
        Run(ranks, "validate", model, path, "--count", "3");
    }

    [Theory]
    [InlineData("heat_flux = '60 * exp(-((t - start) / 3e5)^2)'")]
    [InlineData("heat_flux = '60 * step(t - start) * step(start + 1e6 - t) + 20 * step(t - 1e7) + 10 * max(0, t / 1.5e7 - 1)'")]
    public void So_may_a_bell_curve_move_and_one_switch_pass_others(string keys)
    {
        string path = Case(Switched, SwitchedFlux, keys, "steps = 5", "steps = 60"), model = Train(0, path);

        foreach (string start in (string[])["start=3.3e6", "start=9.5e6", "start=1e7", "start=1.399e7"])
        {
            Result converged = Run(0, "solve", path, "--fields", "0", "--set", start, "--time-tolerance", "2e-5");
            Result predicted = Run(0, "predict", model, "--set", start);
            Results.In(predicted.Folder).AssertProbesNear(Results.In(converged.Folder), 2e-3);
            Near(converged.Peak("hottest") - 293, predicted.Peak("hottest") - 293, 1e-3);
        }
    }

    [Fact]
    public void Predictions_are_smooth_in_a_ranged_time_so_that_it_can_be_calibrated()
    {
        string path = Case(Switched, "steps = 5", "steps = 30"), model = Train(0, path);
        string truth = Run(0, "solve", path, "--fields", "0", "--set", "start=7.4e6", "--time-tolerance", "1e-4").Folder;

        JsonNode fit =
            Run(0, "calibrate", model, "--observations", Path.Combine(truth, "probes.csv"), "--sigma", "T=0.05").Summary;

        Assert.Equal(7.4e6, (double)fit["parameters"]["start"], 2e3);
    }

    [Theory]
    [InlineData("tolerance = 1e-3", 2)]
    [InlineData("", 0)]
    public void A_material_may_be_placed_and_a_drain_sealed_at_a_ranged_time(string tolerance, int ranks)
    {
        string path = Strip.ForTraining(
            Scratch, ("steps = 12", $"steps = 12\n{tolerance}"),
                ("[water]", "wait = { value = 3.5e5, range = [1.5e5, 7.5e5] }\n[water]"),
            ("{ value = 100, range = [60, 140] }", "100"), ("[materials.clay]", "[materials.clay]\nfrom = 'wait'"),
            ("pressure = \"1e6 - 5e5 * t / 1.2e6\"",
                "[boundaries.open]\ngroups = ['drain']\npressure = 5e5\nuntil = 'wait + 2e5'"),
            ("[probes]", "[boundaries.held]\ngroups = ['floor']\ndisplacement_x = 0\n[probes]"), ("-4e6", "-1e6"),
            ("pressure = 1e6", "pressure = 1e6\nstress = [-1e6, -1e6, -1e6]"));
        string model = Train(ranks, path, "--tolerance", "3e-3");
        string fixedInFile =
            Scratch.Write("fixed.toml", File.ReadAllText(path).Replace("'wait'", "6.4e5").Replace("'wait + 2e5'", "8.4e5"));

        Result expected = Solve(fixedInFile), solved = Run(ranks, "solve", path, "--set", "wait=6.4e5", "--fields", "0");
        Result predicted = Run(0, "predict", model, "--set", "wait=6.4e5", "--fields", "3", "--report");

        Results.In(solved.Folder).AssertProbesNear(Results.In(expected.Folder), Strip.SolverTolerance);
        Results.In(predicted.Folder).AssertProbesNear(Results.In(expected.Folder), 4e-3);
        Run(ranks, "validate", model, path, "--count", "2");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_design_on_rough_steps_counts_their_error_and_offers_a_solve_that_shows_it(int ranks)
    {
        string model = Train(ranks, Case(Decaying, "steps = 5\ntolerance = 1e-3", "steps = 14\nfirst_step = 6e5"));

        Result design = Run(0, "design", model, "--over", "power", "--maximize", "power", "--require", "hottest<343");

        // Accurate steps allow 81.5. These read the peak a tenth too low, which alone would allow 90.
        Assert.InRange((double)design.Summary["parameters"]["power"], 78, 81.5);
        Assert.Contains(design.Summary["warnings"].AsArray().GetValues<string>(),
            warning => warning.StartsWith("From the model's training: The time steps leave", StringComparison.Ordinal));
        Assert.Equal(["mesh"], design.Summary["unmeasured_errors"].AsArray().GetValues<string>());
        Assert.EndsWith(",hottest_error,hottest_total_error", File.ReadLines(Path.Combine(design.Folder, "samples.csv")).First());
        JsonNode nearest = design.Summary["nearest_to_failing"];
        string[] words = ((string)nearest["command"]).Split(' ');
        Result confirmed =
            Run(0, ["solve", Case(Decaying, "steps = 5\ntolerance = 1e-3", "steps = 14\nfirst_step = 6e5"), .. words[5..]]);
        Assert.InRange(confirmed.Peak("hottest"), (double)nearest["quantities"]["hottest"] + 2, 343);
    }

    [Fact]
    public void Every_study_repeats_the_warnings_of_its_model()
    {
        string model = Train(0, Case(Decaying, "tolerance = 1e-3", "")), samples = Scratch.Write("samples.csv", "power\n90\n");
        string[][] studies =
        [
            ["predict", model], ["predict", model, "--samples", samples], ["uncertainty", model, "--count", "8"],
            ["sensitivity", model, "--count", "8"],
            ["calibrate", model, "--observations", Input("peak-between-reports/measured.csv"), "--set", "lambda=2"],
        ];

        Assert.All(studies, words =>
        {
            JsonNode summary = new Tool().Run([.. words, "--out", Scratch["study"], "--json"]).Json;
            Assert.Contains(summary["warnings"].AsArray().GetValues<string>(),
                warning => warning.Contains("The steps miss or misplace"));
            Assert.Equal(["mesh"], summary["unmeasured_errors"].AsArray().GetValues<string>());
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void The_error_of_the_mesh_is_measured_in_training_and_added_to_the_total(int ranks)
    {
        string path = Case(Decaying), model = Train(ranks, path, "--mesh-error");

        Result predicted = Run(0, "predict", model, "--set", "power=130");
        Result solved = Run(ranks, "solve", path, "--set", "power=130", "--fields", "0", "--mesh-error");

        Result converged = Run(
            0, "solve", Case(Decaying, "[mesh]", "[mesh]\nrefine = 3"), "--set", "power=130",
                "--fields", "0", "--time-tolerance", "1e-4");
        foreach (Result result in (Result[])[predicted, solved])
        {
            Assert.InRange(Error(result, "hottest") / Math.Abs(result.Peak("hottest") - converged.Peak("hottest")), 1, 4);
            Assert.Empty(result.Summary["unmeasured_errors"].AsArray());
        }
        Near(Error(predicted, "hottest", "error") + Error(predicted, "hottest", "time_error")
            + Error(predicted, "hottest", "mesh_error"),
            Error(predicted, "hottest"), 1e-14);
        Assert.Null(solved.Summary["quantities"]["hottest"]["error"]);
    }
}

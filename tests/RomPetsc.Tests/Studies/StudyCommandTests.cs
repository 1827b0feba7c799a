using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using RomPetsc.Tests.Support;
using static System.FormattableString;
using static RomPetsc.Tests.Studies.HeatedColumn;

namespace RomPetsc.Tests.Studies;

[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class StudyCommandTests(HeatedColumn column) : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Uncertainty_follows_a_temperature_that_is_linear_in_a_uniform_flux()
    {
        double central = (double)Run("predict", "centre").Json["quantities"]["hottest"]["value"], rise = central - 293;
        string level = Invariant($"{293 + 1.1 * rise}");

        JsonNode summary = Run(
            "uncertainty", "out", "--count", "400", "--threshold", "hottest>" + level,
            "--above", "near.T=" + level, "--below", "hottest=" + level).Json;

        // The flux is uniform within 20 % of its central value.
        JsonNode hottest = summary["quantities"]["hottest"];
        Assert.Equal(293 + 0.82 * rise, (double)hottest["q05"], 0.005 * rise);
        Assert.Equal(293 + 1.18 * rise, (double)hottest["q95"], 0.005 * rise);
        double[] chances = [.. summary["thresholds"].AsArray().Select(threshold => (double)threshold["probability"])];
        Assert.Equal([0.25, 0.25, 0.75], chances, (expected, found) => Math.Abs(expected - found) < 0.01);
        var last = Rows(scratch["out/bands.csv"]).Last(row => row["column"] == "near.T");
        Assert.Equal((double)hottest["q95"], Number(last["q95"]), 0.002 * rise);
        Assert.Equal(400, Rows(scratch["out/samples.csv"]).Count);
        Assert.Contains("The distribution of hottest", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void Sensitivity_puts_the_temperature_down_to_the_flux_and_knows_a_constant()
    {
        JsonNode quantities = Run("sensitivity", "out", "--count", "128", "--set", "k=4e-20").Json["quantities"];

        JsonObject hottest = quantities["hottest"]["indices"].AsObject();
        Assert.Equal(["stiffness", "flux"], hottest.Select(parameter => parameter.Key));
        Assert.Equal(1, (double)hottest["flux"]["first_order"], 0.05);
        Assert.InRange((double)hottest["stiffness"]["total"], 0, 1e-3);
        Assert.Equal("constant", (string)quantities["start"]["status"]);
        Assert.Equal("", Rows(scratch["out/indices.csv"])[^1]["total"]);
        Assert.Contains("flux matters most for hottest", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void Calibration_on_noisy_full_order_data_is_within_three_standard_errors()
    {
        var truth = new Dictionary<string, double> { ["stiffness"] = 4.9e9, ["k"] = 4.4e-20, ["flux"] = 11.1 };
        var settings = truth.SelectMany(each => new[] { "--set", Invariant($"{each.Key}={each.Value}") });
        new Tool().Run(["solve", column.Case, "--out", scratch["full"], "--fields", "0", .. settings]).Expect(0);
        (string Name, double Sigma)[] gauges =
            [("near.p", 1e4), ("deep.p", 1e4), ("near.T", 0.1), ("deep.T", 0.1), ("near.uy", 1e-5), ("deep.uy", 1e-5)];
        var random = new Random(1);
        string measured = scratch.Write("measured.csv", string.Join('\n',
        [
            string.Join(',', ["time", .. gauges.Select(gauge => gauge.Name), "deep.T_sigma"]),
            .. Rows(scratch["full/probes.csv"]).Select(row => string.Join(',',
            [
                row["time"],
                .. gauges.Select(gauge => random.Next(8) == 0
                    ? ""
                    : Invariant($"{Normal.Sample(random, Number(row[gauge.Name]), gauge.Sigma)}")),
                "0.1",
            ])),
        ]));

        JsonNode given = Run(
            "calibrate", "given", "--observations", measured, "--sigma", "p=1e4", "--sigma", "near.T=0.1", "--sigma", "u=1e-5")
            .Json;
        JsonNode estimated = Run("calibrate", "estimated", "--observations", measured, "--starts", "2").Json;

        Assert.All([given, estimated], summary => Assert.All(truth, parameter =>
        {
            double error = (double)summary["standard_errors"][parameter.Key];
            Assert.Equal(parameter.Value, (double)summary["parameters"][parameter.Key], 3 * error);
            Assert.InRange(error, (double)summary["noise_standard_errors"][parameter.Key], 0.03 * parameter.Value);
        }));
        Assert.InRange((double)estimated["columns"]["near.p"]["sigma"], 0.6e4, 1.5e4);
        Assert.False((bool)estimated["columns"]["deep.T"]["sigma_estimated"]);
        Assert.Contains("near.p and its fit", File.ReadAllText(scratch["given/report.html"]));
    }

    [Fact]
    public void Calibration_meets_measurements_between_the_steps()
    {
        Run("predict", "truth", "--set", "flux=8.7");
        var rows = Rows(scratch["truth/probes.csv"]);
        double Between(int step, string name) => 0.75 * Number(rows[step][name]) + 0.25 * Number(rows[step + 1][name]);
        string measured = scratch.Write(
            "measured.csv", "time,near.T\n" + string.Concat(
                new[] { 7, 0, 3 }.Select(step => Invariant($"{Between(step, "time")},{Between(step, "near.T")}\n"))));

        JsonNode summary = Run(
            "calibrate", "out", "--observations", measured, "--sigma", "T=0.1", "--set", "k=3e-20", "--set", "stiffness=6e9")
            .Json;

        Assert.Equal(8.7, (double)summary["parameters"]["flux"], 1e-3);
        Assert.Equal("flux", (string)Assert.Single(summary["fitted"].AsArray()));
    }

    [Theory]
    [InlineData("time,naer.p\n0,1\n", "Did you mean 'near.p'?")]
    [InlineData("time,near.p,near.p_sigma\n9e9,1,1\n,1,1\n1,1,0\n1,high,1\n", "and 1 after its end", ":3: This row has",
        ":4: near.p_sigma is 0", ":5: 'high'")]
    [InlineData("time,near.p\n1e6,1e6\n2e6,1e6\n3e6,1e6\n", "--sigma p=VALUE")]
    public void Bad_observations_are_refused_with_every_fault(string text, params string[] expected)
    {
        Outcome outcome =
            new Tool().Run("calibrate", column.Model, "--observations", scratch.Write("bad.csv", text), "--out", scratch["out"]);

        Assert.All(expected, diagnostic => Assert.Contains(diagnostic, outcome.Expect(2).Error));
    }

    private Outcome Run(string command, string folder, params string[] options) =>
        new Tool().Run([command, column.Model, "--out", scratch[folder], "--json", .. options]).Expect(0);
}

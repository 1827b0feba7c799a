using System.Text.RegularExpressions;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;
using static System.FormattableString;
using static RomPetsc.Tests.Studies.HeatedColumn;

namespace RomPetsc.Tests.Studies;

[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class PosteriorCommandTests(HeatedColumn column) : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly RomModel model = RomModel.Load(column.Model);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_posterior_agrees_with_a_grid_and_predict_reads_its_draws()
    {
        // The noise is far above the model's error, which the grid leaves out. That of T is not given.
        var random = new Random(2);
        RomPrediction truth = Predict(4e-20, 10.5);
        double[] p = [.. truth.Column("deep.p").Select(value => Normal.Sample(random, value, 1e5))];
        double[] t = [.. truth.Column("near.T").Select(value => Normal.Sample(random, value, 2))];
        string measured = scratch.Write(
            "measured.csv",
            "time,deep.p,near.T\n" + string.Concat(model.Times.Select((time, i) => Invariant($"{time},{p[i]},{t[i]}\n"))));

        JsonNode summary = Run(
            "calibrate", "out", "--observations", measured, "--sigma", "p=1e5", "--set", "stiffness=6e9", "--posterior", "1500",
            "--starts", "1").Expect(0).Json;

        // A log-uniform noise integrates to (sum of squares)^(−n/2).
        var cells = (from i in Enumerable.Range(0, 25 * 25)
                     let at = (K: 2e-20 * Math.Pow(3, (i / 25 + 0.5) / 25), Flux: 8 + 4 * (i % 25 + 0.5) / 25)
                     let run = Predict(at.K, at.Flux)
                     let log = -Squares(run, "deep.p", p) / 2e10 - t.Length / 2.0 * Math.Log(Squares(run, "near.T", t))
                     select (Values: new[] { at.K, at.Flux }, Weight: Math.Exp(log))).ToList();
        double total = cells.Sum(cell => cell.Weight);
        var rows = Rows(scratch["out/posterior.csv"]);
        Assert.Equal(["k", "flux"], rows[0].Keys);
        foreach (var (index, name) in rows[0].Keys.Index())
        {
            double mean = cells.Sum(cell => cell.Weight * cell.Values[index]) / total;
            double deviation = Math.Sqrt(cells.Sum(cell => cell.Weight * Math.Pow(cell.Values[index] - mean, 2)) / total);
            JsonNode found = summary["posterior"][name];
            Assert.Equal(mean, (double)found["mean"], 0.08 * deviation);
            Assert.Equal(deviation, (double)found["standard_deviation"], 0.08 * deviation);
            Assert.Equal((double)found["mean"], rows.Average(row => Number(row[name])), 1e-9 * mean);
            Assert.InRange((double)found["r_hat"], 0.99, 1.01);
            Assert.InRange((double)found["effective_size"], 750, 1500);
        }
        Assert.InRange(2, (double)summary["noise_posterior"]["T"]["q05"], (double)summary["noise_posterior"]["T"]["q95"]);
        string captions = string.Concat(ParsedPage.In(scratch["out"]).Texts("figcaption"));
        Assert.All(["Pair plots", "90 % bands", "R-hat"], words => Assert.Contains(words, captions));
        Assert.Equal(1500,
            (int)Run("predict", "again", "--samples", scratch["out/posterior.csv"], "--no-probes").Expect(0).Json["samples"]);
    }

    [Fact]
    public void The_models_error_keeps_the_posterior_honest_on_full_order_data_with_hardly_any_noise()
    {
        new Tool().Run("solve", column.Case, "--out", scratch["full"], "--fields", "0", "--set", "flux=11.1").Expect(0);

        CalibrationResult found = model.Calibrate(scratch["full/probes.csv"], new()
        {
            Sigmas = new Dictionary<string, double> { ["u"] = 1e-12, ["p"] = 1e-3, ["T"] = 1e-8, ["stress"] = 1e-3 },
            Fixed = new Dictionary<string, double> { ["stiffness"] = 6e9, ["k"] = 3e-20 },
            PosteriorDraws = 100,
            Starts = 1,
        });

        PosteriorMarginal flux = found.Posterior["flux"];
        Assert.True(found.Converged);
        Assert.Equal(11.1, flux.Mean, 3 * flux.StandardDeviation);
        Assert.InRange(flux.StandardDeviation, 1e-6, 1e-2);
    }

    [Theory]
    [InlineData("calibrate", 3, "posterior.csv", "bands.csv", "residuals.csv", "report.html")]
    [InlineData("design", 0, "samples.csv", "chances.csv", "report.html")]
    public void A_killed_study_resumes_to_the_same_bytes_on_other_threads(string command, int status, params string[] files)
    {
        // One measurement will do for a posterior, but eight steps will not.
        double limit = Predict(4e-20, 10).Column("deep.p").Max();
        string measured = scratch.Write("one.csv", "time,near.T,near.T_sigma\n1e7,300,5\n");
        string[] options = command == "design"
            ? ["--over", "k,flux", "--maximize", "flux / k", "--require", Invariant($"deep.p<{limit}"), "--count", "200"]
            : ["--observations", measured, "--posterior", "50", "--max-steps", "8"];

        // The limit on a file's size kills the process in the middle of a record, on any machine.
        new Tool { Program = "bash", Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" } }.Run(
            ["-c", "ulimit -c 0 -f 30; exec \"$@\"", "-", Tool.Rompetsc, command, column.Model, "--out", scratch["killed"],
                .. options])
            .Expect(128 + 25);
        string changes =
            Run(command, "killed", [.. options, "--resume", "--seed", "2", "--set", "stiffness=5e9"]).Expect(2).Error;
        Outcome resumed = Run(command, "killed", [.. options, "--resume"]).Expect(status);
        Outcome whole = Run(command, "whole", [.. options, "--threads", "1"]).Expect(status);

        Assert.All(
            ["--seed has changed from 1 to 2", "stiffness has changed from its range"], words => Assert.Contains(words, changes));
        Assert.InRange((int)resumed.Json["resumed_predictions"], 100, 1000);
        Assert.Equal(status == 3, whole.Error.Contains("The chains have not mixed", StringComparison.Ordinal));
        Assert.All(files, name => Assert.Equal(Results($"whole/{name}"), Results($"killed/{name}")));
        Assert.Equal(
            Directory.GetFileSystemEntries(scratch["whole"]).Length, Directory.GetFileSystemEntries(scratch["killed"]).Length);

        // A report states its own command and date.
        string Results(string name) =>
            Regex.Replace(File.ReadAllText(scratch[name]), @"rompetsc (design|calibrate) [^<]*|[-\d]+ [:\d]+ UTC", "");
    }

    private static double Squares(RomPrediction run, string name, double[] measured) =>
        run.Column(name).Zip(measured, (value, other) => Math.Pow(value - other, 2)).Sum();

    private RomPrediction Predict(double k, double flux) =>
        model.Predict(new Dictionary<string, double> { ["k"] = k, ["flux"] = flux });

    private Outcome Run(string command, string folder, params string[] options) =>
        new Tool().Run([command, column.Model, "--out", scratch[folder], "--json", .. options]);
}

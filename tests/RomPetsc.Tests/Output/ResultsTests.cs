using System.Text.Json.Nodes;
using RomPetsc.Tests.Parallel;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Output;

/// <summary>The strip with a line, sums and periods, trained once on two ranks. A parameter stretches its mesh.</summary>
public sealed class StripWithResults : IDisposable
{
    public const string Tables = """
        [lines.axis]
        from = [0.7, 0.4]
        to = [3.7, 0.4]
        points = 7
        [quantities]
        warmth = { field = "T", group = "salt", over = "integral" }
        late = { field = "p", group = "clay", over = "mean", from = 4.5e5, peak = "min" }
        roof = { field = "uy", group = "roof", over = "integral" }
        load = { field = "effective_stress_max", group = "salt", over = "mean", until = 8e5 }
        early = { field = "p", group = "salt", from = 1.5e5, until = 2.5e5 }
        """;

    private readonly Scratch scratch = new();

    public StripWithResults()
    {
        Case = Strip.Changed(
            scratch, ("[quantities.hottest]", $"{Tables}\n[quantities.hottest]"),
            ("k = { value = 2e-19, range = [1e-19, 4e-19], scale = \"log\" }",
                "k = 2e-19\nh = { value = 1, range = [0.9, 1.2] }"),
            ("[time]", "move = { y = \"h * y\" }\n[time]"));
        Training = new Tool { Ranks = 2 }.Run("train", Case, "--out", scratch["model"], "--tolerance", "1e-2", "--json")
            .Expect(0).Json;
    }

    public string Case { get; }

    public JsonNode Training { get; }

    public string Model => scratch["model/model.rom"];

    public void Dispose() => scratch.Dispose();
}

[Trait("Category", "Petsc")]
public sealed class ResultsTests(StripWithResults strip) : IClassFixture<StripWithResults>, IDisposable
{
    private static readonly string[] Settings = ["--set", "power=71", "--set", "h=1.13"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_model_holds_lines_sums_and_periods_to_its_tolerance()
    {
        new Tool().Run(["solve", strip.Case, "--out", scratch["full"], "--fields", "0", .. Settings]).Expect(0);
        new Tool().Run("strip", strip.Model, "--out", scratch["light"]).Expect(0);
        Outcome predicted = new Tool().Run(["predict", scratch["light/model.rom"], "--out", scratch["reduced"], .. Settings]);
        JsonNode validated =
            new Tool().Run("validate", strip.Model, strip.Case, "--out", scratch["check"], "--count", "3", "--json")
                .Expect(0).Json;

        var (full, reduced) = (Results.In(scratch["full"]), Results.In(scratch["reduced"]));
        var (exact, found) = (Lines.In(scratch["full"], "axis"), Lines.In(scratch["reduced"], "axis"));
        foreach (string column in (string[])["ux", "uy", "p", "T", "total_stress_xx", "effective_stress_yy"])
        {
            Assert.Equal(full.Probes[$"salt.{column}"], exact.Where(row => row["distance"] == 0).Select(row => row[column]));
            double change = exact.Select((row, index) => Math.Abs(row[column] - exact[index % 7][column])).Max();
            Assert.InRange(exact.Zip(found, (one, other) => Math.Abs(one[column] - other[column])).Max(), 0, 1e-2 * change);
        }
        Assert.All(found, row => Assert.Equal(0.4 * 1.13, row["y"], 1e-9));

        // Its means and integrals alone have over 360 points in the full model.
        Assert.InRange((int)strip.Training["output_points"], 15, 150);
        (string Name, double Initial)[] quantities = [("warmth", 295 * 2 * 1.13), ("late", 1e6), ("roof", 0), ("early", 1e6)];
        foreach (var (name, initial) in quantities)
        {
            var (one, other) = (full.Summary["quantities"][name], reduced.Summary["quantities"][name]);
            Assert.Equal((double)one["value"], (double)other["value"], 1e-2 * Math.Abs((double)one["value"] - initial));
            Assert.InRange((double)other["time_error"] / (double)one["time_error"], 0.2, 5);
        }
        Assert.Matches(@"warmth +\S+ K·m³[^$]+roof +\S+ m·m²", predicted.Expect(0).Output);
        Assert.All(validated["comparisons"].AsArray(),
            each => Assert.InRange((double)each["error_of_quantities"]["load"], 1e-12, 1e-2));
    }

    [Fact]
    public void A_new_probe_reads_what_a_trained_one_does_at_its_place()
    {
        Outcome outcome = new Tool()
            .Run(["predict", strip.Model, "--out", scratch["out"], "--probe", "again=2.2,0.6", .. Settings]).Expect(0);
        RomModel model = RomModel.Load(strip.Model);
        Dictionary<string, double> values = new() { ["power"] = 71, ["h"] = 1.13 };
        RunResult added = model.PredictAt(new Dictionary<string, double[]> { ["end"] = [3.7, 0.4] }, values);

        var columns = Results.In(scratch["out"]).Probes;
        foreach (string column in (string[])["uy", "p", "T", "total_stress_xx"])
        {
            AssertSame(columns[$"joint.{column}"], columns[$"again.{column}"]);
            AssertSame([.. model.Predict(values).Lines["axis"].Column(column).Select(row => row[^1])],
                added.Column($"end.{column}"));
        }
        Assert.Contains("only that of the fields", outcome.Error);
        Assert.Contains("only that of the fields", added.Warnings.Single());

        static void AssertSame(double[] one, double[] other) =>
            Assert.InRange(one.Zip(other, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-4 * (one.Max() - one.Min()));
    }

    [Fact]
    public void A_prediction_draws_the_pictures_of_a_solve()
    {
        new Tool().Run(["solve", strip.Case, "--out", scratch["full"], "--fields", "0", .. Settings]).Expect(0);
        new Tool().Run(["predict", strip.Model, "--out", scratch["reduced"], "--report", .. Settings]).Expect(0);

        // These quantities peak at the end of a step.
        var (full, reduced) = (ParsedPage.In(scratch["full"]), ParsedPage.In(scratch["reduced"]));
        foreach (string name in (string[])["warmth", "roof", "load", "tension"])
        {
            var pixels = full.Picture($"behind {name}").Zip(reduced.Picture($"behind {name}"));
            Assert.InRange(pixels.Max(each => Math.Abs(each.First - each.Second)), 0, 2);
        }
        Assert.Contains("The line 'axis'", reduced.Texts("h2"));
        Assert.Contains("m·m², for each metre of thickness", reduced.Texts("td"));
    }

    [Theory]
    [InlineData("far=9,0.5", "The probe 'far' at (9, 0.5, 0) lies 1 m outside")]
    [InlineData("salt=1,0.5", "named 'salt' already")]
    [InlineData("deep=1,0.5,2", "needs 2 finite coordinates")]
    [InlineData("1,0.5", "not NAME=X,Y")]
    public void A_new_probe_that_cannot_be_read_is_refused(string probe, string cause) =>
        Assert.Contains(cause, new Tool().Run("predict", strip.Model, "--out", scratch["out"], "--probe", probe).Expect(2).Error);

    [Theory]
    [InlineData("[lines.a]\nfrom = [1, 0.5]\nto = [9, 0.5]\npoints = 5",
        2, "Point 5 of the line 'a' at (9, 0.5, 0) lies 1 m outside")]
    [InlineData("[lines.a]\nfrom = [1, 0.5]\nto = [1, 0.5]", 2, "ends where it begins")]
    [InlineData("[lines.a]\nfrom = [2, 0]\nto = [2, 1]", 0, "runs along the border")]
    [InlineData("[quantities.a]\nfield = 'T'\nprobe = 'salt'\nover = 'mean'", 2, "a probe is one point")]
    [InlineData("[quantities.a]\nfield = 'T'\ngroup = 'salt'\nfrom = 2e6", 2, "no later than the end of the run")]
    [InlineData("[quantities.a]\nfield = 'T'\ngroup = 'salt'\nfrom = 2\nuntil = 1", 2, "no earlier than from")]
    public void A_doubtful_line_or_quantity_is_named(string table, int status, string cause) => Assert.Contains(
        cause, new Tool().Run("check", Strip.Changed(scratch, ("[probes]", $"{table}\n[probes]"))).Expect(status).Error);

    [Fact]
    public void Lines_and_sums_survive_a_kill_and_a_change_of_ranks()
    {
        // The lowest integral of T is that at t = 0, which every rank reads again on resuming.
        string path = Strip.Changed(scratch, ("[quantities.hottest]", $$"""
            {{StripWithResults.Tables}}
            first = { field = "T", group = "all", over = "integral", until = 0 }
            [quantities.hottest]
            """));
        string[] solve = ["solve", path, "--out", scratch["out"], "--fields", "0", "--checkpoint-every", "0", "--resume"];
        new Tool().Run("solve", path, "--out", scratch["whole"], "--fields", "0").Expect(0);

        new Tool().KillWhen(() => File.Exists(scratch["out/checkpoint/solve.h5"]), solve);
        new Tool { Ranks = 2 }.Run(solve).Expect(0);

        var (whole, resumed) = (Results.In(scratch["whole"]), Results.In(scratch["out"]));
        resumed.AssertSameSolve(whole);
        Assert.InRange((int)resumed.Summary["resumed_after_step"], 1, 11);
        Assert.Equal(295 * 8, (double)resumed.Summary["quantities"]["first"]["value"], 1e-9);
        Assert.Contains(ParsedPage.In(scratch["out"]).Texts("p"), text => text.Contains("first") && text.Contains("was resumed"));
        double error = (double)whole.Summary["quantities"]["warmth"]["time_error"];
        Assert.Equal(error, (double)resumed.Summary["quantities"]["warmth"]["time_error"], 1e-2 * error);
        foreach (var (one, other) in Lines.In(scratch["whole"], "axis").Zip(Lines.In(scratch["out"], "axis")))
            Assert.Equal((one["x"], Math.Round(one["T"] - other["T"], 3)), (other["x"], 0));
    }
}

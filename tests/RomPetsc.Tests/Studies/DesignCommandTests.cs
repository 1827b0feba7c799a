using System.Text.Json.Nodes;
using RomPetsc.Tests.Reports;
using RomPetsc.Tests.Support;
using static System.FormattableString;
using static RomPetsc.Tests.Studies.HeatedColumn;

namespace RomPetsc.Tests.Studies;

[Trait("Category", "Petsc")]
[Collection(HeatedColumn.Collection)]
public sealed class DesignCommandTests(HeatedColumn column) : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly RomModel model = RomModel.Load(column.Model);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_design_is_where_the_quantile_meets_the_limit_and_its_solve_command_runs()
    {
        // The temperature rises with the flux, which is uniform from 8 to 12; the pressure falls with the permeability.
        double limit = Peak("overpressure", 4e-20, 11.6).Value;
        string[] requirements = [Invariant($"overpressure<{limit}"), "near.T > 292"];

        JsonNode summary = Design(
            "out", "--over", "K", "--minimize", "log(k)", "--require", requirements[0], "--require", requirements[1],
            "--confidence", "0.9", "--set", "stiffness=6e9").Expect(0).Json;

        // The search aims at 0.9 + √(0.9 × 0.1 / 500), where the flux is 11.654.
        double k = (double)summary["parameters"]["k"];
        QuantityPeak there = Peak("overpressure", k, 11.654);
        Assert.Equal(limit, there.Value + there.TotalError, 0.01 * (limit - Peak("overpressure", 4e-20, 8).Value));
        Assert.InRange((double)summary["probability"], 0.9, 0.925);
        Assert.Equal(requirements[0], (string)summary["binding"]);
        Assert.Equal(1, (double)summary["requirements"][1]["probability"]);
        var rows = Rows(scratch["out/samples.csv"]);
        Assert.Equal((double)summary["probability"], rows.Average(row => row["requirements"] == "hold" ? 1.0 : 0));
        Assert.All(rows, row => Assert.Equal(
            Number(row["overpressure"]) + Number(row["overpressure_total_error"]) < limit, row["requirements"] == "hold"));
        Assert.Contains($"{requirements[0]} (binds)", ParsedPage.In(scratch["out"]).Texts("text"));

        foreach (string name in new[] { "column.toml", "column.msh" })
            File.Copy(Path.Combine(Path.GetDirectoryName(column.Case), name), scratch[name]);
        JsonNode nearest = summary["nearest_to_failing"];
        JsonNode full = new Tool { Program = "sh", Folder = scratch.Folder }
            .Run("-c", $"\"$0\" {((string)nearest["command"])["rompetsc ".Length..]} --json", Tool.Rompetsc).Expect(0).Json;
        double confirmed = (double)full["quantities"]["overpressure"]["value"];
        Assert.InRange(confirmed, limit - 0.002 * Math.Abs(limit - 1e6) - 2 * there.TotalError, limit);

        DesignResult same = model.Design(new()
        {
            Over = ["k"],
            Minimize = "log(k)",
            Requirements = requirements,
            Confidence = 0.9,
            Fixed = new Dictionary<string, double> { ["stiffness"] = 6e9 },
            Threads = 1,
            CheckpointFolder = scratch["kept"],
        });
        Assert.Equal(k, same.Parameters["k"], 1e-6 * k);
        Assert.Equal(((double)summary["probability"], true, 0), (same.Probability, same.RequirementsMet, same.Binding));
        Assert.Empty(Directory.GetFileSystemEntries(scratch["kept"]));
    }

    [Theory]
    [InlineData("hottest<293", 3, 8, "bad", "No design was found", "falls short in hottest<293", "lower end of its range")]
    [InlineData("hottest<=999", 0, 12, "caution", "flux is at the upper end of its range", "No requirement binds")]
    public void A_requirement_that_no_design_meets_and_the_end_of_a_range_are_said_plainly(
        string requirement, int status, double flux, string verdict, params string[] expected)
    {
        JsonNode summary =
            Design("out", "--over", "flux", "--maximize", "flux", "--require", requirement, "--count", "60").Expect(status).Json;

        Assert.Equal((flux, status == 0 ? 1 : 0), ((double)summary["parameters"]["flux"], (double)summary["probability"]));
        var page = ParsedPage.In(scratch["out"]);
        Assert.Equal(verdict, page.VerdictKind);
        Assert.All(expected, words => Assert.Contains(words, page.Verdict));
    }

    [Theory]
    [InlineData("flax", "flux", "hotest<300", "Did you mean 'flux'?", "Did you mean 'hottest'?")]
    [InlineData("flux", "flux*k", "hottest", "'k' is uncertain", "Put it in quotes")]
    [InlineData("flux", "price", "hottest<300K", "'price' is not known. Write a formula of the parameters in --over: flux.")]
    [InlineData("flux,flux,stiffness", "flux", "hottest<300", "'flux' is given twice", "'stiffness' is fixed")]
    [InlineData("flux", "3", "hottest<300", "does not depend on the design")]
    [InlineData("flux", "sqrt(flux - 9)", "hottest<300", "has no value at flux = 8")]
    public void Bad_questions_are_refused(string over, string formula, string requirement, params string[] expected)
    {
        var refusal = Assert.Throws<InputException>(() => model.Design(new()
        {
            Over = [over],
            Minimize = formula,
            Requirements = [requirement],
            Fixed = new Dictionary<string, double> { ["stiffness"] = 6e9 },
        }));

        Assert.All(expected, words => Assert.Contains(words, refusal.Message));
    }

    private QuantityPeak Peak(string name, double k, double flux) =>
        model.Predict(new Dictionary<string, double> { ["k"] = k, ["flux"] = flux }).Quantities[name];

    private Outcome Design(string folder, params string[] options) =>
        new Tool().Run(["design", column.Model, "--out", scratch[folder], "--json", .. options]);
}

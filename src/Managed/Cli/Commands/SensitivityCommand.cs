using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Sensitivity;

namespace RomPetsc.Cli.Commands;

internal sealed class SensitivityCommand() : ToolCommand(
    "sensitivity",
    "Find which parameters matter: first-order and total Sobol indices of each quantity.",
    "rompetsc sensitivity model/model.rom --out indices --count 4096",
    SharedOptions.Model,
    SharedOptions.Out,
    Count,
    SharedOptions.Seed,
    SharedOptions.Set,
    SharedOptions.Threads)
{
    private static readonly Option<int?> Count = SharedOptions.WholeNumber(
        "--count", "How many groups of runs (default 1024). A group has two runs, and one more for each parameter.",
        least: 2, most: 1_000_000);

    private static readonly string[] IndexNames =
        ["first_order", "first_order_low", "first_order_high", "total", "total_low", "total_high"];

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        Parameter[] parameters = StudyInput.Parameters(run, file.Model);
        var quantities = new StudyQuantities(file.Model);
        int count = run.Get(Count) ?? 1024, seed = run.Get(SharedOptions.Seed) ?? 1;
        using var results = ResultFolder.Open(run.Required(SharedOptions.Out));

        var study = SensitivityStudy.Run(
            file.Model, parameters, count, seed, quantities, results[SampleTable.FileName], run.Threads, run.Progress);
        WriteIndices(results["indices.csv"], study);

        var summary = new Summary(run)
        {
            ["count"] = count,
            ["seed"] = seed,
            ["quantities"] =
                Summary.ByName(study.Quantities.Select(each => (each.Quantity.Name, (JsonNode)Describe(study, each)))),
        };
        summary.Line("Total indices: the share of each quantity's variance that a parameter has a part in.");
        summary.Table(SensitivityReport.Totals(study));
        foreach (string warning in SensitivityReport.Warnings(study))
            run.Log.LogWarning("{Warning}", warning);
        Reporting.Write(run, summary, results, () => () => SensitivityReport.Page(file, parameters, seed, study));
        return TallySummary.Publish(run, summary, results, file, study.Tally);
    }

    /// <summary>In the order of <see cref="IndexNames"/>.</summary>
    private static double[] Values(SobolIndices indices, int parameter) =>
        [.. new[] { indices.First[parameter], indices.Total[parameter] }
            .SelectMany(index => new[] { index.Value, index.Low, index.High })];

    private static JsonObject Describe(SensitivityStudy study, QuantitySensitivity each) => new()
    {
        ["status"] = each.Status,
        ["groups"] = each.Indices.Groups,
        ["mean"] = each.Indices.Mean,
        ["standard_deviation"] = each.Indices.Deviation,
        ["model_error"] = each.ModelError,
        ["indices"] = Summary.ByName(study.Parameters.Select((name, index) =>
            (name, (JsonNode)Summary.ByName(IndexNames, Values(each.Indices, index))))),
    };

    private static void WriteIndices(string path, SensitivityStudy study)
    {
        using var csv = CsvWriter.Create(path);
        csv.WriteRow(["quantity", "parameter", "status", .. IndexNames]);
        foreach (QuantitySensitivity each in study.Quantities)
        {
            foreach (var (index, name) in study.Parameters.Index())
                csv.WriteNamedRow([each.Quantity.Name, name, each.Status], Values(each.Indices, index));
        }
    }
}

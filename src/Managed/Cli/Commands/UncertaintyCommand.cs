using System.CommandLine;
using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Sampling;
using RomPetsc.Studies.Uncertainty;

namespace RomPetsc.Cli.Commands;

internal sealed class UncertaintyCommand() : ToolCommand(
    "uncertainty",
    "Find how the results are distributed, given the distributions of the parameters.",
    "rompetsc uncertainty model/model.rom --out spread --count 10000 --above wall.T=363",
    SharedOptions.Model,
    SharedOptions.Out,
    Count,
    SharedOptions.Seed,
    SharedOptions.Set,
    Thresholds,
    Above,
    Below,
    CampaignRun.Columns,
    SharedOptions.Threads)
{
    private static readonly Option<int?> Count =
        SharedOptions.WholeNumber("--count", "How many samples (default 2000).", least: 2, most: 10_000_000);

    private static readonly Option<string[]> Thresholds = new("--threshold")
    {
        HelpName = "'NAME>VALUE'",
        Description = "Give the chance that a quantity, or a probe column at any time, is above (>) or below (<) a value. "
            + "May be repeated.",
    };

    private static readonly Option<string[]> Above =
        new("--above") { HelpName = "NAME=VALUE", Description = "The same as --threshold 'NAME>VALUE', without quotes." };

    private static readonly Option<string[]> Below =
        new("--below") { HelpName = "NAME=VALUE", Description = "The same as --threshold 'NAME<VALUE'." };

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        ReducedModel model = file.Model;
        Parameter[] parameters = StudyInput.Parameters(run, model);
        var quantities = new StudyQuantities(model);
        List<Threshold> thresholds = ReadThresholds(run, quantities);
        IReadOnlyList<ProbeColumn> columns = CampaignRun.ChosenColumns(run, model);
        int count = run.Get(Count) ?? 2000, seed = run.Get(SharedOptions.Seed) ?? 1;
        using var results = ResultFolder.Open(run.Required(SharedOptions.Out));

        var study = UncertaintyStudy.Run(
            model, new ParameterDraws(parameters, seed), count, quantities, columns, results[SampleTable.FileName], run.Threads,
            run.Progress);
        Passing[] chances = [.. thresholds.Select(study.Count)];
        study.Bands.Write(results);
        WriteQuantities(results["quantities.csv"], study);

        var summary = new Summary(run)
        {
            ["count"] = count,
            ["seed"] = seed,
            ["quantities"] = Summary.ByName(study.Quantities.Select(each =>
                (each.Quantity.Name, (JsonNode)Summary.ByName(
                    [.. Spread.Names, "model_error"], [.. each.Spread.Values, each.ModelError])))),
            ["thresholds"] = new JsonArray([.. chances.Select(passing => Describe(study, passing))]),
        };
        summary.Table([["", "5 %", "median", "95 %"], .. study.Quantities.Select(each => UncertaintyReport.Row(each)[..4])]);
        foreach (Passing passing in chances)
            summary.Line(UncertaintyReport.InWords(study, passing));
        Reporting.Write(run, summary, results, () => () => UncertaintyReport.Page(file, parameters, seed, study, chances));
        return TallySummary.Publish(run, summary, results, file, study.Tally);
    }

    private static List<Threshold> ReadThresholds(Invocation run, StudyQuantities quantities)
    {
        var findings = new Findings();
        var thresholds = new List<Threshold>();
        foreach (Option<string[]> option in (Option<string[]>[])[Thresholds, Above, Below])
        {
            var (signs, fix) = option == Thresholds
                ? ("><", "Put it in quotes, since the shell takes > and < for itself; or write --above NAME=VALUE.")
                : ("=", $"Write it as in {option.Name} wall.T=363.");
            foreach (string text in run.Get(option) ?? [])
            {
                if (StudyInput.Split(option.Name, text, signs, fix, findings) is not var (name, sign, level))
                    continue;
                bool above = sign == '>' || option == Above;
                if (quantities.Watch(name, lowest: !above, new Origin($"{option.Name} {text}"), findings) is { } quantity)
                    thresholds.Add(new Threshold(quantity, above, level));
            }
        }
        findings.ThrowIfErrors();
        return thresholds;
    }

    private static JsonObject Describe(UncertaintyStudy study, Passing passing) => new()
    {
        ["quantity"] = study.Quantities[passing.Threshold.Quantity].Quantity.Name,
        ["side"] = passing.Threshold.Side,
        ["value"] = passing.Threshold.Level,
        ["probability"] = passing.Chance.Value,
        ["low"] = passing.Chance.Low,
        ["high"] = passing.Chance.High,
        ["passed"] = passing.Passed,
        ["within_model_error"] = passing.Borderline,
    };

    private static void WriteQuantities(string path, UncertaintyStudy study)
    {
        using var csv = CsvWriter.Create(path);
        csv.WriteRow(["quantity", .. Spread.Names, "model_error"]);
        foreach (SampledQuantity each in study.Quantities)
            csv.WriteNamedRow([each.Quantity.Name], [.. each.Spread.Values, each.ModelError]);
    }
}

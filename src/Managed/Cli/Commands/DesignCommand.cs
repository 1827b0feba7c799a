using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cases.Sections;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Design;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class DesignCommand() : ToolCommand(
    "design",
    "Find the best values of some parameters such that requirements hold, with a stated probability, whatever the others are.",
    "rompetsc design model/model.rom --over power --maximize power --require 'wall.T<363' --confidence 0.95 --out design",
    SharedOptions.Model,
    Over,
    Minimize,
    Maximize,
    Require,
    Confidence,
    SharedOptions.Out,
    SharedOptions.Set,
    Count,
    SharedOptions.Seed,
    SharedOptions.Resume,
    SharedOptions.Threads)
{
    private const double LoosestToConfirm = 1e-3;

    private static readonly Option<string[]> Over = new("--over")
    {
        HelpName = "NAMES",
        Description = "The parameters to choose, as in A,B. All others that have a range are uncertain.",
        Required = true,
    };

    private static readonly Option<string> Minimize = SharedOptions.NotEmpty(
        new Option<string>("--minimize") { HelpName = "FORMULA", Description = "A formula of them, to make least." });

    private static readonly Option<string> Maximize = SharedOptions.NotEmpty(
        new Option<string>("--maximize") { HelpName = "FORMULA", Description = "Or what to make greatest." });

    private static readonly Option<string[]> Require = new("--require")
    {
        HelpName = "'NAME<VALUE'",
        Description = "A quantity, or a probe column at all times, must be below (<) or above (>) a value. May be repeated.",
        Required = true,
    };

    private static readonly Option<double?> Confidence =
        SharedOptions.NumberBetween(
            "--confidence", "The probability with which all requirements must hold (default 0.95).", 0, 1);

    private static readonly Option<int?> Count = SharedOptions.WholeNumber(
        "--count", "How many draws the search uses, and again its check (default 1000 at 0.95).", 1, DesignProblem.MostCount);

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        var problem = new DesignProblem(file.Model, StudyInput.Parameters(run, file.Model), new DesignRequest(
            run.Required(Over), run.Get(Minimize), run.Get(Maximize), run.Required(Require), run.Get(Confidence), run.Get(Count),
            run.Get(SharedOptions.Seed) ?? 1));
        using var results = ResultFolder.Open(run.Required(SharedOptions.Out), run.Get(SharedOptions.Resume));
        using var journal = new StudyJournal(results, problem.Settings(file.Digest));

        var study = new DesignStudy(file.Model, problem, journal, run.Threads, run.Progress);
        ChanceCurve[] curves = study.Curves();
        study.Check.WriteSamples(results[SampleTable.FileName]);
        WriteChances(results["chances.csv"], problem, curves);

        string? confirm = study.Check.NearestToFailing is { } nearest ? SolveLine(file.Model, nearest.Parameters) : null;
        Summary summary = Summarise(run, study, confirm);
        summary["resumed_predictions"] = journal.Resumed;
        foreach (string warning in DesignWarnings.Of(study))
            run.Log.LogWarning("{Warning}", warning);
        Reporting.Write(run, summary, results, () => () => DesignReport.Page(file, study, curves, confirm));
        journal.Finish();

        // Draws that failed have already counted against the design.
        TallySummary.Publish(run, summary, results, file, study.Check.Tally);
        return study.Check.Passes ? ExitStatus.Done : ExitStatus.NotConverged;
    }

    /// <summary>
    /// The full solve at these values, for a POSIX shell. It takes more accurate steps than the model, and a finer mesh too if
    /// the design counts the mesh's error, since a solve that shared an error with the model could not show it.
    /// </summary>
    private static string SolveLine(ReducedModel model, double[] values)
    {
        CaseDefinition definition = model.Case;
        double tolerance = Math.Clamp(definition.Time.Tolerance / 4 ?? 1, 2 * TimeSection.Tolerances.Low, LoosestToConfirm);
        string accurate = Invariant($"--time-tolerance {tolerance:0.#e0}") + (model.MeshErrors is null ? "" : " --mesh-error");
        static string Quoted(string word) => word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-+=./".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

        string path = definition.Source.Path;
        IEnumerable<string> settings = definition.Parameters.Zip(values).Where(each => each.First.Varies)
            .Select(each => "--set " + Quoted(Invariant($"{each.First.Name}={each.Second}")));
        path = path is ['-' or '@', ..] ? "./" + path : path;
        return $"rompetsc solve {Quoted(path)} --out nearest {accurate} {string.Join(' ', settings)}";
    }

    private static Summary Summarise(Invocation run, DesignStudy study, string? confirm)
    {
        var (problem, check) = (study.Problem, study.Check);
        var summary = new Summary(run)
        {
            ["parameters"] = Summary.ByName(study.Design.Select(each => each.Name), study.Design.Select(each => each.Value)),
            ["objective"] = study.Objective,
            ["probability"] = check.Probability.Value,
            ["probability_low"] = check.Probability.Low,
            ["probability_high"] = check.Probability.High,
            ["confidence"] = problem.Confidence,
            ["requirements_met"] = check.Passes,
            ["requirements"] = new JsonArray([.. check.Requirements.Select(each => new JsonObject
            {
                ["requirement"] = each.Requirement.Text,
                ["quantity"] = problem.Quantities.All[each.Requirement.Quantity].Name,
                ["probability"] = each.Chance,
                ["probability_without_model_error"] = each.ChanceIfExact,
                ["quantile"] = each.Quantile,
                ["model_error"] = each.ModelError,
            })]),
            ["binding"] = study.Binding?.Text,
            ["at_range_end"] = Summary.List(study.AtRangeEnd.Select(each => each.Parameter.Name)),
            ["nearest_to_failing"] = check.NearestToFailing is not { } nearest ? null : new JsonObject
            {
                ["parameters"] = Summary.ByName(problem.Parameters.Select(each => each.Name), nearest.Parameters),
                ["quantities"] =
                    Summary.ByName(problem.Quantities.All.Select(each => each.Name), nearest.Peaks!.Select(peak => peak.Value)),
                ["command"] = confirm,
            },
            ["count"] = problem.Count,
            ["seed"] = problem.Seed,
            ["checks"] = study.Checks,
            ["predictions"] = study.Predictions,
        };
        foreach (string line in DesignReport.InWords(study))
            summary.Line(line);
        summary.Table(
            [DesignReport.Header(problem)[..3], .. check.Requirements.Select(each => DesignReport.Row(problem, each)[..3])]);
        if (confirm is not null)
        {
            summary.Line(DesignReport.NearestInWords(study));
            summary.Line("  " + confirm);
        }
        return summary;
    }

    private static void WriteChances(string path, DesignProblem problem, ChanceCurve[] curves)
    {
        using var csv = CsvWriter.Create(path);
        csv.WriteRow("parameter", "requirement", "value", "probability");
        foreach (ChanceCurve curve in curves)
        {
            foreach (var (name, chances) in problem.Requirements.Select(each => each.Text).Append("all").Zip(curve.Chances))
            {
                foreach (var (value, chance) in curve.Values.Zip(chances))
                    csv.WriteNamedRow([curve.Parameter.Name, name], [value, chance]);
            }
        }
    }
}

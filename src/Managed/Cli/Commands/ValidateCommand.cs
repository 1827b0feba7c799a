using System.CommandLine;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports.Pages;
using RomPetsc.Jobs;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Runs;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class ValidateCommand() : ToolCommand(
    "validate",
    "Measure a model's true error against full solves at parameters that it has not seen.",
    "rompetsc validate model/model.rom demo.toml --out validation --count 20",
    SharedOptions.Model,
    SharedOptions.Case,
    SharedOptions.Out,
    Count,
    SharedOptions.Seed,
    SharedOptions.Threads)
{
    private static readonly Option<int?> Count =
        SharedOptions.WholeNumber(
            "--count", "How many full solves (default 10). Up to a third are at corners of the ranges.", least: 1, most: 100_000);

    public override bool UsesPetsc => true;

    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        using var job = new ParallelCase(run, read => CaseRun.ToValidate(read, file));
        Validation.RequireSameMesh(file, job.Part);
        job.Start();
        List<ValidationSample> samples = job.Library.Validate(
            file, run.Get(Count) ?? CaseRun.ValidationCount, run.Get(SharedOptions.Seed) ?? CaseRun.ValidationSeed);

        int missed = samples.Count(sample => sample.Comparison.BeyondSteps > file.Model.Tolerance);
        Summarise(job.Summary, file, samples, missed);
        if (job.Results is { } results)
            WriteSamples(results["validation.csv"], file.Model.Case, samples);
        Reporting.Write(run, job.Summary, job.Results, () => () => ValidateReport.Page(file, job.Part, samples, run.Ranks));
        if (missed > 0)
            run.Log.LogWarning("The error is above the tolerance at {Missed} of {Count} parameters.", missed, samples.Count);
        job.Publish();
        return missed == 0 ? ExitStatus.Done : ExitStatus.NotConverged;
    }

    private static void Summarise(Summary summary, ModelFile file, List<ValidationSample> samples, int missed)
    {
        double[] errors = Comparison.LargestErrors([.. samples.Select(sample => sample.Comparison)]);
        double ofOutputs = ModelSummary.LargestOutputError(samples.Select(sample => sample.Comparison));
        double[] ratios = [.. samples.Select(sample => sample.Comparison.EstimatedError / sample.Comparison.OfReduction)];
        double full = samples.Average(sample => sample.FullSeconds), reduced = samples.Average(sample => sample.ReducedSeconds);
        double ofReduction = samples.Max(sample => sample.Comparison.OfReduction);
        summary.Input("model", file.Path, file.Digest);
        summary["tolerance"] = file.Model.Tolerance;
        summary["count"] = samples.Count;
        summary["within_tolerance"] = samples.Count - missed;
        summary["max_error"] = Summary.ByName(Field.Symbols, errors);
        summary["max_output_error"] = ofOutputs;
        summary["speedup"] = full / reduced;
        summary["full_seconds"] = full;
        summary["reduced_seconds"] = reduced;
        summary["max_error_beyond_steps"] = samples.Max(sample => sample.Comparison.BeyondSteps);
        summary["max_reduction_error"] = ofReduction;
        summary["comparisons"] =
            new JsonArray([.. samples.Select(sample => ModelSummary.Describe(file.Model.Case, sample.Comparison))]);
        summary.Line(Invariant($"The error is within the tolerance of {file.Model.Tolerance:0.0#e0} ")
            + Invariant($"at {samples.Count - missed} of {samples.Count} parameters."));
        summary.Table(
        [
            ["largest error", $"{ModelSummary.InWords(errors)}, outputs {ModelSummary.InWords(ofOutputs)}"],
            .. file.Model.Case.Time.Tolerance is null ? (string[][])[]
                :
                [
                    ["beyond the steps' own", ModelSummary.InWords(samples.Max(sample => sample.Comparison.BeyondSteps))],
                    ["on the same steps", ModelSummary.InWords(ofReduction)],
                ],
            ["estimate", Invariant($"{ratios.Min():0.0#} to {ratios.Max():0.0#} times the true error")],
            ["speed-up", Invariant($"{full / reduced:N0} times: {1000 * reduced:G3} ms against {full:G3} s")],
        ]);
    }

    private static void WriteSamples(string path, CaseDefinition definition, List<ValidationSample> samples)
    {
        using var csv = CsvWriter.Create(path);
        csv.WriteRow(["sample", .. definition.Parameters.Select(parameter => parameter.Name),
            .. Field.Symbols.Select(symbol => "error_" + symbol), "estimated_error", "error_outputs", "reduction_error"]);
        foreach (var (index, comparison) in samples.Select(sample => sample.Comparison).Index())
        {
            csv.Write(index + 1L);
            csv.Write([.. comparison.Parameters, .. comparison.Errors, comparison.EstimatedError, comparison.WorstOutput]);
            csv.Write([comparison.OfReduction]);
            csv.EndRow();
        }
    }
}

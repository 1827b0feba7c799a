using System.CommandLine;
using Microsoft.Extensions.Logging;
using RomPetsc.Cases;
using RomPetsc.Cli.Terminal;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using RomPetsc.Studies.Campaigns;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>What 'predict' does when it is given --samples.</summary>
internal static class CampaignRun
{
    public static Option<string> Samples { get; } = SharedOptions.NotEmpty(new Option<string>("--samples")
    {
        HelpName = "FILE",
        Description = "Predict at each row of this CSV file, whose columns are named after parameters. - is standard input.",
    });

    public static Option<string[]> Columns { get; } = new("--columns")
    {
        HelpName = "NAMES",
        Description = "Keep only these columns, fields or probes of the samples' histories, as in wall.T,p.",
    };

    public static Option<bool> NoProbes { get; } = new("--no-probes") { Description = "With --samples, write no probes.csv." };

    public static Option<string> Part { get; } = SharedOptions.NotEmpty(new Option<string>("--shard")
    {
        HelpName = "I/N",
        Description = "Take every Nth sample, starting with the Ith (from 1), for a job array.",
    });

    /// <summary>Says whether there are samples, and refuses the options that do not go with the answer.</summary>
    public static bool IsAskedFor(Invocation run)
    {
        bool asked = run.Get(Samples) is not null, columns = run.Get(Columns) is [_, ..];
        if (!asked && (columns || run.Get(NoProbes) || run.Get(Part) is not null || run.Get(SharedOptions.Resume)))
            throw new InputException("--columns, --no-probes, --shard and --resume need --samples.");
        if (asked && run.Get(SharedOptions.Fields) > 0)
            throw new InputException("--fields does not go with --samples. Predict the sample that you want to see with --set.");
        if (columns && run.Get(NoProbes))
            throw new InputException("--columns and --no-probes contradict each other. Give one.");
        return asked;
    }

    public static IReadOnlyList<ProbeColumn> ChosenColumns(Invocation run, ReducedModel model) =>
        ColumnChoice.Select(new ProbeTable(model.Case, model.Dimension).Columns, run.Get(Columns));

    public static ExitStatus Run(Invocation run, ModelFile file)
    {
        ReducedModel model = file.Model;
        bool extrapolate = run.Get(SharedOptions.Extrapolate), resume = run.Get(SharedOptions.Resume);
        Shard shard = run.Get(Part) is { } part ? Shard.Parse(part) : Shard.Whole;
        IReadOnlyList<ProbeColumn>? columns = run.Get(NoProbes) ? null : ChosenColumns(run, model);
        using var samples = new SampleFile(run.Required(Samples), model.Case.Parameters, StudyInput.Settings(run, model));
        if (!extrapolate)
            model.Admit(samples.Defaults, extrapolate: false);
        string[] constant =
            [.. samples.Constant.Select(index => $"{model.Case.Parameters[index].Name} = {Wording.Of(samples.Defaults[index])}")];
        if (constant.Length > 0)
            run.Log.LogInformation("With no column, the same in every sample: {Values}.", string.Join(", ", constant));
        if (samples.Labels.Count > 0)
            run.Log.LogInformation(
                "Not parameters, and passed through: {Names}.", TextFile.Excerpt(string.Join(", ", samples.Labels)));

        using var results = ResultFolder.Open(run.Required(SharedOptions.Out), resume);
        var (tally, resumed, seconds) =
            new Campaign(file, samples, columns, shard, extrapolate).Run(results, run.Threads, run.Progress);

        var summary =
            new Summary(run) { ["solve_seconds"] = seconds, ["shard"] = shard.ToString(), ["resumed_samples"] = resumed };
        summary.Input("samples", run.Required(Samples), samples.Sha256);
        string ending = resumed > 0 ? Invariant($", {resumed:N0} of them before the interruption.")
            : resume ? "; there was nothing to resume." : ".";
        summary.Line(Invariant($"Ran {tally.Count:N0} samples in {PlainText.Duration(seconds)}{ending}"));
        return TallySummary.Publish(run, summary, results, file, tally);
    }
}

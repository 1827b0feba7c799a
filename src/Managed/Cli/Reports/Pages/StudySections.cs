using RomPetsc.Cases;
using RomPetsc.Cli.Commands;
using RomPetsc.Reduced;
using RomPetsc.Studies;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>What the pages of the studies have in common.</summary>
internal static class StudySections
{
    /// <summary>Of one kind on a page. The CSV files hold the rest.</summary>
    public const int MostFigures = 24;

    /// <summary>Fills the box at the top with the findings, then any doubts, then the model's error.</summary>
    public static void Conclude(
        ReportPage page, ModelFile file, Tally tally, string headline, IEnumerable<string> findings, IEnumerable<string> doubts)
    {
        string[] warnings = [.. tally.Warnings(listed: true), .. doubts, .. file.Warnings];
        page.Conclude(
            tally.Failed > 0 ? Verdict.Bad : warnings.Length > 0 ? Verdict.Caution : Verdict.Good, headline,
            [.. findings, .. warnings, TallySummary.ErrorInWords(
                "The largest estimated error", tally.LargestError, file.Model.Tolerance), .. Unmeasured(file)]);
    }

    /// <summary>None or one sentence on the errors that the model does not know.</summary>
    public static IEnumerable<string> Unmeasured(ModelFile file) =>
        RunSummary.Unmeasured(file.Model.TimeErrors is not null, file.Model.MeshErrors is not null) is { } sentence
            ? [sentence] : [];

    public static void AddInputs(ReportPage page, ModelFile file, IEnumerable<Parameter> parameters, int seed, Tally tally) =>
        page.Section("Inputs")
        .Table(["Parameter", "Distribution", "Range"], parameters.Select(parameter => (string[])(parameter.Varies
            ? [parameter.Name, InWords(parameter.Distribution), Range(parameter)]
            : [parameter.Name, "fixed", Number(parameter.Value, 6)])))
        .Table([],
        [
            .. RecordSections.OriginOf(file),
            ["Runs", Invariant($"{tally.Count:N0}, of which {tally.Failed:N0} failed")],
            ["Seed", Invariant($"{seed}")],
        ]);

    public static string Range(Parameter parameter) => $"{Number(parameter.Low, 6)} to {Number(parameter.High, 6)}";

    public static Axis AxisOf(Parameter parameter) => new(parameter.Name) { Log = parameter.LogScale };

    public static string Percent(double share) => $"{Number(100 * share, Digits(share, 10 * (1 - share)))} %";

    /// <summary>The digits of a value that show a difference of this size to two figures.</summary>
    public static int Digits(double value, double difference) =>
        Math.Log10(Math.Abs(value) / difference) is var decades && double.IsFinite(decades)
            ? (int)Math.Clamp(Math.Ceiling(decades) + 2, 3, 9)
            : 4;

    private static string InWords(Distribution distribution) => distribution.Kind switch
    {
        DistributionKind.Uniform => "uniform",
        DistributionKind.LogUniform => "log-uniform",
        DistributionKind.Normal =>
            $"normal, mean {Number(distribution.Mean, 6)}, standard deviation {Number(distribution.Deviation, 6)}",
        _ => $"log-normal, median {Number(Math.Exp(distribution.Mean), 6)}, "
            + $"standard deviation of ln {Number(distribution.Deviation, 6)}",
    };
}

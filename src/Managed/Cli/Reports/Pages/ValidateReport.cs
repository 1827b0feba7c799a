using RomPetsc.Discretisation;
using RomPetsc.Jobs;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static RomPetsc.Cli.Reports.DisplayUnit;
using static System.FormattableString;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>The page about a model's comparison with new full solves.</summary>
internal static class ValidateReport
{
    private const int MostRows = 50;

    public static ReportPage Page(ModelFile file, Subdomain part, IReadOnlyList<ValidationSample> samples, int ranks)
    {
        double tolerance = file.Model.Tolerance;
        Comparison[] comparisons = [.. samples.Select(sample => sample.Comparison)];
        double full = samples.Average(sample => sample.FullSeconds), reduced = samples.Average(sample => sample.ReducedSeconds);
        ReportPage page = RunSections.NewPage("Validation", part.Case);
        Conclude(page, comparisons, tolerance, $"The model is {Number(full / reduced)} times as fast as the full solve: "
            + $"on average {Show(reduced, "s")} on one core against {Show(full, "s")} "
            + $"on {RunSections.Counted(ranks, "MPI rank")}.");

        double[] numbers = [.. comparisons.Select((_, index) => index + 1.0)];
        var chart = new Chart(new Axis("Sample") { Whole = true }, ErrorCharts.RelativeError);
        for (int field = 0; field < Field.Count; field++)
            chart.Points(Field.Symbols[field], numbers, [.. comparisons.Select(one => one.Errors[field])]);
        chart.Points("outputs", numbers, [.. comparisons.Select(one => one.WorstOutput)]);
        page.Section("Errors").Figure(chart.HorizontalLine("tolerance", tolerance),
            "The true error of each field, over the whole mesh and the whole run, and the largest of any probe or quantity.");
        ErrorCharts.AddEstimates(page, comparisons, tolerance);

        var ranked = samples.Index().OrderByDescending(sample => sample.Item.Comparison.Worst).ToList();
        if (ranked.Count > MostRows)
            page.Paragraph(Invariant($"These are the worst {MostRows} samples; validation.csv has them all."));
        page.Table(
            ["Sample", .. Field.Symbols.Select(symbol => $"Error in {symbol}"), "Error in outputs", "Estimate", "Speed-up",
                "Within tolerance"],
            ranked.Take(MostRows).OrderBy(sample => sample.Index).Select(sample => Row(sample.Index, sample.Item, tolerance)));

        var (index, worst) = ranked[0];
        page.Section(Invariant($"The worst sample, number {index + 1}"));
        RunSections.AddParameters(page, part.Case, worst.Comparison.Parameters);
        page.Paragraph(worst.Reduced is null
            ? "The reduced equations did not converge here, so only the full solve is shown."
            : "Curves are the full solve, and markers the reduced model.");
        var charts = new ProbeCharts(worst.Full, part.Dimension, RoundOff.Of(file.Model));
        charts.AddProbes(page, worst.Reduced?.History);
        charts.AddLines(page, worst.Reduced?.History);
        RecordSections.AddModel(
            page, file, ofReduction: $"Measured here, against {RunSections.Counted(samples.Count, "new full solve")}.");
        RunSections.AddInputs(page, part, RecordSections.OriginOf(file));
        return page;
    }

    public static void Conclude(ReportPage page, Comparison[] comparisons, double tolerance, string speed)
    {
        int missed = comparisons.Count(one => one.BeyondSteps > tolerance);
        int failed = comparisons.Count(one => double.IsInfinity(one.Worst));
        double worst = comparisons.Max(one => one.BeyondSteps);
        string where = comparisons.Length == 1
            ? "the one sample"
            : Invariant($"{(missed == 0 ? "all" : $"{missed} of")} {comparisons.Length} samples");
        page.Conclude(
            missed == 0 ? Verdict.Good : worst <= 2 * tolerance ? Verdict.Caution : Verdict.Bad,
            $"The error is {(missed == 0 ? "within" : "above")} the tolerance of {ErrorCharts.Tolerance(tolerance)} at {where}.",
            failed > 0
                ? Invariant($"The reduced model failed at {failed} of them.")
                : $"The largest errors are {ErrorCharts.ByField(Comparison.LargestErrors(comparisons))}."
                    + ErrorCharts.OfOutputs(comparisons),
            speed);
    }

    private static string[] Row(int index, ValidationSample sample, double tolerance) =>
    [
        Invariant($"{index + 1}"), .. sample.Comparison.Errors.Select(ErrorCharts.Error),
        ErrorCharts.Error(sample.Comparison.WorstOutput),
        double.IsNaN(sample.Comparison.EstimatedError) ? "none" : ErrorCharts.Error(sample.Comparison.EstimatedError),
        sample.Reduced is null ? "–" : Number(sample.FullSeconds / sample.ReducedSeconds),
        sample.Comparison.BeyondSteps <= tolerance ? "yes" : "NO",
    ];
}

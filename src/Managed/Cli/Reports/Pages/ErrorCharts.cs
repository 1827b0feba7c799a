using System.Globalization;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>How the pages of training and validation show a model's errors.</summary>
internal static class ErrorCharts
{
    private const double Factor = 5;

    public static Axis RelativeError { get; } = new("Relative error") { Log = true };

    public static string Error(double value) =>
        double.IsFinite(value) ? value.ToString("0.0e0", CultureInfo.InvariantCulture) : "failed";

    public static string Tolerance(double value) => value.ToString("0.##e0", CultureInfo.InvariantCulture);

    /// <summary>A sentence after a space, or nothing if the outputs were not measured.</summary>
    public static string OfOutputs(IEnumerable<Comparison> comparisons) =>
        comparisons.Select(one => one.WorstOutput).Aggregate(Math.Max) is >= 0 and var error
            ? $" No probe or quantity is off by more than {Error(error)} of its change."
            : "";

    public static string ByField(double[] errors) =>
        string.Join(", ", Field.Symbols.Zip(errors, (symbol, error) => $"{Error(error)} in {symbol}"));

    public static void AddEstimates(ReportPage page, IReadOnlyList<Comparison> comparisons, double tolerance, string remark = "")
    {
        Comparison[] known = [.. comparisons.Where(one =>
            one.EstimatedError is > 0 and < double.MaxValue && one.OfReduction is > 0 and < double.MaxValue)];
        if (known.Length == 0)
            return;
        double[] all = [tolerance, .. known.Select(one => one.OfReduction), .. known.Select(one => one.EstimatedError)];
        double[] ends = [all.Min() / 2, all.Max() * 2];
        var chart = new Chart(new Axis("True error") { Log = true }, new Axis("Estimated error") { Log = true })
            .Band("within a factor of 5", ends, [ends[0] / Factor, ends[1] / Factor], [ends[0] * Factor, ends[1] * Factor],
                Pen.Guide with { Colour = "#8a929c" })
            .Line("", ends, ends, Pen.Guide with { Dash = "none" })
            .VerticalLine("tolerance", tolerance);
        foreach (var group in known.GroupBy(one => one.InBasis).OrderBy(group => group.Key))
        {
            string name = group.Key ? "in the basis" : "outside the basis";
            chart.Points(name, [.. group.Select(one => one.OfReduction)], [.. group.Select(one => one.EstimatedError)],
                Pen.Number(group.Key ? 1 : 0));
        }
        int close = known.Count(one => one.EstimatedError / one.OfReduction is >= 1 / Factor and <= Factor);
        page.Figure(chart, "The model's own estimate against its largest true error on the same steps. "
            + Invariant($"It is within a factor of 5 at {close} of {comparisons.Count} points.") + remark);
    }
}

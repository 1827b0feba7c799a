using RomPetsc.Studies;
using RomPetsc.Studies.Calibration;
using RomPetsc.Studies.Posterior;
using RomPetsc.Studies.Uncertainty;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>What a posterior adds to the page about a calibration.</summary>
internal static class PosteriorSections
{
    private const int MostInPairs = 8, ChainsShown = 4;

    /// <summary>The 95 % quantile of the standard normal distribution.</summary>
    private const double Reach = 1.6448536269514722;

    public static string[] Header { get; } =
        ["Parameter", "Mean", "Standard deviation", "5 %", "95 %", "R-hat", "Effective size"];

    public static string[] Row(Marginal each)
    {
        Spread spread = each.Spread;
        int digits = StudySections.Digits(spread.Mean, spread.Deviation);
        return
        [
            each.Parameter.Name, Number(spread.Mean, digits), Number(spread.Deviation, 2), Number(spread[0.05], digits),
            Number(spread[0.95], digits), Invariant($"{each.RHat:0.000}"), Invariant($"{each.EffectiveSize:0}"),
        ];
    }

    public static void AddMarginals(ReportPage page, PosteriorStudy study)
    {
        IEnumerable<Marginal> noises = study.Noises.Select(
            each => each with { Parameter = each.Parameter with { Name = $"noise of {each.Parameter.Name}" } });
        page.Section("Posterior").Table(Header, study.Marginals.Concat(noises).Select(Row));

        // If there are too many to draw, those that the data have narrowed most.
        static double Width(Marginal each) =>
            each.Parameter.FractionOf(each.Spread[0.95]) - each.Parameter.FractionOf(each.Spread[0.05]);
        Marginal[] shown = [.. study.Marginals.Intersect(study.Marginals.OrderBy(Width).Take(MostInPairs))];
        page.Figure(
            new PairPlot([.. shown.Select(each => (StudySections.AxisOf(each.Parameter), each.Draws))]),
            "Pair plots of the draws, with each parameter's histogram"
                + (shown.Length < study.Marginals.Length ? $", for the {shown.Length} that are best determined." : "."));
    }

    /// <summary>Adds to a chart where the posterior puts a column, and where it expects its measurements.</summary>
    public static void AddBands(Chart chart, PosteriorStudy study, ColumnFit column, double[] times)
    {
        Spread[] spreads = study.Bands.Of(Array.IndexOf(study.Bands.Columns, column.Column));
        double noise = column.Estimated
            ? study.Noises.First(each => each.Parameter.Name == ColumnChoice.FieldOf(column.Column.Output)).Spread[0.5]
            : column.Sigma;
        double scatter = Reach * double.Hypot(noise, Likelihood.Deviation(column.ModelError));
        double[] Edge(double share, double added) =>
            [.. spreads.Select(each => each[0.5] + Math.Sign(share - 0.5) * double.Hypot(each[share] - each[0.5], added))];
        chart.Band("Predictive band", times, Edge(0.05, scatter), Edge(0.95, scatter), Pen.Number(1))
            .Band("", times, Edge(0.05, 0), Edge(0.95, 0), Pen.Number(1));
    }

    public static void AddConvergence(ReportPage page, PosteriorStudy study)
    {
        Chains chains = study.Chains;
        page.Section("Convergence").Paragraph(
            Invariant($"{chains.Count} chains took {chains.Steps:N0} steps each after their warm-up, ")
            + Invariant($"with {study.Predictions:N0} predictions in all. They {(chains.HaveMixed ? "have" : "have not")} ")
            + Invariant($"mixed: that takes an R-hat of at most {Chains.MostRHat}, ")
            + Invariant($"and the worth of {Chains.LeastEffectiveSize} independent draws, in each parameter."));
        double[] steps = [.. Enumerable.Range(1, chains.Steps).Select(step => (double)step)];
        foreach (var (index, each) in study.Marginals.Index().OrderByDescending(each => each.Item.RHat).Take(MostInPairs))
        {
            var chart = new Chart(new Axis("Step") { Whole = true }, StudySections.AxisOf(each.Parameter));
            double[][] traces = [.. chains.Traces(index).OrderBy(trace => trace.Average())];
            for (int i = 0; i < ChainsShown; i++)
                chart.Line("", steps, traces[i * (traces.Length - 1) / (ChainsShown - 1)],
                    Pen.Number(i) with { Marker = null, Width = 0.8 });
            string name = each.Parameter.Name;
            page.Figure(chart, Invariant($"{name} in the lowest chain, the highest and two others; R-hat {each.RHat:0.000}."));
        }
    }
}

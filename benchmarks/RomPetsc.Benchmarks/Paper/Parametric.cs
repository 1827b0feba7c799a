using MathNet.Numerics.Statistics;
using RomPetsc.Cases;
using RomPetsc.Cli.Reports;
using RomPetsc.Numerics;
using RomPetsc.Training.Paper;

namespace RomPetsc.Benchmarks.Paper;

/// <summary>
/// The parametric problem: the greedy's history, its indicators against the error, and the error on the test set.
/// </summary>
internal sealed class Parametric(PaperGreedy greedy, PaperPage page)
{
    // The indicators on the whole mesh cost about as much as a full solve, so they are shown at this many parameters.
    private const int CostlyParameters = 8;

    private static readonly Axis IndicatorAxis = new("Indicator, Δ") { Log = true };

    public void Report()
    {
        Report("H-POD", Compression.HPod, ["15/74/16", "26/123/18", "35/155/22", "43/169/18"]);
        Report("HAPOD", Compression.Hapod, ["15/74/16", "25/120/19", "31/135/21", "37/156/19"]);
    }

    private void Report(string name, Compression compression, string[] inPaper)
    {
        List<PaperIteration> weak = greedy.Run(compression, strong: false), strong = greedy.Run(compression, strong: true);
        page.Report.Section($"Parametric problem: {name}");
        var history = new Chart(new Axis("Training parameter") { Whole = true }, IndicatorAxis);
        foreach (var (index, iteration) in weak.Index())
            history.Points($"iteration {index + 1}", [.. iteration.Errors.Select((_, at) => at + 1.0)], iteration.Indicators);
        page.Report.Figure(history, "The greedy's history. Each iteration solves where the indicator of the last is largest.");
        Chart outOfSample = new Chart(PaperMethod.ModesAxis, PaperMethod.ErrorAxis)
            .Line("POD-Greedy", [.. weak.Select(each => (double)each.Modes)], [.. weak.Select(each => each.TestErrors.Max())])
            .Line("strong", [.. strong.Select(each => (double)each.Modes)], [.. strong.Select(each => each.TestErrors.Max())]);
        page.Report.Figure(outOfSample, "The largest error on the test set.");
        page.Table(
            [$"{name}, iteration", "Paper's N/Q/Qr", "Ours", "Largest test error", "Strong greedy: N", "Its largest test error"],
            [.. weak.Select((each, index) => (string[])
            [
                $"{index + 1}", inPaper[index],
                $"{each.Modes}/{each.Trained.Cells.Length}/{each.Trained.IndicatorCells.Length}",
                $"{each.TestErrors.Max():0.0e0}", $"{strong[index].Modes}", $"{strong[index].TestErrors.Max():0.0e0}",
            ])]);

        List<string[]> correlations = [Correlate("Hyper-reduced", weak, iteration => iteration.Indicators)];
        if (compression == Compression.HPod)
        {
            correlations.Add(
                Correlate("Time-averaged", weak, each => OnWholeMesh(compression, IndicatorKind.TimeAveraged, each)));
            correlations.Add(Correlate("L² in time", weak, each => OnWholeMesh(compression, IndicatorKind.L2Residual, each)));
        }
        page.Table([$"{name}, indicator", "Points", "Correlation of the logarithms", "E ÷ Δ"], correlations);
    }

    private double[] OnWholeMesh(Compression compression, IndicatorKind kind, PaperIteration iteration)
    {
        var exact = new ExactIndicators(greedy.Problem(compression), iteration.Trained);
        return [.. iteration.Reduced.Take(CostlyParameters).Select(run =>
            run.Trajectory is null ? double.NaN : Dense.Norm(exact.Of(kind, run.Trajectory)))];
    }

    /// <summary>Draws an indicator against the error, and gives its row of the table.</summary>
    private string[] Correlate(string name, List<PaperIteration> iterations, Func<PaperIteration, double[]> indicatorsOf)
    {
        var chart = new Chart(IndicatorAxis, PaperMethod.ErrorAxis);
        var pairs = new List<(double Indicator, double Error)>();
        foreach (PaperIteration iteration in iterations)
        {
            double[] indicators = indicatorsOf(iteration);
            chart.Points($"N = {iteration.Modes}", indicators, iteration.Errors[..indicators.Length]);
            pairs.AddRange(indicators.Zip(iteration.Errors));
        }
        page.Report.Figure(chart, $"{name} indicator against the true error, at training parameters.");
        double correlation =
            Correlation.Pearson(pairs.Select(pair => Math.Log(pair.Indicator)), pairs.Select(pair => Math.Log(pair.Error)));
        double[] ratios = [.. pairs.Select(pair => pair.Error / pair.Indicator)];
        return [name, $"{pairs.Count}", $"{correlation:0.00}", $"{ratios.Min():0.0#} to {ratios.Max():0.0}"];
    }
}

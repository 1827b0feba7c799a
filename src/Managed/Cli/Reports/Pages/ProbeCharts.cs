using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>Draws the histories of a run's probes, and the profiles along its lines.</summary>
internal sealed class ProbeCharts(History history, int dimension, RoundOff roundOff)
{
    private const int MostProbes = 12, MostLines = 6, ProfilesAfterStart = 4;

    private static readonly int[] Plotted =
    [
        PointOutputs.Temperature, PointOutputs.Pressure, PointOutputs.Saturation,
        PointOutputs.Displacement, PointOutputs.Displacement + 1, PointOutputs.Displacement + 2,
        PointOutputs.TotalStress, PointOutputs.TotalStress + 1, PointOutputs.TotalStress + 2, PointOutputs.EffectiveStressMax,
    ];

    /// <summary>With a reduced run to compare, the curves are this run's and the markers its.</summary>
    public void AddProbes(ReportPage page, History? reduced = null)
    {
        Probe[] probes = [.. history.Case.Probes.Take(MostProbes)];
        double[] times = [.. history.Times];
        if (probes.Length == 0)
        {
            page.Paragraph("The case has no probes. Name points under [probes] to see their histories here.");
            return;
        }
        if (history.Case.Probes.Count > MostProbes)
            page.Paragraph(Invariant($"These are the first {MostProbes} of {history.Case.Probes.Count} probes."));
        AddCharts(page, Axis.Time(times), times, "", reduced, (run, output) =>
            [.. probes.Select((probe, index) => (probe.Name, Array.ConvertAll(times, time => run.Read(time, index, output))))]);
    }

    /// <summary>
    /// A section for each line, with profiles at the start, at some later times, and when an output has changed most.
    /// </summary>
    public void AddLines(ReportPage page, History? reduced = null)
    {
        foreach (PlacedLine line in PlacedLine.Of(history).Take(MostLines))
        {
            page.Section($"The line '{line.Name}'").Paragraph(
                Invariant($"{line.Positions.Length} points from {RunSections.Place(line.Positions[0], dimension)} ")
                + $"to {RunSections.Place(line.Positions[^1], dimension)}.");
            AddCharts(page, new("Distance", "m"), line.Distances, $" along '{line.Name}'", reduced, (run, output) =>
            [
                .. TimesOf(line, output).Select(time => (
                    Show(time, "s"),
                    line.Positions.Select((_, point) => run.Read(time, line.FirstProbe + point, output)).ToArray())),
            ]);
        }
        if (history.Case.Lines.Count > MostLines)
            page.Paragraph(Invariant($"These are the first {MostLines} of {history.Case.Lines.Count} lines."));
    }

    private IEnumerable<double> TimesOf(PlacedLine line, int output)
    {
        double[] start = line.Profile(history, 0, output);
        int mostChanged = Enumerable.Range(0, history.Times.Count).MaxBy(time =>
            line.Profile(history, time, output).Zip(start, (now, first) => Math.Abs(now - first))
                .Aggregate(0.0, double.MaxNumber));

        // The others come first, so that each has the same pen in every chart.
        return FieldFrame.Steps(ProfilesAfterStart, history.Times.Count - 1).Prepend(0).Union([mostChanged])
            .Select(time => history.Times[time]);
    }

    private void AddCharts(
        ReportPage page, Axis across, double[] abscissas, string where, History? reduced,
        Func<History, int, (string Name, double[] Values)[]> curvesOf)
    {
        List<(string, double, string)> constants = [];
        foreach (int output in Plotted.Where(
            output => PointOutputs.Exists(output, dimension) && OutputScales.OfColumn(history.Case, output) is not null))
        {
            var (title, unit, curves) = (OutputWords.Title(output), PointOutputs.UnitOf(output), curvesOf(history, output));
            if (RoundOff.Constant(curves.SelectMany(curve => curve.Values), roundOff.OfOutput(output)) is { } constant)
            {
                constants.Add((title, constant, unit));
                continue;
            }
            var chart = new Chart(across, new Axis(title, unit));
            var others = reduced is null ? [] : curvesOf(reduced, output);
            double gap = 0;
            foreach (var (index, (name, values)) in curves.Index())
            {
                chart.Line(name, abscissas, values, reduced is null ? null : Pen.Number(index) with { Marker = null });
                if (reduced is null)
                    continue;
                chart.Line("", abscissas, others[index].Values, Pen.Number(index) with { Width = 0 });
                gap = values.Zip(others[index].Values, (a, b) => Math.Abs(a - b)).Aggregate(gap, double.MaxNumber);
            }
            page.Figure(chart, title + where
                + (unit == "Pa" && output != PointOutputs.Pressure ? ", with tension positive." : ".")
                + (reduced is null ? "" : $" The models differ by {Show(gap, unit, 2)} at most."));
        }
        RoundOff.Explain(page, constants);
    }
}

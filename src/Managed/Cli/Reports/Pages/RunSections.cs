using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>What the pages about full and reduced runs have in common.</summary>
internal static class RunSections
{
    private const int MostProbes = 12;

    private static readonly (int Output, string Title)[] Plotted =
    [
        (PointOutputs.Temperature, "Temperature"), (PointOutputs.Pressure, "Pore pressure"),
        (PointOutputs.Displacement, "Displacement ux"), (PointOutputs.Displacement + 1, "Displacement uy"),
        (PointOutputs.Displacement + 2, "Displacement uz"),
        (PointOutputs.TotalStress, "Total stress xx"), (PointOutputs.TotalStress + 1, "Total stress yy"),
        (PointOutputs.TotalStress + 2, "Total stress zz"),
        (PointOutputs.EffectiveStressMax, "Largest effective stress"),
    ];

    public static ReportPage NewPage(string kind, CaseDefinition definition) =>
        new($"{kind}: {Path.GetFileName(definition.Source.Path)}", $"RomPetsc {Summary.Version}");

    public static string Counted(int count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>For a verdict: what the steps cost in accuracy, and what no estimate counts.</summary>
    public static string TimeError(double error) => double.IsNaN(error)
        ? "The errors of the time steps and of the mesh are not known: refine them to see those."
        : $"The time steps leave an estimated error of {ErrorCharts.Error(error)} of a field's largest change. "
            + "The error of the mesh is not measured: refine it to see that.";

    public static void AddQuantities(ReportPage page, History history) => page.Section("Quantities of interest").Table(
        ["Name", "Value", "Total error", "At time", "Meaning"],
        history.Case.Quantities.Select((quantity, index) => new[]
        {
            quantity.Name, Show(history.Peaks[index].Value, quantity.Unit, 5),
            history.Errors.Of(OutputScales.Kinds + index).Total is >= 0 and var error
                ? $"{Number(error, 2)} {quantity.Unit}" : "unknown",
            Show(history.Peaks[index].Time, "s"),
            $"{(quantity.Lowest ? "lowest" : "highest")} {quantity.Watched} "
                + (quantity.Probe is { } probe ? $"at {history.Case.Probes[probe].Name}" : $"in {quantity.Group}"),
        }));

    /// <summary>
    /// A chart for each output. With a reduced run to compare, the lines are the first run's and the markers its.
    /// </summary>
    public static void AddProbes(ReportPage page, History history, int dimension, History? reduced = null)
    {
        IReadOnlyList<Probe> probes = history.Case.Probes;
        double[] times = [.. history.Times];
        if (probes.Count == 0)
        {
            page.Paragraph("The case has no probes. Name points under [probes] to see their histories here.");
            return;
        }
        if (probes.Count > MostProbes)
            page.Paragraph(Invariant($"These are the first {MostProbes} of {probes.Count} probes."));
        foreach (var (output, title) in Plotted.Where(plotted => PointOutputs.Exists(plotted.Output, dimension)))
        {
            string unit = PointOutputs.UnitOf(output);
            var chart = new Chart(Axis.Time(times), new Axis(title, unit));
            double gap = 0;
            for (int probe = 0; probe < Math.Min(probes.Count, MostProbes); probe++)
            {
                double[] values = history.Series(probe, output);
                if (reduced is null)
                {
                    chart.Line(probes[probe].Name, times, values);
                    continue;
                }
                double[] others = Array.ConvertAll(times, time => reduced.Read(time, probe, output));
                chart.Line(probes[probe].Name, times, values, Pen.Number(probe) with { Marker = null });
                chart.Line("", times, others, Pen.Number(probe) with { Width = 0 });
                gap = values.Zip(others, (a, b) => Math.Abs(a - b)).Aggregate(gap, Math.Max);
            }
            page.Figure(chart, title + (output >= PointOutputs.TotalStress ? ", with tension positive." : ".")
                + (reduced is null ? "" : $" The models differ by {Show(gap, unit, 2)} at most."));
        }
    }

    public static void AddInputs(ReportPage page, Subdomain part, params IEnumerable<string[]> more)
    {
        CaseDefinition definition = part.Case;
        string geometry = part.Geometry switch
        {
            Geometry.Solid => "3D",
            Geometry.Axisymmetric => "axisymmetric (x is r, y is z)",
            _ => "plane strain",
        };
        string steps = definition.Time.Tolerance is { } tolerance
            ? $"Steps within {ErrorCharts.Tolerance(tolerance)}"
            : Counted(definition.Times.Length - 1, "step");
        page.Section("Inputs").Table([],
        [
            ["Case", definition.Source.Path],
            ["Mesh", Invariant($"{Path.GetFileName(definition.Mesh.Path)}: {part.TotalCells:N0} elements, {geometry}")],
            ["Mesh SHA-256", part.MeshSha256],
            ["Unknowns", Invariant($"{part.TotalUnknowns:N0}, with displacement of order {definition.Mesh.Order}")],
            ["Time", $"{steps} of {definition.Time.Scheme.Name} to {Show(definition.Times[^1], "s")}"],
            ["Materials", string.Join(", ", definition.Materials.Select(material => material.Group))],
            .. more,
        ]);
    }

    /// <summary>The parameters' values in a run, beside their ranges.</summary>
    public static void AddParameters(
        ReportPage page, CaseDefinition definition, IReadOnlyList<double> values, string heading = "Value") =>
        page.Table(["Parameter", heading, "Range"], definition.Parameters.Zip(values, (parameter, value) => new[]
        {
            parameter.Name, Number(value, 6),
            parameter.Varies
                ? $"{Number(parameter.Low, 6)} to {Number(parameter.High, 6)}{(parameter.LogScale ? ", logarithmic" : "")}"
                : "fixed",
        }));
}

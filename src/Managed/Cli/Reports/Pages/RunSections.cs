using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Discretisation;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using static System.FormattableString;
using static RomPetsc.Cli.Reports.DisplayUnit;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>What the pages about full and reduced runs have in common.</summary>
internal static class RunSections
{
    public static ReportPage NewPage(string kind, CaseDefinition definition) =>
        new($"{kind}: {Path.GetFileName(definition.Source.Path)}", RecordSections.Stamp);

    public static string Counted(int count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>For a verdict: what the steps cost in accuracy, and what no estimate counts.</summary>
    public static string TimeError(double error, bool hasMeshError) =>
        (double.IsNaN(error) ? "The error of the time steps is not known: refine them to see it."
            : $"The time steps leave an estimated error of {ErrorCharts.Error(error)} of a field's largest change.")
        + (hasMeshError ? "" : " The error of the mesh is not measured.");

    /// <summary>In metres.</summary>
    public static string Place(Point3 at, int dimension) =>
        $"({string.Join(", ", Enumerable.Range(0, dimension).Select(axis => Number(Math.Round(at[axis], 9), 6)))}) m";

    public static void AddQuantities(ReportPage page, History history, int dimension)
    {
        page.Section("Quantities of interest")
            .Table(["Name", "Value", "Total error", "At time", "At place"], history.Case.Quantities.Select(Row));

        string[] Row(QuantityOfInterest quantity, int index) => history.Peaks[index] is { Value: not double.NaN } peak
            ?
            [
                quantity.Name, Show(peak.Value, quantity.Unit, 5),
                Error(history.Errors.Of(OutputScales.Kinds + index).Total, quantity.Unit), Show(peak.Time, "s"),
                double.IsNaN(peak.Position.X) ? $"all of '{quantity.Group}'" : Place(peak.Position, dimension),
            ]
            : [quantity.Name, "no value", "", "", ""];
    }

    /// <summary>The errors of each quantity and of the probes, by their cause.</summary>
    public static void AddErrorParts(ReportPage page, History history, bool isReduced)
    {
        string where = history.Case.Lines.Count > 0 ? "on probes and lines" : "at the probes";
        IEnumerable<(string Name, string Unit, int Output)> outputs =
        [
            .. history.Case.Quantities.Select((each, index) => (each.Name, each.Unit, OutputScales.Kinds + index)),
            .. OutputScales.OfProbes(history.Case).Select(each => ($"{each.Name} {where}", each.Unit, each.Place))
                .Where(_ => history.Steps.ProbeCount > 0),
        ];
        page.Table(["Estimated error of", "Reduction", "Time steps", "Mesh", "Total"],
            from each in outputs
            let parts = history.Errors.Of(each.Output)
            select (string[])
            [
                each.Name, isReduced ? Error(parts.Reduction, each.Unit) : "none", Error(parts.Time, each.Unit),
                Error(parts.Mesh, each.Unit), Error(parts.Total, each.Unit),
            ]);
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
            ["Mesh", Invariant($"{Path.GetFileName(definition.Mesh.Path)}: {part.TotalCells:N0} elements, {geometry}")],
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

    private static string Error(double error, string unit) => double.IsNaN(error) ? "not measured" : Show(error, unit, 2);
}

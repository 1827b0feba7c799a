using RomPetsc.Cases;
using RomPetsc.Reduced;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>
/// What every page states, so that it can be cited: what its numbers mean, which errors they count, and their source.
/// </summary>
internal static class RecordSections
{
    private const string NotMeasured = "Not measured, and not counted.";

    /// <summary>The release and the date.</summary>
    public static string Stamp =>
        FormattableString.Invariant($"RomPetsc {Summary.Version}, {DateTime.UtcNow:yyyy-MM-dd HH:mm} UTC");

    public static void AddDefinitions(
        ReportPage page, CaseDefinition definition, int dimension, IEnumerable<QuantityOfInterest>? quantities = null) => page
        .Section("Definitions")
        .Table(["Quantity", "Definition", "SI unit"], (quantities ?? definition.Quantities).Select(each => (string[])
            [each.Name, OutputWords.Definition(each, definition), OutputWords.Unit(each, definition, dimension)]))
        .Paragraph(OutputWords.Conventions);

    /// <summary>Which errors a full solve knows.</summary>
    public static void AddErrorsOfSolve(ReportPage page, bool hasTime, bool hasMesh) => AddErrors(
        page, "None: this is a full solve.", hasTime ? "Estimated in this run, from a corrected solution." : NotMeasured,
        hasMesh ? "Measured in this run, against a solve with every edge cut in two." : $"{NotMeasured} Add --mesh-error.");

    /// <summary>The definitions, the errors that a model knows, and where it comes from.</summary>
    public static void AddModel(
        ReportPage page, ModelFile file, IEnumerable<QuantityOfInterest>? quantities = null, string? ofReduction = null)
    {
        ReducedModel model = file.Model;
        AddDefinitions(page, model.Case, model.Dimension, quantities);
        ofReduction ??= model.Calibration is null ? NotMeasured
            : $"Estimated for each run. The estimate was fitted to {RunSections.Counted(file.Record.FullSolves, "full solve")}.";
        AddErrors(
            page, ofReduction,
            model.TimeErrors is null ? NotMeasured : "Measured in the training, against shorter steps throughout the ranges.",
            model.MeshErrors is null ? $"{NotMeasured} Train with --mesh-error."
                : "Measured in the training at the centre of the ranges, against a solve with every edge cut in two.");
    }

    /// <summary>Rows for a table of inputs.</summary>
    public static string[][] OriginOf(ModelFile file) =>
    [
        ["Model", $"Trained by RomPetsc {file.Record.Release} to a tolerance of {ErrorCharts.Tolerance(file.Model.Tolerance)}"],
        ["Its checksum", file.Digest],
        ["Its mesh's hash", file.Record.MeshSha256],
    ];

    /// <summary>Ends a page with the command and the files that it read, as summary.json has them.</summary>
    public static void AddSources(ReportPage page, string command, IEnumerable<(string Role, string Path, string? Hash)> inputs)
    {
        List<string[]> rows = [["Command", command]];
        foreach (var (role, path, hash) in inputs)
        {
            string inWords = role == "model" ? $"Checksum {hash}, as 'rompetsc info --json' gives it" : $"SHA-256 {hash}";
            rows.Add([char.ToUpperInvariant(role[0]) + role[1..], path]);
            rows.Add(["", hash is null ? "No hash, since it could be read only once" : inWords]);
        }
        page.Section("Sources").Table([], rows);
    }

    private static void AddErrors(ReportPage page, string ofReduction, string ofSteps, string ofMesh) =>
        page.Section("Errors counted").Table([],
        [
            ["Reduction", ofReduction], ["Time steps", ofSteps], ["Mesh", ofMesh],
            ["Equations and data", "Not measured. No error on this page says how well the case describes the rock."],
        ]);
}

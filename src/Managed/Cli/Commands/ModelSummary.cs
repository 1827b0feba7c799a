using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>How summaries describe a model and its measured errors.</summary>
internal static class ModelSummary
{
    public static void Add(
        Summary summary, CaseDefinition definition, double tolerance, TrainingRecord record, double[]? meshErrors)
    {
        GreedyRound kept = record.Kept;
        Comparison[] checks = [.. record.Comparisons.Where(comparison => !comparison.InBasis)];
        double[] errors = Comparison.LargestErrors(checks.Length > 0 ? checks : record.Comparisons);
        summary["tolerance"] = tolerance;
        summary["tolerance_reached"] = record.Limit is null;
        summary["limit"] = record.Limit;
        summary["time_error"] = record.TimeError ?? double.NaN;
        summary["mesh_error"] = meshErrors?.Max();
        summary["modes"] = kept.Modes;
        summary["modes_by_field"] = Summary.ByName(Field.Symbols, kept.ModesByField.Select(modes => (double)modes));
        summary["dofs"] = record.Dofs;
        summary["elements"] = record.Elements;
        summary["sampled_elements"] = kept.SampledElements;
        summary["sampled_points"] = kept.SampledPoints;
        summary["indicator_elements"] = kept.IndicatorElements;
        summary["quadrature_stop"] = kept.QuadratureStop;
        summary["full_solves"] = record.FullSolves;
        summary["max_error"] = Summary.ByName(Field.Symbols, errors);
        summary["max_output_error"] = LargestOutputError(checks.Length > 0 ? checks : record.Comparisons);
        summary["comparisons"] = new JsonArray([.. record.Comparisons.Select(comparison => Describe(definition, comparison))]);
        double percent = 100.0 * kept.SampledElements / record.Elements;
        string where = checks.Length switch
        {
            0 => "the parameters in the basis",
            1 => "one set of parameters outside the basis",
            _ => $"{checks.Length} sets of parameters outside the basis",
        };
        summary.Table(
        [
            ["tolerance", Invariant($"{tolerance:0.0#e0}, {(record.Limit is null ? "reached" : "NOT reached")}")],
            ["error", $"{InWords(errors)}, at {where}"],
            ["error of outputs", InWords(LargestOutputError(checks.Length > 0 ? checks : record.Comparisons))],
            ["error in time", RunSummary.TimeError(definition, record.TimeError ?? double.NaN)],
            ["error in space", meshErrors is null ? "not measured" : $"{InWords(meshErrors.Max())} of an output's change"],
            ["full solves", Invariant($"{record.FullSolves} of {record.Dofs:N0} unknowns, {kept.SolvesInBasis} in the basis")
                + Invariant($", {record.Comparisons.Count(comparison => comparison.IsRough)} on rough steps")],
            ["modes", Invariant($"{kept.Modes}")],
            ["elements", Invariant($"{kept.SampledElements:N0} of {record.Elements:N0} ({percent:0.##} %)")],
            ["points", Invariant($"{kept.SampledPoints:N0}")],
        ]);
    }

    public static double LargestOutputError(IEnumerable<Comparison> comparisons) =>
        comparisons.Select(comparison => comparison.WorstOutput).Aggregate(Math.Max);

    public static string InWords(double error) => double.IsNaN(error) ? "unknown" : Invariant($"{error:0.0e0}");

    public static string InWords(double[] errors) =>
        string.Join(", ", Field.Symbols.Zip(errors, (symbol, error) => Invariant($"{symbol} {error:0.0e0}")));

    public static JsonObject Describe(CaseDefinition definition, Comparison comparison) => new()
    {
        ["parameters"] = Summary.ByName(definition.Parameters.Select(parameter => parameter.Name), comparison.Parameters),
        ["error"] = Summary.ByName(Field.Symbols, comparison.Errors),
        ["error_outputs"] = comparison.WorstOutput,
        ["error_of_probes"] = Summary.ByName(OutputScales.OfProbes(definition).Where(_ => comparison.OutputErrors is not null)
            .Select(each => (each.Name, (JsonNode)comparison.OutputErrors![each.Place]))),
        ["error_of_quantities"] = Summary.ByName(
            definition.Quantities.Select(quantity => quantity.Name), (comparison.OutputErrors ?? []).Skip(OutputScales.Kinds)),
        ["estimated_error"] = comparison.EstimatedError,
        ["reduction_error"] = comparison.OfReduction,
        ["in_basis"] = comparison.InBasis,
        ["rough"] = comparison.IsRough,
    };
}

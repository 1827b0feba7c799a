using System.Text.Json.Nodes;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>What the summaries of a full and of a reduced run have in common.</summary>
internal static class RunSummary
{
    public static string TimeError(CaseDefinition definition, double error) =>
        (double.IsNaN(error) ? "unknown" : Invariant($"{error:0.0e0} of a field's change")) + $" ({definition.Time.Scheme.Name})";

    public static void Add(Summary summary, double[] parameters, History history)
    {
        var quantities = history.Case.Quantities
            .Zip(history.Peaks, (quantity, peak) => (quantity.Name, quantity.Unit, Peak: peak))
            .Select((each, index) => (each.Name, each.Unit, each.Peak, Error: history.Errors?[OutputScales.Kinds + index]))
            .ToList();
        summary["parameters"] = Summary.ByName(history.Case.Parameters.Select(parameter => parameter.Name), parameters);
        summary["quantities"] = new JsonObject(quantities.Select(quantity => KeyValuePair.Create(
            quantity.Name,
            (JsonNode?)(quantity.Error is { } error
                ? Summary.ByName(["value", "time", "error"], [quantity.Peak.Value, quantity.Peak.Time, error])
                : Summary.ByName(["value", "time"], [quantity.Peak.Value, quantity.Peak.Time])))));
        summary.Table(quantities.Select(quantity => (string[])
        [
            quantity.Name, Invariant($"{quantity.Peak.Value:G6} {quantity.Unit}"),
            Invariant($"at t = {quantity.Peak.Time:G4} s")
                + (quantity.Error is > 0 and var error ? Invariant($", error about {error:G2}") : ""),
        ]));
    }
}

using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Output;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

/// <summary>What the summaries of a full and of a reduced run have in common.</summary>
internal static class RunSummary
{
    public static string TimeError(CaseDefinition definition, double error) =>
        (double.IsNaN(error) ? "unknown" : Invariant($"{error:0.0e0} of a field's change")) + $" ({definition.Time.Scheme.Name})";

    /// <summary>Null for what has no one place.</summary>
    public static JsonArray? Position(Point3 place, int dimension) =>
        double.IsNaN(place.X) ? null : Summary.List(Enumerable.Range(0, dimension).Select(axis => place[axis]));

    /// <summary>Writes probes.csv, with the columns of a run for new probes last, and lines.csv if the case has lines.</summary>
    public static void WriteTables(ResultFolder results, int dimension, History history, History? ofNewProbes = null)
    {
        ProbeTable.Write(results[ProbeTable.FileName], dimension, ofNewProbes is null ? [history] : [history, ofNewProbes]);
        if (history.Case.Lines.Count > 0)
            LineTable.Write(results[LineTable.FileName], dimension, history);
    }

    public static void Add(Summary summary, History history, int dimension)
    {
        var quantities = history.Case.Quantities
            .Select((each, index) =>
                (each.Name, each.Unit, Peak: history.Peaks[index], Errors: history.Errors.Of(OutputScales.Kinds + index)))
            .ToList();
        summary["parameters"] =
            Summary.ByName(history.Case.Parameters.Select(parameter => parameter.Name), history.Steps.Instance.Parameters);
        summary["quantities"] = Summary.ByName(quantities.Select(quantity => (quantity.Name, (JsonNode)WithErrors(
            new()
            {
                ["value"] = quantity.Peak.Value,
                ["time"] = quantity.Peak.Time,
                ["position"] = Position(quantity.Peak.Position, dimension),
            },
            quantity.Errors))));
        if (history.Case.Lines.Count > 0)
            summary["lines"] = Summary.List(history.Case.Lines.Select(line => line.Name));
        if (history.Steps.ProbeCount > 0)
        {
            summary["probe_errors"] = Summary.ByName(OutputScales.OfProbes(history.Case)
                .Select(each => (each.Name, (JsonNode)WithErrors([], history.Errors.Of(each.Place)))));
        }
        summary.Table(quantities.Select(quantity => (string[])
        [
            quantity.Name, Invariant($"{quantity.Peak.Value:G6} {quantity.Unit}"),
            Invariant($"at t = {quantity.Peak.Time:G4} s")
                + (quantity.Errors.Total is > 0 and var error ? Invariant($", error about {error:G2}") : ""),
        ]));
        AddUnmeasured(summary, history.Errors.Time is not null, history.Errors.Mesh is not null, isShown: quantities.Count > 0);
    }

    /// <summary>Says which causes of error no estimate counts.</summary>
    public static void AddUnmeasured(Summary summary, bool hasTime, bool hasMesh, bool isShown = true)
    {
        summary["unmeasured_errors"] = Summary.List([.. hasTime ? [] : (string[])["time"], .. hasMesh ? [] : (string[])["mesh"]]);
        if (isShown && Unmeasured(hasTime, hasMesh) is { } sentence)
            summary.Line(sentence);
    }

    /// <summary>Null if both were measured.</summary>
    public static string? Unmeasured(bool hasTime, bool hasMesh) => (hasTime, hasMesh) switch
    {
        (true, true) => null,
        (true, false) =>
            "The error of the mesh was not measured, and is not counted. --mesh-error of solve or train measures it.",
        (false, true) => "The error of the time steps in the results was not measured, and is not counted.",
        _ => "The errors of the time steps and of the mesh in the results were not measured, and are not counted.",
    };

    /// <summary>Repeats a model's warnings, and says which errors it does not know.</summary>
    public static void AddCaveats(Invocation run, Summary summary, ModelFile file)
    {
        foreach (string warning in file.Warnings)
            run.Log.LogWarning("{Warning}", warning);
        AddUnmeasured(summary, file.Model.TimeErrors is not null, file.Model.MeshErrors is not null);
    }

    private static JsonObject WithErrors(JsonObject entry, ErrorParts errors)
    {
        (entry["error"], entry["time_error"], entry["mesh_error"]) = (errors.Reduction, errors.Time, errors.Mesh);
        entry["total_error"] = errors.Total;
        return entry;
    }
}

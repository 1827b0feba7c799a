using System.Text.Json.Nodes;
using RomPetsc.Cases;
using RomPetsc.Reduced;
using static System.FormattableString;

namespace RomPetsc.Cli.Commands;

internal sealed class InfoCommand() : ToolCommand(
    "info",
    "Show what a model covers and how accurate it was measured to be.",
    "rompetsc info model/model.rom",
    SharedOptions.Model)
{
    public override ExitStatus Run(Invocation run)
    {
        using var file = new ModelFile(run.Required(SharedOptions.Model));
        ReducedModel model = file.Model;
        CaseDefinition definition = model.Case;
        var parameters = definition.Parameters
            .Select((parameter, index) => (parameter.Name, parameter.Value, parameter.LogScale, Range: model.TrainedRange(index)))
            .ToList();
        var summary = new Summary(run)
        {
            ["format_version"] = file.Version,
            ["trained_by"] = file.Record.Release,
            ["case"] = definition.Source.Path,
            ["mesh_sha256"] = file.Record.MeshSha256,
            ["dimension"] = model.Dimension,
            ["steps"] = definition.Times.Length - 1,
            ["end"] = definition.Times[^1],
            ["parameters"] = new JsonObject(parameters.Select(each => KeyValuePair.Create(each.Name, (JsonNode?)new JsonObject
            {
                ["value"] = each.Value,
                ["range"] = Summary.List([each.Range.Low, each.Range.High]),
                ["scale"] = each.LogScale ? "log" : "linear",
            }))),
            ["probes"] = Summary.List(definition.Probes.Select(probe => probe.Name)),
            ["lines"] = Summary.List(definition.Lines.Select(line => line.Name)),
            ["quantities"] = Summary.List(definition.Quantities.Select(quantity => quantity.Name)),
        };
        summary.Input("model", file.Path, file.Digest);
        summary.Line(Invariant($"A model of {definition.Source.Path}: {model.Dimension}D, ")
            + Invariant($"{definition.Times.Length - 1} reported times to {definition.Times[^1]:G4} s ")
            + Invariant($"(format {file.Version})."));
        ModelSummary.Add(summary, definition, model.Tolerance, file.Record, model.MeshErrors);
        summary["model_warnings"] = Summary.List(file.Warnings);
        foreach (string warning in file.Warnings)
            summary.Line(warning);
        summary.Line(parameters.Count > 0 ? "Parameters:" : "It has no parameters.");
        summary.Table(parameters.Select(each => (string[])
        [
            each.Name, Invariant($"{each.Value:G6}"),
            Invariant($"from {each.Range.Low:G6} to {each.Range.High:G6}{(each.LogScale ? ", log scale" : "")}"),
        ]));
        summary.Line($"Probes: {string.Join(", ", definition.Probes.Select(probe => probe.Name).DefaultIfEmpty("none"))}");
        if (definition.Lines.Count > 0)
            summary.Line($"Lines: {string.Join(", ", definition.Lines.Select(line => line.Name))}");
        summary.Line(
            $"Quantities: {string.Join(", ", definition.Quantities.Select(quantity => quantity.Name).DefaultIfEmpty("none"))}");
        summary.Print();
        return ExitStatus.Done;
    }
}

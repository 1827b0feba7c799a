using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[quantities.NAME]</c>.</summary>
internal static class QuantitySection
{
    public static QuantityOfInterest Read(
        TomlEntry entry, string[] probes, IEnumerable<Parameter> parameters, double end, ValueReader reader)
    {
        if (parameters.Select(parameter => parameter.Name).Concat(ParameterSection.ResultColumns).Contains(entry.Name))
        {
            reader.Findings.Error(
                entry.Origin, $"{entry.Key} would share its column of results with another.", "Give it a name of its own.");
        }
        Section section = reader.Open(entry);
        TomlEntry? field = section.Required("field", "what to watch, such as \"T\", \"p\" or \"effective_stress_max\"");
        Outflow? outflow = Outflow.All.FirstOrDefault(
            each => each.Name.Equals((field?.Value as string)?.Trim(), StringComparison.OrdinalIgnoreCase));
        var (output, formula) = outflow is null ? ReadField(field, parameters, reader) : (OutputFormula.Output, null);
        TomlEntry? groupKey = section.Optional("group");
        TomlEntry? probeKey = section.Required("probe", "a probe's name, or else a group", unless: groupKey is not null);
        bool lowest = reader.Choice(section.Optional("peak"), "max", "min") == 1;
        TomlEntry? overKey = section.Optional("over");
        var (from, until) = ReadPeriod(section, end, reader);
        section.Finish();
        reader.RefuseBoth(probeKey, groupKey, "Keep one, or make two quantities.");

        if (outflow is not null && probeKey is not null)
            reader.Findings.Error(probeKey.Origin, $"{outflow.Name} cannot be read at a probe.", "Give a boundary's group.");
        if (overKey is not null && (outflow is not null || probeKey is not null))
        {
            string what = outflow is null ? "a probe is one point" : $"{outflow.Name} is a sum over its group already";
            reader.Findings.Error(overKey.Origin, $"{overKey.Key} has no meaning here, since {what}.", "Remove it.");
        }
        int? probe = null;
        if (reader.Name(probeKey) is { } name && (probe = Spelling.IndexOf(name, probes)) < 0)
        {
            reader.Findings.Error(
                probeKey!.Origin, $"There is no probe named {probeKey.Description}.", Spelling.Suggest(name, probes));
        }
        return new QuantityOfInterest(entry.Name, output, lowest, probe, reader.Name(groupKey), entry.Origin)
        {
            Outflow = outflow,
            Formula = formula,
            Over = reader.Choice(overKey, "mean", "integral") is { } over ? new(isMean: over == 0) : null,
            From = from,
            Until = until,
        };
    }

    private static (Formula? From, Formula? Until) ReadPeriod(Section section, double end, ValueReader reader)
    {
        TomlEntry? fromKey = section.Optional("from"), untilKey = section.Optional("until");
        var (from, until) = (reader.Time(fromKey, Interval.NotNegative), reader.Time(untilKey, Interval.NotNegative));
        if (end > 0 && from?.Value > end * (1 + Breakpoint.Rounding))
            reader.Refuse(fromKey!, $"no later than the end of the run, {Wording.Of(end, "s")}");
        if (until?.Value < from?.Value)
            reader.Refuse(untilKey!, $"no earlier than from, {Wording.Of(from.Value.Value, "s")}");
        return (from?.Formula, until?.Formula);
    }

    /// <summary>An output's name alone always means that output. Anything else is a formula.</summary>
    private static (int Output, OutputFormula? Formula) ReadField(
        TomlEntry? entry, IEnumerable<Parameter> parameters, ValueReader reader)
    {
        string text = (entry?.Value as string)?.Trim() ?? "";
        int named = text.ToLowerInvariant() switch
        {
            "temperature" => PointOutputs.Temperature,
            "pressure" => PointOutputs.Pressure,
            _ => ValueReader.IndexOfChoice(text, PointOutputs.Names),
        };

        // Hyphens may stand for underscores in a name, but one in front is a sign.
        if (named >= 0 && !text.StartsWith('-'))
            return (named, null);
        if (text.Length == 0 || (FormulaParser.IsName(text) && Spelling.IndexOf(text, OutputFormula.Names) < 0))
            return (reader.Choice(entry, PointOutputs.Names) ?? 0, null);
        Formula formula =
            reader.ReadFormula(entry, Dependence.Parameters | Dependence.Position | Dependence.Time, OutputFormula.Names);
        Parameter[] declared = [.. parameters];
        foreach (string name in formula.ParametersUsed.Select(index => declared[index].Name).Intersect(OutputFormula.Names))
        {
            reader.Findings.Warn(
                entry!.Origin, $"In {entry.Key}, '{name}' is the parameter, not the output.", "Rename it to read the output.");
        }
        if (formula is Expression expression && expression.Dependence.HasFlag(Dependence.Variables))
            return (OutputFormula.Output, new(expression));
        if (formula != Formula.Unreadable)
            reader.Refuse(entry!, "an output or a formula of outputs, such as \"total_stress_yy + p\"");
        return default;
    }
}

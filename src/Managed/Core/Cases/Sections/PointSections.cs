using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>
/// Reads what is put in or read out at a place: <c>[sources.NAME]</c>, <c>[probes]</c> and <c>[quantities.NAME]</c>.
/// </summary>
internal static class PointSections
{
    public static PointSource ReadSource(TomlEntry entry, ValueReader reader, LoadReader loads)
    {
        Section section = reader.Open(entry);
        var position = reader.Point(section.Required("position", "[x, y] or [x, y, z], in m"));
        Formula? water = loads.Read(section.Optional(CaseProperties.PointWater.Key), isRate: true);
        string heatKey = CaseProperties.PointHeat.Key;
        Formula? heat = loads.Read(
            section.Required(heatKey, "the power in W, or else water in kg/s", unless: water is not null), isRate: true);
        section.Finish();
        return new PointSource(entry.Name, position ?? default, heat, water, entry.Origin);
    }

    public static Probe ReadProbe(TomlEntry entry, ValueReader reader)
    {
        // Gravity added at the end of a file lands here, and has the shape of a probe.
        if (Section.Misplaced(entry.Name) is { } fix)
            reader.Findings.Error(entry.Origin, "gravity stands under [probes].", fix);
        TomlEntry? position = entry, material = null;
        if (entry.Value is TomlTable)
        {
            Section section = reader.Open(entry);
            position = section.Required("position", "[x, y] or [x, y, z], in m");
            material = section.Optional("material");
            section.Finish();
        }
        return new Probe(entry.Name, reader.Point(position) ?? new(double.NaN, 0, 0), entry.Origin, reader.Name(material));
    }

    public static QuantityOfInterest ReadQuantity(
        TomlEntry entry, string[] probes, IEnumerable<Parameter> parameters, ValueReader reader)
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
        section.Finish();
        reader.RefuseBoth(probeKey, groupKey, "Keep one, or make two quantities.");

        if (outflow is not null && probeKey is not null)
            reader.Findings.Error(probeKey.Origin, $"{outflow.Name} cannot be read at a probe.", "Give a boundary's group.");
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
        };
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

using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[parameters]</c>. One that cannot be read keeps its name, with the value NaN.</summary>
internal static class ParameterSection
{
    /// <summary>Results put these columns beside those of the parameters and the quantities.</summary>
    public static IReadOnlyList<string> ResultColumns { get; } = ["sample", "status", "estimated_error"];

    public static List<Parameter> Read(Section section, ValueReader reader)
    {
        List<TomlEntry> entries = section.Named(CaseLimits.Parameters);
        var uniform = new Distribution(DistributionKind.Uniform);
        List<Parameter> unread =
            entries.ConvertAll(
                entry => new Parameter(entry.Name, double.NaN, double.NaN, double.NaN, false, uniform, entry.Origin));
        reader.Declare(unread);
        return [.. entries.Select((entry, i) => ReadOne(entry, unread[i], reader))];
    }

    private static Parameter ReadOne(TomlEntry entry, Parameter unread, ValueReader reader)
    {
        CheckName(entry, reader.Findings);
        if (entry.Value is TomlEntry[])
        {
            reader.Refuse(
                entry, "a number or a table", Section.Misplaced(entry.Name) ?? "For a range, write { range = [low, high] }.");
            return unread;
        }
        if (entry.Value is not TomlTable)
            return reader.Number(entry) is { } only ? unread with { Value = only, Low = only, High = only } : unread;

        int errorsBefore = reader.Findings.Errors.Count;
        Section section = reader.Open(entry);
        TomlEntry? rangeKey = section.Optional("range");
        TomlEntry? valueKey = section.Required("value", "a number, or else a range", unless: rangeKey is not null);
        double? value = reader.Number(valueKey);
        double[]? range = reader.List(rangeKey, 2, 2, "[low, high]") is { } ends ? ReadRange(rangeKey!, ends, reader) : null;
        bool logScale = reader.Choice(section.Optional("scale"), "linear", "log", "logarithmic") > 0;
        Distribution distribution = ReadDistribution(section, logScale, rangeKey is not null, reader);
        section.Finish(key => key.ToLowerInvariant() is "min" or "max" or "low" or "high" ? "Write range = [low, high]." : null);
        if (reader.Findings.Errors.Count > errorsBefore)
            return unread;

        var (low, high) = range is null ? (value!.Value, value.Value) : (range[0], range[1]);
        bool logarithmic = logScale || distribution.Kind is DistributionKind.LogUniform or DistributionKind.LogNormal;
        if (logarithmic && !(low > 0 && double.IsFinite(high / low)))
        {
            reader.Findings.Error(
                (rangeKey ?? entry).Origin,
                $"{entry.Key} is logarithmic, but reaches {Wording.Of(low)}.",
                "Keep it above zero; a formula can change the sign.");
            return unread;
        }
        var parameter = unread with { Low = low, High = high, LogScale = logScale, Distribution = distribution };
        if (value < low || value > high)
        {
            reader.Refuse(
                valueKey!, $"within its range, {Wording.Of(low)} to {Wording.Of(high)}", "Change the value or widen the range.");
            return unread;
        }
        WarnOfDistantCentre(parameter, reader.Findings);
        return parameter with { Value = value ?? parameter.At(0.5) };
    }

    private static void CheckName(TomlEntry entry, Findings findings)
    {
        string name = TextFile.Excerpt(entry.Name);
        if (!FormulaParser.IsName(entry.Name))
        {
            findings.Error(
                entry.Origin,
                $"Formulas cannot name a parameter '{name}'.",
                "Use letters, digits and _, and start with a letter.");
        }
        else if (FormulaParser.IsReserved(entry.Name))
        {
            findings.Error(
                entry.Origin, $"A parameter cannot be named '{name}': formulas already use that name.", $"Try '{name}_0'.");
        }
        else if (ResultColumns.Contains(name, StringComparer.OrdinalIgnoreCase))
        {
            findings.Error(
                entry.Origin, $"A parameter cannot be named '{name}': results have such a column.", $"Try '{name}_0'.");
        }
    }

    private static double[]? ReadRange(TomlEntry key, TomlEntry[] ends, ValueReader reader)
    {
        double? first = reader.Number(ends[0]), second = reader.Number(ends[1]);
        if (first is not { } low || second is not { } high)
            return null;
        if (low > high)
            reader.Findings.Error(key.Origin, $"{key.Key} runs backwards.", $"Write [{Wording.Of(high)}, {Wording.Of(low)}].");
        else if (!double.IsFinite(high - low))
            reader.Findings.Error(key.Origin, $"{key.Key} is too wide to compute with.", "Narrow it.");
        return [low, high];
    }

    private static Distribution ReadDistribution(Section section, bool logScale, bool hasRange, ValueReader reader)
    {
        TomlEntry? key = section.Optional("distribution");
        var named = (DistributionKind?)reader.Choice(key, "uniform", "log-uniform", "normal", "log-normal");
        DistributionKind kind = named ?? (logScale ? DistributionKind.LogUniform : DistributionKind.Uniform);
        if (named is not null && !hasRange)
        {
            reader.Findings.Error(
                key!.Origin, $"{section.Key} has a distribution but no range.", "Add range = [low, high] to bound it.");
        }

        double mean = Shape("mean", DistributionKind.Normal, Interval.Any, "the centre of the normal distribution");
        double deviation =
            Shape("standard_deviation", DistributionKind.Normal, Interval.Positive, "that of the normal distribution");
        double median =
            Shape("median", DistributionKind.LogNormal, Interval.Positive, "the centre of the log-normal distribution");
        double logDeviation = Shape("log_standard_deviation", DistributionKind.LogNormal, Interval.Positive, "that of ln(value)");
        return kind == DistributionKind.LogNormal ? new(kind, Math.Log(median), logDeviation) : new(kind, mean, deviation);

        double Shape(string name, DistributionKind owner, Interval valid, string help)
        {
            if (kind == owner)
                return reader.Number(section.Required(name, help), valid) ?? 0;
            if (section.Optional(name) is { } stray && (key is null || named is not null))
            {
                string ownerName = owner == DistributionKind.Normal ? "normal" : "log-normal";
                reader.Findings.Error(
                    stray.Origin, $"{stray.Key} belongs to distribution = \"{ownerName}\".", "Choose that, or remove the key.");
            }
            return 0;
        }
    }

    private static void WarnOfDistantCentre(Parameter parameter, Findings findings)
    {
        var (kind, mean, _) = parameter.Distribution;
        double centre = kind == DistributionKind.LogNormal ? Math.Exp(mean) : mean;
        double slack = 1e-12 * Math.Abs(centre);
        if (kind is DistributionKind.Normal or DistributionKind.LogNormal
            && (centre + slack < parameter.Low || centre - slack > parameter.High))
        {
            findings.Warn(
                parameter.Origin,
                $"The distribution of {parameter.Name} is centred on {Wording.Of(centre)}, outside its range.",
                "Only the tail within the range is sampled; check the units.");
        }
    }
}

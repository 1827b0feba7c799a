using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads the keys that say where and when a material or a boundary acts.</summary>
internal static class StageKeys
{
    /// <summary>By default the table's own name.</summary>
    public static string[] ReadGroups(Section section, string name, ValueReader reader)
    {
        TomlEntry? entry = section.Optional("groups");
        TomlEntry[] items = entry is { Value: not TomlEntry[] }
            ? [entry]
            : reader.List(entry, 1, CaseLimits.Entries, "a list of the mesh's groups, such as [\"core\", \"ring\"]") ?? [];
        return [.. items.Select(reader.Name).OfType<string>().DefaultIfEmpty(name)];
    }

    public static Period ReadPeriod(Section section, ValueReader reader)
    {
        TomlEntry? from = section.Optional("from"), until = section.Optional("until");
        var (start, movingStart) = ReadBound(from, reader);
        var (end, movingEnd) = ReadBound(until, reader);
        var period = new Period(start ?? Period.Always.From, end ?? Period.Always.Until)
        {
            MovingFrom = movingStart,
            MovingUntil = movingEnd,
        };
        if (period.Until <= period.From)
            reader.Refuse(until!, $"later than from, {Wording.Of(period.From, "s")}");
        return period;
    }

    /// <summary>The material with its groups, its period and its support.</summary>
    public static MaterialDefinition AddTo(MaterialDefinition material, Section section, ValueReader reader, LoadReader loads)
    {
        string[] groups = ReadGroups(section, material.Group, reader);
        Period period = ReadPeriod(section, reader);
        TomlEntry? support = section.Optional(CaseProperties.Support.Key);
        if (support is not null && section.Optional("until") is null)
            reader.Findings.Error(support.Origin, $"{support.Key} needs 'until'.", "Say when the material is dug out.");
        return material with
        {
            Groups = groups,
            Period = period,
            HeatSource = material.HeatSource is { } source ? WindowedLoad.Of(source, period) : null,
            Support = ReadSupport(support, period, reader, loads),
        };
    }

    private static (double? Time, MovingTime? Moving) ReadBound(TomlEntry? entry, ValueReader reader) =>
        reader.Time(entry, Interval.NotNegative) is var (time, formula)
            ? (time, formula is ConstantFormula ? null : new(entry!.Key, formula))
            : (null, null);

    private static Formula? ReadSupport(TomlEntry? entry, Period period, ValueReader reader, LoadReader loads)
    {
        // A support's table ends when its forces are released, long before the run does.
        Formula? support = loads.Read(entry, neededUntil: double.NegativeInfinity);
        if (support is null or ConstantFormula { Value: 0 })
            return null;
        if (support.Dependence.HasFlag(Dependence.Position))
        {
            reader.Findings.Error(
                entry!.Origin, $"{entry.Key} cannot depend on the place.", "Dig each part as a material of its own.");
        }
        return WindowedLoad.Of(support, period.After);
    }
}

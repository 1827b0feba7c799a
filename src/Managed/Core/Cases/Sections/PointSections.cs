using RomPetsc.Input;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads what is put in or read out at a point: <c>[sources.NAME]</c> and <c>[probes]</c>.</summary>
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
}

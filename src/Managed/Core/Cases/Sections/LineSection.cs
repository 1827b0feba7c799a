using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[lines.NAME]</c>.</summary>
internal static class LineSection
{
    private const int UsualPoints = 50;

    public static ProbeLine Read(TomlEntry entry, ValueReader reader)
    {
        Section section = reader.Open(entry);
        Point3? from = reader.Point(section.Required("from", "where the line begins, [x, y] or [x, y, z], in m"));
        Point3? to = reader.Point(section.Required("to", "where the line ends, [x, y] or [x, y, z], in m"));
        int count = reader.Integer(section.Optional("points"), 2, CaseLimits.Entries) ?? UsualPoints;
        string? material = reader.Name(section.Optional("material"));
        section.Finish();
        if (from is not null && from == to)
            reader.Findings.Error(entry.Origin, $"{entry.Key} ends where it begins.", "For one point, use a probe.");
        return new(entry.Name, from ?? default, to ?? default, count, entry.Origin, material);
    }

    /// <summary>The same lines, after an error if together they have too many points.</summary>
    public static List<ProbeLine> Limited(List<ProbeLine> lines, Findings findings)
    {
        if (lines.Sum(line => line.Count) is > CaseLimits.Entries and int count)
            findings.Error(lines[^1].Origin, $"The lines have {count} points in all.", $"The limit is {CaseLimits.Entries}.");
        return lines;
    }
}

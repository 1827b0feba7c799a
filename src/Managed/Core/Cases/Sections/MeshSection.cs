using RomPetsc.Input;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[mesh]</c>.</summary>
internal static class MeshSection
{
    // All of them are open at once, and a process may commonly have 1,024 open files.
    private const int MostBoundaries = 500;

    public static MeshSettings Read(Section section, string casePath, ValueReader reader)
    {
        TomlEntry? file = section.Required("file", "the path of a Gmsh, VTU or MED mesh, from this file's folder");
        TomlEntry[] boundaries =
            reader.List(section.Optional("boundaries"), 0, MostBoundaries, "a list of files, such as [\"top.vtu\"]") ?? [];
        var mesh = new MeshSettings(
            CaseReader.Beside(casePath, reader.Path(file) ?? ""),
            reader.Integer(section.Optional("order"), 2, 3) ?? 2,
            reader.Flag(section.Optional("axisymmetric")) ?? false,
            file?.Origin ?? section.Origin)
        {
            Boundaries = [.. boundaries.Select(entry => CaseReader.Beside(casePath, reader.Path(entry) ?? ""))],
            Refine = reader.Integer(section.Optional("refine"), 0, 12) ?? 0,
            Move = ReadMove(reader.Open(section.Optional("move")), reader),
        };
        section.Finish();
        return mesh;
    }

    private static MeshMove? ReadMove(Section section, ValueReader reader)
    {
        Formula?[] axes = [.. MeshMove.Keys.Select(section.Optional).Select(
            entry => entry is null ? null : reader.ReadFormula(entry, Dependence.Parameters | Dependence.Position))];
        section.Finish();
        return axes.Any(axis => axis is not null) ? new MeshMove(axes, section.Origin) : null;
    }
}

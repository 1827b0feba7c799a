using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads one property of a material, in any of the forms that its declaration allows.</summary>
internal static class PropertyReader
{
    public const string MeshData = "mesh_data";
    private const string Along = "along", Across = "across";
    private const Dependence OfPlace = Dependence.Parameters | Dependence.Position;

    /// <summary>One formula; two, along and across the bedding; or three, for the axes.</summary>
    public static Formula[] Read(TomlEntry? entry, Property property, ValueReader reader)
    {
        if (property.MayBeBedded && entry?.Value is TomlTable table && !table.Entries.ContainsKey(MeshData))
        {
            Section section = reader.Open(entry);
            Formula[] both =
            [
                One(section.Required(Along, "the value along the bedding")),
                One(section.Required(Across, "the value across the bedding")),
            ];
            section.Optional(MeshData);
            section.Finish();
            return both;
        }
        if (property.Shape == PropertyShape.Scalar)
            return [One(entry)];
        if (property.Shape == PropertyShape.PerAxis && entry?.Value is not TomlEntry[])
        {
            Formula all = One(entry);
            return [all, all, all];
        }

        // A direction may point out of the plane of a 2D mesh: whether it can is checked with its values.
        bool isDirection = property.Shape == PropertyShape.Direction;
        TomlEntry[]? items = isDirection && entry?.Value is TomlEntry[] { Length: 3 } three ? three : reader.PerAxis(entry);
        if (items is null)
            return [Formula.Unreadable, Formula.Unreadable, Formula.Unreadable];
        Formula[] formulas = Array.ConvertAll(items, One);
        return formulas.Length == 3 ? formulas : [.. formulas, isDirection ? Formula.Constant(0) : formulas[0]];

        Formula One(TomlEntry? item) => item?.Value is not TomlTable given
            ? ReadFormula(item, property, reader)
            : given.Entries.ContainsKey(MeshData) ? ReadMeshData(item, reader) : RefuseTable(item, reader);
    }

    private static Formula ReadFormula(TomlEntry? entry, Property property, ValueReader reader)
    {
        Formula formula = reader.ReadFormula(entry, OfPlace, property.MayReadState ? StateVariable.Names : null);
        if (property.OnlyVariable is not { } only
            || (formula as Expression)?.VariablesUsed.Except([only]).ToArray() is not [var other, ..])
        {
            return formula;
        }
        reader.Findings.Error(
            entry!.Origin, $"{entry.Key} cannot depend on {StateVariable.Names[other]}.",
            $"Of the state, it may read only {StateVariable.Names[only]}.");
        return Formula.Unreadable;
    }

    private static Formula ReadMeshData(TomlEntry entry, ValueReader reader)
    {
        Section section = reader.Open(entry);
        string? name = reader.Name(section.Optional(MeshData));
        Formula scale = section.Optional("scale") is { } given ? reader.ReadFormula(given, OfPlace) : Formula.Constant(1);
        section.Finish();
        if (name is null || scale == Formula.Unreadable)
            return Formula.Unreadable;
        if (!reader.MeshData.Contains(name))
            reader.MeshData.Add(name);
        return new MeshDataFormula(name, reader.MeshData.IndexOf(name), scale, entry.Origin);
    }

    private static Formula RefuseTable(TomlEntry entry, ValueReader reader)
    {
        reader.Refuse(
            entry, "a number, a formula in quotes or { mesh_data = \"NAME\" }",
            ((TomlTable)entry.Value!).Entries.ContainsKey(Along)
                ? "Only permeability, thermal_conductivity and thermal_expansion can be given along and across the bedding."
                : "Only loads can be tables against time.");
        return Formula.Unreadable;
    }
}

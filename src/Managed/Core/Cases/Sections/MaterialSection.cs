using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Rock;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[materials.GROUP]</c>, with the keys that the rock and its law declare.</summary>
internal static class MaterialSection
{
    public static MaterialDefinition Read(TomlEntry entry, ValueReader reader, LoadReader loads)
    {
        Section section = reader.Open(entry);
        TomlEntry? lawKey = section.Optional("law");
        int? chosen = reader.Choice(lawKey, [.. RockLaw.All.Select(law => law.Name)]);
        RockLaw law = RockLaw.All[chosen ?? 0];
        bool lawUnknown = lawKey is not null && chosen is null;
        if (lawUnknown)
        {
            foreach (Property property in RockLaw.All.SelectMany(other => other.Properties).Distinct())
                section.Optional(property.Key);
        }

        bool dry = reader.Flag(section.Optional("dry")) ?? false;
        Dictionary<string, Formula[]> properties = [];
        foreach (Property property in lawUnknown ? RockProperties.All : law.Properties.Concat(RockProperties.All))
        {
            bool unused = dry && RockProperties.Hydraulic.Contains(property);
            TomlEntry? value = section.Required(property.Key, Wording.Help(property), unless: property.Optional || unused);
            if (unused)
                properties[property.Key] = Zero(value, property.Shape, reader);
            else if (value is not null || !property.Optional)
                properties[property.Key] = ReadShaped(value, property.Shape, reader);
        }
        Formula? heatSource = loads.Read(section.Optional(CaseProperties.HeatSource.Key));
        bool upwind = reader.Flag(section.Optional("upwind")) ?? false;
        MaterialDefinition material = StageKeys.AddTo(
            new(entry.Name, law, properties, heatSource, entry.Origin) { Upwind = upwind }, section, reader, loads);
        section.Finish(OwnerOf);
        return material;
    }

    /// <summary>A hydraulic property of a dry material, whatever the case gives.</summary>
    private static Formula[] Zero(TomlEntry? given, PropertyShape shape, ValueReader reader)
    {
        if (given is { Value: not 0.0 })
            reader.Findings.Warn(given.Origin, $"{given.Key} is ignored in a dry material.", "Remove it, or dry = true.");
        return [.. Enumerable.Repeat(Formula.Constant(0), shape == PropertyShape.Scalar ? 1 : 3)];
    }

    private static Formula[] ReadShaped(TomlEntry? entry, PropertyShape shape, ValueReader reader)
    {
        if (shape == PropertyShape.Scalar)
            return [Read(entry)];
        if (shape == PropertyShape.PerAxis && entry?.Value is not TomlEntry[])
        {
            Formula all = Read(entry);
            return [all, all, all];
        }

        // A direction may point out of the plane of a 2D mesh: whether it can is for the law to say.
        TomlEntry[]? items = shape == PropertyShape.Direction && entry?.Value is TomlEntry[] { Length: 3 } three
            ? three
            : reader.PerAxis(entry);
        if (items is null)
            return [Formula.Unreadable, Formula.Unreadable, Formula.Unreadable];
        Formula[] formulas = Array.ConvertAll(items, Read);
        return formulas.Length == 3
            ? formulas
            : [.. formulas, shape == PropertyShape.Direction ? Formula.Constant(0) : formulas[0]];

        Formula Read(TomlEntry? item) => reader.ReadFormula(item, Dependence.Parameters);
    }

    private static string? OwnerOf(string key) =>
        RockLaw.All.Where(law => law.Properties.Any(property => property.Key.Equals(key, StringComparison.OrdinalIgnoreCase)))
            .Select(law => $"It belongs to law = \"{law.Name}\".")
            .FirstOrDefault();
}

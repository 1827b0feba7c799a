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
        foreach (Property property in lawUnknown ? RockProperties.All : law.AllProperties)
        {
            bool unused = dry && RockProperties.Hydraulic.Contains(property);
            TomlEntry? value = section.Required(property.Key, Wording.Help(property), unless: property.Optional || unused);
            if (unused)
                properties[property.Key] = Zero(value, property.Shape, reader);
            else if (value is not null || !property.Optional)
                properties[property.Key] = PropertyReader.Read(value, property, reader);
        }
        CheckBedding(entry, law, properties, reader.Findings);
        bool hasNoPores = new MaterialDefinition(entry.Name, law, properties, null, entry.Origin).IsDry;
        List<Property> unsaturated = UnsaturatedKeys.Read(section, properties, hasNoPores, reader);
        Formula? heatSource = loads.Read(section.Optional(CaseProperties.HeatSource.Key), isRate: true);
        bool upwind = reader.Flag(section.Optional("upwind")) ?? false;
        MaterialDefinition material = StageKeys.AddTo(
            new(entry.Name, law, properties, heatSource, entry.Origin) { Upwind = upwind, UnsaturatedKeys = unsaturated },
            section, reader, loads);
        material = InitialSection.AddTo(material, reader.Open(section.Optional("initial")), reader);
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

    /// <summary>Values along and across the bedding need its direction, and a direction that nothing uses is a slip.</summary>
    private static void CheckBedding(TomlEntry entry, RockLaw law, Dictionary<string, Formula[]> properties, Findings findings)
    {
        string normal = RockProperties.BeddingNormal.Key;
        string? bedded = properties.Keys.FirstOrDefault(key => properties[key].Length == 2);
        if (!properties.TryGetValue(normal, out Formula[]? direction))
        {
            if (bedded is not null)
            {
                findings.Error(
                    entry.Origin, $"{entry.Key}.{bedded} is given along and across the bedding, but there is no {normal}.",
                    $"Add the direction across the beds, such as {normal} = [0, 1].");
            }
        }
        else if (bedded is null && !law.Properties.Any(property => property.Key == normal))
        {
            findings.Warn(
                direction[0].Origin, $"Nothing depends on {entry.Key}.{normal}.",
                "Give a property as { along = ..., across = ... }, or set law = \"transversely_isotropic\".");
        }
    }

    private static string? OwnerOf(string key) =>
        RockLaw.All.Where(law => law.Properties.Any(property => property.Key.Equals(key, StringComparison.OrdinalIgnoreCase)))
            .Select(law => $"It belongs to law = \"{law.Name}\".")
            .FirstOrDefault();
}

using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Unsaturated;
using static RomPetsc.Physics.Unsaturated.UnsaturatedProperties;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads a material's <c>retention</c>, and the keys that go with it.</summary>
internal static class UnsaturatedKeys
{
    /// <summary>Adds their formulas to the material's properties, and gives their declarations.</summary>
    public static List<Property> Read(Section section, Dictionary<string, Formula[]> properties, bool isDry, ValueReader reader)
    {
        TomlEntry? retention = section.Optional(Retention.Key);
        if (retention is null || isDry)
        {
            foreach (TomlEntry stray in All.Select(property => section.Optional(property.Key)).OfType<TomlEntry>())
            {
                reader.Findings.Error(
                    stray.Origin, $"{stray.Key} is given, but the material {(isDry ? "has no pores" : "stays saturated")}.",
                    isDry ? "Remove it, or give the material pores." : $"Add {Retention.Key}: {Retention.Help}.");
            }
            return [];
        }

        List<Property> declared = [];
        Formula? ownPermeability = null;
        RetentionLaw? law = retention.Value is TomlTable ? ReadLaw(reader.Open(retention)) : null;
        if (retention.Value is not TomlTable)
            Add(Retention, ReadCurve(retention, reader));

        TomlEntry? permeability =
            section.Required(RelativePermeability.Key, RelativePermeability.Help, unless: retention.Value is TomlTable);
        RetentionLaw? named = RetentionLaw.All.FirstOrDefault(
            each => ValueReader.IndexOfChoice(permeability?.Value as string ?? "", [each.Permeability.Name]) == 0);
        if (named is not null && named != law)
            reader.Refuse(permeability!, "a formula", $"That name goes with the retention law \"{named.Name}\".");
        Add(RelativePermeability, permeability is null || named is not null
            ? ownPermeability ?? Formula.Unreadable
            : PropertyReader.Read(permeability, RelativePermeability, reader)[0]);

        int? form = reader.Choice(section.Optional(EffectiveStress.Key), "bishop", "incremental", "net");
        Add(EffectiveStress, Formula.Constant(form ?? (int)PoreStressForm.Bishop));
        Add(LatentHeat, Formula.Constant(reader.Flag(section.Optional(LatentHeat.Key)) == false ? 0 : 1));
        foreach (Property property in (Property[])[VapourDiffusivity, SwellingPressure])
        {
            if (section.Optional(property.Key) is { } entry)
                Add(property, PropertyReader.Read(entry, property, reader)[0]);
        }
        return declared;

        void Add(Property property, Formula formula)
        {
            declared.Add(property);
            properties[property.Key] = [formula];
        }

        RetentionLaw? ReadLaw(Section table)
        {
            string[] names = [.. RetentionLaw.All.Select(each => each.Name)];
            RetentionLaw chosen = RetentionLaw.All[reader.Choice(table.Required("law", $"law = \"{names[0]}\""), names) ?? 0];
            Formula[] values =
            [
                .. chosen.Keys.Select(key => key.Optional && table.Optional(key.Key) is null
                    ? Formula.Constant(0)
                    : reader.ReadRequired(table, key, Dependence.Parameters | Dependence.Position)),
            ];
            table.Finish();
            foreach (var (key, value) in chosen.Keys.Zip(values))
                Add(key with { Key = $"{Retention.Key}.{key.Key}" }, value);
            Add(Retention, Expand(chosen.Saturation, chosen, values, table.Origin));
            ownPermeability = Expand(chosen.Permeability.Formula, chosen, values, table.Origin);
            return chosen;
        }
    }

    private static Formula ReadCurve(TomlEntry entry, ValueReader reader)
    {
        Formula curve = PropertyReader.Read(entry, Retention, reader)[0];
        if (curve == Formula.Unreadable || curve.Dependence.HasFlag(Dependence.Variables))
            return curve;
        reader.Refuse(
            entry, "a formula of suction, or a law", "Write { law = \"van_genuchten\", entry_pressure = ..., n = ... }.");
        return Formula.Unreadable;
    }

    /// <summary>One of a law's formulas, with the case's values in place of its keys.</summary>
    private static Formula Expand(string text, RetentionLaw law, Formula[] values, Origin origin)
    {
        string[] names = [.. StateVariable.Names, .. law.Keys.Select(key => key.Key)];
        var general = (Expression)FormulaParser.Parse(text, [], Dependence.None, variables: names);
        return values.Contains(Formula.Unreadable) ? Formula.Unreadable : general.With(StateVariable.Count, values, origin);
    }
}

using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Physics.Unsaturated;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[initial]</c>, and a material's own <c>initial</c>.</summary>
internal static class InitialSection
{
    private const Dependence Allowed = Dependence.Parameters | Dependence.Position;
    private const string GivenStress = "0, [xx, yy, zz], [xx, yy, zz, xy] in 2D or [xx, yy, zz, xy, yz, xz] in 3D";

    public static InitialState Read(Section section, ValueReader reader, List<MaterialDefinition> materials)
    {
        bool allDry = materials.Count > 0 && materials.TrueForAll(material => material.IsDry);
        var initial = new InitialState(
            reader.ReadRequired(section, FieldProperties.Temperature, Allowed),
            allDry && section.Optional(FieldProperties.Pressure.Key) is null
                ? Formula.Constant(0)
                : reader.ReadRequired(section, FieldProperties.Pressure, Allowed),
            section.Optional(CaseProperties.Stress.Key) is { } entry && !IsEquilibrium(entry)
                ? ReadStress(entry, $"\"equilibrium\", {GivenStress}", reader)
                : StressOfMaterials(materials, reader.Findings),
            section.Origin);
        section.Finish(key => key.Equals(UnsaturatedProperties.Saturation.Key, StringComparison.OrdinalIgnoreCase)
            ? "A saturation belongs to one material: give that initial = { saturation = ... }."
            : null);
        return initial;
    }

    /// <summary>The material with whatever its own table gives.</summary>
    public static MaterialDefinition AddTo(MaterialDefinition material, Section section, ValueReader reader)
    {
        material = material with
        {
            OwnTemperature = Own(FieldProperties.Temperature),
            OwnPressure = Own(FieldProperties.Pressure),
            OwnSaturation = Own(UnsaturatedProperties.Saturation),
            OwnStress = section.Optional(CaseProperties.Stress.Key) is { } entry ? ReadStress(entry, GivenStress, reader) : null,
        };
        TomlEntry? saturation = section.Optional(UnsaturatedProperties.Saturation.Key);
        reader.RefuseBoth(
            section.Optional(FieldProperties.Pressure.Key), saturation, "Keep one: the retention curve gives the other.");
        if (saturation is not null && !material.CanDesaturate)
        {
            reader.Findings.Error(
                saturation.Origin, $"{saturation.Key} is given, but the material has no retention curve.",
                $"Add {UnsaturatedProperties.Retention.Key}: {UnsaturatedProperties.Retention.Help}.");
        }
        section.Finish();
        return material;

        Formula? Own(Property field) => section.Optional(field.Key) is { } value ? reader.ReadFormula(value, Allowed) : null;
    }

    private static bool IsEquilibrium(TomlEntry entry) =>
        entry.Value is string word && word.Trim().Equals("equilibrium", StringComparison.OrdinalIgnoreCase);

    /// <summary>An equilibrium is found for the whole body, so no part of it can have a given stress as well.</summary>
    private static IReadOnlyList<Formula>? StressOfMaterials(List<MaterialDefinition> materials, Findings findings)
    {
        List<MaterialDefinition> first = materials.FindAll(material => material.Period.Contains(0));
        if (first.Find(material => material.OwnStress is not null) is not { } given)
            return null;
        if (first.Find(material => material.OwnStress is null) is { } other)
        {
            findings.Error(
                given.OwnStress![0].Origin,
                $"materials.{given.Group} has an initial stress of its own, but that of materials.{other.Group} "
                    + "is to be found by equilibrium.",
                "Give [initial] a stress, or give one to every material that is there from the start.");
        }
        return InitialState.NoStress;
    }

    private static Formula[] ReadStress(TomlEntry entry, string forms, ValueReader reader)
    {
        var stress = new Formula[Symmetric.Parts.Count];
        Array.Fill(stress, new ConstantFormula(0, entry.Origin));
        switch (entry.Value)
        {
            case 0.0 or "0":
                break;
            case TomlEntry[] { Length: 3 or 4 or 6 } items:
                if (items.Length > 3)
                    reader.AxisLists.Add(new AxisList(entry.Key, items.Length / 2, entry.Origin));
                for (int i = 0; i < items.Length; i++)
                    stress[i] = reader.ReadFormula(items[i], Allowed);
                break;
            case TomlTable:
                ReadComponents(reader.Open(entry), stress, reader);
                break;
            default:
                bool misspelt =
                    forms != GivenStress && entry.Value is string text && Spelling.Nearest(text, ["equilibrium"]) is not null;
                reader.Refuse(entry, forms, misspelt ? "Did you mean 'equilibrium'?" : "Compression is negative.");
                break;
        }
        return stress;
    }

    private static void ReadComponents(Section section, Formula[] stress, ValueReader reader)
    {
        for (int i = 0; i < stress.Length; i++)
        {
            string name = Symmetric.Parts[i];
            TomlEntry? component = section.Required(name, "this normal stress, in Pa, negative in compression", unless: i >= 3);
            if (component is null)
                continue;
            stress[i] = reader.ReadFormula(component, Allowed);
            if (i > 3 && stress[i] is not ConstantFormula { Value: 0 })
                reader.AxisLists.Add(new AxisList(component.Key, 3, component.Origin));
        }
        section.Finish();
    }
}

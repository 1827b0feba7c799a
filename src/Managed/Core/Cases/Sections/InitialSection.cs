using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[initial]</c>.</summary>
internal static class InitialSection
{
    private const Dependence Allowed = Dependence.Parameters | Dependence.Position;
    private const string StressForms =
        "\"equilibrium\", 0, [xx, yy, zz], [xx, yy, zz, xy] in 2D or [xx, yy, zz, xy, yz, xz] in 3D";

    public static InitialState Read(Section section, ValueReader reader, bool allDry)
    {
        var initial = new InitialState(
            reader.ReadRequired(section, FieldProperties.Temperature, Allowed),
            allDry && section.Optional(FieldProperties.Pressure.Key) is null
                ? Formula.Constant(0)
                : reader.ReadRequired(section, FieldProperties.Pressure, Allowed),
            ReadStress(section.Optional(CaseProperties.Stress.Key), reader),
            section.Origin);
        section.Finish();
        return initial;
    }

    private static Formula[]? ReadStress(TomlEntry? entry, ValueReader reader)
    {
        if (entry is null
            || (entry.Value is string word && word.Trim().Equals("equilibrium", StringComparison.OrdinalIgnoreCase)))
            return null;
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
                bool misspelt = entry.Value is string text && Spelling.Nearest(text, ["equilibrium"]) is not null;
                reader.Refuse(entry, StressForms, misspelt ? "Did you mean 'equilibrium'?" : "Compression is negative.");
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

using RomPetsc.Input;
using RomPetsc.Physics;
using static RomPetsc.Cases.CaseProperties;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[water]</c>.</summary>
internal static class WaterSection
{
    /// <summary>For a case of dry materials alone, which needs no such table. No result depends on these.</summary>
    public static WaterDefinition Unused { get; } = new(
        Formula.Constant(1000), Formula.Constant(2.2e9), Formula.Constant(4180), (Formula.Constant(1e-3), Formula.Constant(0)),
        (Formula.Constant(0), Formula.Constant(0), Formula.Constant(0)));

    public static WaterDefinition Read(Section section, ValueReader reader)
    {
        Formula? air = section.Optional(AirPressure.Key) is { } given ? reader.ReadFormula(given, Dependence.Parameters) : null;
        if (section.Optional("law") is { } law)
        {
            reader.Choice(law, "iapws");
            section.Finish(_ => "law = \"iapws\" stands alone, in place of all the other keys but air_pressure.");
            return WaterDefinition.Iapws with { AirPressure = air };
        }
        Formula zero = Formula.Constant(0);
        Formula density = reader.ReadRequired(section, WaterDensity);
        Formula bulkModulus = reader.ReadRequired(section, WaterBulkModulus);
        Formula heatCapacity = reader.ReadRequired(section, WaterHeatCapacity);
        Formula[] viscosity = ValueOrLaw(section, Viscosity, "andrade", [AndradeA, AndradeB], reader);
        Formula[] expansion =
            ValueOrLaw(section, WaterExpansion, "logarithmic", [ExpansionA, ExpansionB, ExpansionOffset], reader);
        section.Finish();
        return new WaterDefinition(
            density,
            bulkModulus,
            heatCapacity,
            viscosity is [var constantViscosity] ? (constantViscosity, zero) : (viscosity[0], viscosity[1]),
            expansion is [var constantExpansion] ? (zero, constantExpansion, zero) : (expansion[0], expansion[1], expansion[2]))
        { AirPressure = air };
    }

    /// <summary>One formula for a constant, or the law's coefficients.</summary>
    private static Formula[] ValueOrLaw(Section water, Property property, string law, Property[] coefficients, ValueReader reader)
    {
        TomlEntry? entry = water.Required(property.Key, Wording.Help(property));
        if (entry?.Value is not TomlTable)
            return [reader.ReadFormula(entry, Dependence.Parameters)];
        Section section = reader.Open(entry);
        reader.Choice(section.Required("law", $"law = \"{law}\""), law);
        Formula[] formulas = Array.ConvertAll(coefficients, coefficient => reader.ReadRequired(section, coefficient));
        section.Finish();
        return formulas;
    }
}

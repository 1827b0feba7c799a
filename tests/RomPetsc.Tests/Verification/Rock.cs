namespace RomPetsc.Tests.Verification;

/// <summary>A rock and its water, with the constants of linear theory worked out apart from the product.</summary>
internal sealed record Rock
{
    public const double Density = 2400, SolidHeatCapacity = 800, Conductivity = 2;
    public const double WaterDensity = 1000, WaterHeatCapacity = 4180, Viscosity = 1e-3;

    /// <summary>The claystone of the Robin conditions' closed forms.</summary>
    public static Rock Claystone { get; } = new()
    {
        E = 6e9,
        Porosity = 0.17,
        Permeability = 3e-20,
        WaterModulus = 2.2e9,
        GrainHeatCapacity = 790,
        ThermalConductivity = 1.7,
    };

    /// <summary>A solid without pores.</summary>
    public static Rock Dry(double modulus, double poisson) =>
        new() { E = modulus, Nu = poisson, Biot = 0, Porosity = 0, Permeability = 0 };

    public double GrainHeatCapacity { get; init; } = SolidHeatCapacity;

    public double ThermalConductivity { get; init; } = Conductivity;

    public double E { get; init; } = 5e9;

    public double Nu { get; init; } = 0.3;

    public double Biot { get; init; } = 0.8;

    public double Porosity { get; init; } = 0.15;

    public double Permeability { get; init; } = 1e-19;

    public double Expansion { get; init; }

    public double WaterExpansion { get; init; }

    public double WaterModulus { get; init; } = 2e9;

    /// <summary>Further lines of the material's table.</summary>
    public string More { get; init; } = "";

    /// <summary>Lines that stand in for the material's own of the same keys.</summary>
    public string Instead { get; init; } = "";

    public bool HasIapwsWater { get; init; }

    public double? AirPressure { get; init; }

    public string WaterViscosity { get; init; } = $"{Viscosity}";

    public double Shear => E / (2 * (1 + Nu));

    public double Bulk => E / (3 * (1 - 2 * Nu));

    public double Lambda => Bulk - 2 * Shear / 3;

    public double Oedometric => Lambda + 2 * Shear;

    public double GrainModulus => Bulk / (1 - Biot);

    /// <summary>At constant strain, in 1/Pa.</summary>
    public double Storage => Porosity / WaterModulus + (Biot - Porosity) / GrainModulus;

    /// <summary>At constant stress along one axis and no strain across it.</summary>
    public double ColumnStorage => Storage + Biot * Biot / Oedometric;

    public double Mobility => Permeability / Viscosity;

    /// <summary>Of grains and water together, in J/(m³ K).</summary>
    public double HeatCapacity =>
        (Density - Porosity * WaterDensity) * GrainHeatCapacity + Porosity * WaterDensity * WaterHeatCapacity;

    public string Tables => "[water]\n" + (HasIapwsWater ? "law = 'iapws'" : WaterKeys)
        + (AirPressure is null ? "" : $"\nair_pressure = {AirPressure}") + Table("all", More);

    private string WaterKeys => $"""
        density = {WaterDensity}
        bulk_modulus = {(double.IsFinite(WaterModulus) ? WaterModulus : "inf")}
        heat_capacity = {WaterHeatCapacity}
        viscosity = {WaterViscosity}
        thermal_expansion = {WaterExpansion}
        """;

    /// <summary>As a material of its own, with further lines.</summary>
    public string Table(string name, string more) => $"\n[materials.{name}]\n"
        + string.Join('\n', $"{Instead}\n{OwnKeys}".Split('\n').DistinctBy(line => line.Split(" = ")[0]).Append(more));

    private string OwnKeys => $"""
        young_modulus = {E}
        poisson_ratio = {Nu}
        biot_coefficient = {Biot}
        thermal_expansion = {Expansion}
        permeability = {Permeability}
        porosity = {Porosity}
        density = {Density}
        solid_heat_capacity = {GrainHeatCapacity}
        thermal_conductivity = {ThermalConductivity}
        """;
}

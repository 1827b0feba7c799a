namespace RomPetsc.Physics.Rock;

/// <summary>What every rock has, whatever law its skeleton follows.</summary>
internal static class RockProperties
{
    public static readonly Property BiotCoefficient =
        new("biot_coefficient", "", Interval.Closed(0, 1), Interval.Any, "share of the pore pressure that loads the rock");

    public static readonly Property ThermalExpansion =
        new("thermal_expansion", "1/K", Interval.Any, Interval.Closed(0, 1e-3), "linear expansion of the solid")
        { MayBeBedded = true };

    public static readonly Property Permeability =
        new("permeability", "m²", Interval.NotNegative, Interval.Closed(0, 1e-10), "intrinsic permeability")
        { Shape = PropertyShape.PerAxis, MayBeBedded = true, MayReadState = true };

    public static readonly Property Porosity =
        new("porosity", "", new(0, 1, IncludesLow: true), Interval.Any, "initial porosity");

    public static readonly Property Density =
        new("density", "kg/m³", Interval.Positive, Interval.Closed(500, 2e4), "density of the saturated rock");

    public static readonly Property SolidHeatCapacity =
        new("solid_heat_capacity", "J/(kg K)", Interval.Positive, Interval.Closed(50, 1e4), "specific heat of the grains")
        { MayReadState = true, OnlyVariable = StateVariable.Temperature };

    public static readonly Property ThermalConductivity =
        new("thermal_conductivity", "W/(m K)", Interval.Positive, Interval.Closed(0.01, 500), "of the rock with its water")
        { Shape = PropertyShape.PerAxis, MayBeBedded = true, MayReadState = true };

    public static readonly Property GrainBulkModulus =
        new("grain_bulk_modulus", "Pa", Interval.PositiveOrInfinite, Interval.Closed(1e6, double.PositiveInfinity),
            "K_s; by default K/(1 − b)")
        { Optional = true };

    public static readonly Property BeddingNormal =
        new("bedding_normal", "", Interval.Any, Interval.Any, "direction across the bedding, of any length")
        { Shape = PropertyShape.Direction, Optional = true };

    /// <summary>A material in which all of these are zero is dry.</summary>
    public static IReadOnlyList<Property> Hydraulic { get; } = [BiotCoefficient, Permeability, Porosity];

    public static IReadOnlyList<Property> All { get; } =
    [
        BiotCoefficient, ThermalExpansion, Permeability, Porosity, Density, SolidHeatCapacity, ThermalConductivity,
        GrainBulkModulus, BeddingNormal,
    ];
}

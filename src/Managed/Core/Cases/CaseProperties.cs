using RomPetsc.Physics;

namespace RomPetsc.Cases;

/// <summary>The keys of the water, the initial stress and the loads. Those of the rock are declared with its physics.</summary>
internal static class CaseProperties
{
    private static readonly Interval Expansions = Interval.Closed(-2e-3, 2e-3);

    public static readonly Property WaterDensity =
        new("density", "kg/m³", Interval.Positive, Interval.Closed(500, 2000), "initial density");
    public static readonly Property WaterBulkModulus =
        new("bulk_modulus", "Pa", Interval.PositiveOrInfinite, Interval.Closed(1e5, double.PositiveInfinity), "bulk modulus");
    public static readonly Property WaterHeatCapacity =
        new("heat_capacity", "J/(kg K)", Interval.Positive, Interval.Closed(500, 1e4), "specific heat");
    public static readonly Property Viscosity =
        new("viscosity", "Pa s", Interval.Positive, Interval.Closed(1e-5, 0.1), "dynamic viscosity");
    public static readonly Property AndradeA =
        new("a", "Pa s", Interval.Positive, Interval.Closed(1e-10, 0.1), "a of a·exp(b/T)");
    public static readonly Property AndradeB = new("b", "K", Interval.Any, Interval.Closed(0, 1e4), "b of a·exp(b/T)");
    public static readonly Property WaterExpansion =
        new("thermal_expansion", "1/K", Interval.Any, Expansions, "linear expansion");
    public static readonly Property ExpansionA = new("a", "1/K", Interval.Any, Expansions, "a of a·ln(T − offset) + b");
    public static readonly Property ExpansionB =
        new("b", "1/K", Interval.Any, Interval.Closed(-0.02, 0.02), "b of a·ln(T − offset) + b");
    public static readonly Property ExpansionOffset =
        new("offset", "K", Interval.Any, Interval.Any, "offset of a·ln(T − offset) + b");

    public static readonly Property AirPressure =
        new("air_pressure", "Pa", Interval.Any, FieldProperties.Pascals, "the pressure from which suction counts");

    public static readonly Property Stress = new("stress", "Pa", Interval.Any, FieldProperties.Pascals, "total stress");
    public static readonly Property Traction = new("traction", "Pa", Interval.Any, FieldProperties.Pascals, "total traction");
    public static readonly Property NormalTraction = Traction with { Key = "normal_traction" };
    public static readonly Property NormalDisplacement = Load("normal_displacement", "m", "outward displacement");
    public static readonly Property WaterFlux = Load("water_flux", "kg/(m² s)", "water that flows in");
    public static readonly Property HeatFlux = Load("heat_flux", "W/m²", "heat that is conducted in");
    public static readonly Property HeatSource = Load("heat_source", "W/m³", "heat released in the rock");
    public static readonly Property Support =
        new("support", "", Interval.Closed(0, 1), Interval.Any, "the share of its last forces that still acts");

    public static readonly Property PointHeat = Load("heat", "W", "heat released at a point");
    public static readonly Property PointWater = Load("water", "kg/s", "water injected at a point");

    public static IReadOnlyList<Property> Displacements { get; } =
        [Load("displacement_x", "m", "along x"), Load("displacement_y", "m", "along y"), Load("displacement_z", "m", "along z")];

    public static IReadOnlyList<Property> Moves { get; } = [.. MeshMove.Keys.Select(key => Load(key, "m", "where a node goes"))];

    private static Property Load(string key, string unit, string help) => new(key, unit, Interval.Any, Interval.Any, help);
}

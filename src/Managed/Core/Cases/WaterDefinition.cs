using RomPetsc.Physics.Rock;

namespace RomPetsc.Cases;

/// <summary>The <c>[water]</c> table. A constant viscosity has b = 0, and a constant expansion a = 0.</summary>
internal sealed record WaterDefinition(
    Formula Density,
    Formula BulkModulus,
    Formula HeatCapacity,
    (Formula A, Formula B) Viscosity,
    (Formula A, Formula B, Formula Offset) Expansion)
{
    public const double RoomTemperature = 293.15;

    /// <summary>In Pa.</summary>
    public const double Atmosphere = Water.Atmosphere;

    /// <summary>The formulas describe it in a room, which is enough for scales and rough checks.</summary>
    public static WaterDefinition Iapws => field ??= OfIapws(Water.ByIapws(RoomTemperature, Water.Atmosphere));

    public bool IsIapws => IapwsInRoom is not null;

    /// <summary>Null stands for the standard atmosphere.</summary>
    public Formula? AirPressure { get; init; }

    /// <summary>Those that the suction and Kelvin's law depend on.</summary>
    public Formula[] OfSuction => AirPressure is null ? [Density] : [Density, AirPressure];

    private Water? IapwsInRoom { get; init; }

    public Water At(ReadOnlySpan<double> parameters) =>
        Liquid(parameters) with { AirPressure = AirPressure?.Evaluate(parameters) ?? Water.Atmosphere };

    private Water Liquid(ReadOnlySpan<double> parameters) => IapwsInRoom ?? new(
        Density.Evaluate(parameters),
        BulkModulus.Evaluate(parameters),
        HeatCapacity.Evaluate(parameters),
        new(Viscosity.A.Evaluate(parameters), Viscosity.B.Evaluate(parameters)),
        new(Expansion.A.Evaluate(parameters), Expansion.B.Evaluate(parameters), Expansion.Offset.Evaluate(parameters)));

    private static WaterDefinition OfIapws(Water water) => new(
        Formula.Constant(water.Density), Formula.Constant(water.BulkModulus), Formula.Constant(water.HeatCapacity),
        (Formula.Constant(water.Viscosity.A), Formula.Constant(0)),
        (Formula.Constant(0), Formula.Constant(water.Expansion.B), Formula.Constant(0)))
    { IapwsInRoom = water };
}

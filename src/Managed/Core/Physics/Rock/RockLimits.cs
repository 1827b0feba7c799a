using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>The range in which the equations of rock and water hold.</summary>
internal static class RockLimits
{
    /// <summary>In K. Where the temperature has changed by less, oscillations are of no account.</summary>
    public const double NotableWarming = 0.1;

    private const double CriticalPressure = 22.064e6, NormalBoilingPoint = 373.15;

    public static readonly Limit Boiling = new(
        "The pore water would boil", Gauge.Temperature, NormalBoilingPoint, IsUpper: true,
        (kelvin, pressure) => $"T reaches {kelvin:G5} K under {pressure:G3} Pa (boiling point {BoilingPoint(pressure):G4} K)",
        "The model knows only liquid water. Check the heat supplied.")
    { BoundAtPressure = BoilingPoint };

    /// <summary>In pores that hold air, boiling water would raise the air's pressure, which the model keeps fixed.</summary>
    public static readonly Limit RisingAirPressure = Boiling with
    {
        Name = "The pressure of the air in the pores would rise",
        Advice = "The model keeps it at water.air_pressure, as if the air could escape. In a closed buffer it cannot, "
            + "and the drying and the stress would differ.",
    };

    /// <summary>The bound lets 273 K pass for 0 °C.</summary>
    public static readonly Limit Freezing = new(
        "The pore water would freeze", Gauge.Temperature, 272.95, IsUpper: false,
        (kelvin, _) => $"T falls to {kelvin:G5} K", "The model knows only liquid water.");

    /// <summary>Below a vacuum even if the case counts its pressures from that of the air.</summary>
    public static readonly Limit Suction = new(
        "The pore water is under suction", Gauge.Pressure, -Water.Atmosphere, IsUpper: false,
        (pressure, _) => $"p falls to {pressure:G4} Pa",
        "The model keeps this rock saturated, but real rock may let air in. For that, give its material a retention curve: "
            + "the key is retention.");

    public static readonly Limit ClosedPores = new(
        "The pores close", Gauge.Porosity, 0, IsUpper: false,
        (porosity, _) => $"the porosity falls to {porosity:G3}", "No rock can do that. Check the loads and the stiffness.");

    public static readonly Limit LargeStrain = new(
        "The strain is not small", Gauge.SquaredStrain, Strain.LargestNorm * Strain.LargestNorm, IsUpper: true,
        (squared, _) => $"the norm of the strain reaches {100 * Math.Sqrt(squared):G3} %",
        "The equations hold for small strains only. Check the loads and the stiffness.");

    public static readonly Limit Advection = new(
        "Advection can make T oscillate", Gauge.SquaredPeclet, 2 * 2, IsUpper: true,
        (squared, _) => $"the cells' Péclet number reaches {Math.Sqrt(squared):G3}",
        "Refine the mesh along the flow until it is below 2, or give the material upwind = true.");

    /// <summary>It is among the limits of a skeleton that can yield.</summary>
    public static readonly Limit Softening = new(
        "The rock softens", Gauge.Softening, 0, IsUpper: true,
        (strain, _) => $"its plastic strain reaches {strain:G3}",
        "Softening is not regularised, so the results depend on the mesh, and a finer one need not settle them.");

    /// <summary>These apply only to water that follows IAPWS.</summary>
    public static IReadOnlyList<Limit> OfIapws { get; } =
    [
        new("The water is too hot for IAPWS", Gauge.Temperature, Iapws.MostKelvin, IsUpper: true,
            (kelvin, _) => $"T reaches {kelvin:G5} K", "Its formulas for the liquid end at 350 °C."),
        new("The pressure is too high for IAPWS", Gauge.Pressure, Iapws.MostPressure, IsUpper: true,
            (pressure, _) => $"p reaches {pressure:G4} Pa", "Its formulas for the liquid end at 100 MPa."),
    ];

    /// <summary>Those that hold whatever fills the pores.</summary>
    public static IReadOnlyList<Limit> OfAllRock { get; } = [ClosedPores, LargeStrain, Advection, .. OfIapws];

    /// <summary>By Antoine's equation, in K. It stays between the normal boiling point and the critical point.</summary>
    public static double BoilingPoint(double pressure)
    {
        double mmHg = Math.Clamp(pressure, Water.Atmosphere, CriticalPressure) * (760 / Water.Atmosphere);
        return Math.Max(NormalBoilingPoint, 28.665 + 1810.94 / (8.14019 - Math.Log10(mmHg)));
    }
}

namespace RomPetsc.Physics;

/// <summary>What can be read at a point, in SI units with tension positive. Tensors are xx, yy, zz, xy, yz, xz.</summary>
internal static class Readings
{
    public const int Displacement = 0;
    public const int Pressure = 3;
    public const int Temperature = 4;
    public const int TotalStress = 5;

    /// <summary>Biot's: σ + b p I.</summary>
    public const int EffectiveStress = 11;

    /// <summary>The most tensile principal value.</summary>
    public const int TotalStressMax = 17;
    public const int EffectiveStressMax = 18;
    public const int Porosity = 19;

    /// <summary>M/ρ, in m/s.</summary>
    public const int DarcyFlux = 20;
    public const int Count = 23;

    private static readonly string[] TensorParts = ["xx", "yy", "zz", "xy", "yz", "xz"];

    public static IReadOnlyList<string> Names { get; } =
    [
        "ux", "uy", "uz", "p", "T",
        .. TensorParts.Select(part => "total_stress_" + part),
        .. TensorParts.Select(part => "effective_stress_" + part),
        "total_stress_max", "effective_stress_max", "porosity", "darcy_flux_x", "darcy_flux_y", "darcy_flux_z",
    ];

    public static string UnitOf(int reading) => reading switch
    {
        < Pressure => "m",
        Temperature => "K",
        < Porosity => "Pa",
        Porosity => "",
        _ => "m/s",
    };

    /// <summary>False for the components that are zero by construction on a 2D mesh.</summary>
    public static bool Exists(int reading, int dimension) =>
        dimension == 3 || reading is not (Displacement + 2 or TotalStress + 4 or TotalStress + 5
            or EffectiveStress + 4 or EffectiveStress + 5 or DarcyFlux + 2);
}

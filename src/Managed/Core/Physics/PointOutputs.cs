namespace RomPetsc.Physics;

/// <summary>What can be read at a point, in SI units with tension positive. Tensors are xx, yy, zz, xy, yz, xz.</summary>
internal static class PointOutputs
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

    public static string UnitOf(int output) => output switch
    {
        < Pressure => "m",
        Temperature => "K",
        < Porosity => "Pa",
        Porosity => "",
        _ => "m/s",
    };

    /// <summary>False for the components that are zero by construction on a 2D mesh.</summary>
    public static bool Exists(int output, int dimension) =>
        dimension == 3 || output is not (Displacement + 2 or TotalStress + 4 or TotalStress + 5
            or EffectiveStress + 4 or EffectiveStress + 5 or DarcyFlux + 2);

    /// <summary>Fills in the two principal stresses from the other outputs of one point.</summary>
    public static void SetPrincipalStresses(Span<double> outputs)
    {
        outputs[TotalStressMax] = LargestEigenvalue(outputs.Slice(TotalStress, 6));
        outputs[EffectiveStressMax] = outputs[TotalStressMax] + (outputs[EffectiveStress] - outputs[TotalStress]);
    }

    private static double LargestEigenvalue(ReadOnlySpan<double> tensor)
    {
        double mean = (tensor[0] + tensor[1] + tensor[2]) / 3, x = tensor[0] - mean, y = tensor[1] - mean, z = tensor[2] - mean;
        double xy = tensor[3], yz = tensor[4], xz = tensor[5];
        if (yz == 0 && xz == 0)
            return mean + Math.Max(z, (x + y) / 2 + Math.Sqrt((x - y) * (x - y) / 4 + xy * xy));

        // The trigonometric root of the deviator's characteristic cubic.
        double radius = Math.Sqrt((x * x + y * y + z * z) / 6 + (xy * xy + yz * yz + xz * xz) / 3);
        double determinant = x * y * z + 2 * xy * yz * xz - x * yz * yz - y * xz * xz - z * xy * xy;
        double cosine = determinant / (2 * radius * radius * radius);
        return double.IsFinite(cosine) ? mean + 2 * radius * Math.Cos(Math.Acos(Math.Clamp(cosine, -1, 1)) / 3) : mean;
    }
}

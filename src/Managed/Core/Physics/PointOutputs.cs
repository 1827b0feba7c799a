using RomPetsc.Physics.Skeletons;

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

    /// <summary>The mean of its principal values.</summary>
    public const int Permeability = 23;

    /// <summary>Since t = 0.</summary>
    public const int VolumetricStrain = 24;

    /// <summary>The outputs that single laws declare follow those of every material. They are zero in other materials.</summary>
    public const int FirstOfLaws = 25;

    private static readonly (string Name, string Unit)[] OfLaws = [.. RockLaw.All.SelectMany(law => law.Outputs).Distinct()];

    public static readonly int Count = FirstOfLaws + OfLaws.Length;

    public static IReadOnlyList<string> Names { get; } =
    [
        "ux", "uy", "uz", "p", "T",
        .. Symmetric.Parts.Select(part => "total_stress_" + part),
        .. Symmetric.Parts.Select(part => "effective_stress_" + part),
        "total_stress_max", "effective_stress_max", "porosity", "darcy_flux_x", "darcy_flux_y", "darcy_flux_z",
        "permeability", "volumetric_strain", .. OfLaws.Select(output => output.Name),
    ];

    /// <summary>Of an output that a law declares.</summary>
    public static int IndexOf(string name) => FirstOfLaws + Array.FindIndex(OfLaws, output => output.Name == name);

    public static string UnitOf(int output) => output switch
    {
        < Pressure => "m",
        Temperature => "K",
        < Porosity => "Pa",
        Porosity or VolumetricStrain => "",
        < Permeability => "m/s",
        Permeability => "m²",
        _ => OfLaws[output - FirstOfLaws].Unit,
    };

    /// <summary>False for the components that are zero by construction on a 2D mesh.</summary>
    public static bool Exists(int output, int dimension) =>
        dimension == 3 || output is not (Displacement + 2 or TotalStress + 4 or TotalStress + 5
            or EffectiveStress + 4 or EffectiveStress + 5 or DarcyFlux + 2);

    /// <summary>One output of the point that starts these rows, in which the principal stresses have not been set.</summary>
    public static double Read(ReadOnlySpan<double> rows, int stride, int output)
    {
        if (output is not (TotalStressMax or EffectiveStressMax))
            return rows[output * stride];
        Span<double> tensor = stackalloc double[6];
        for (int part = 0; part < tensor.Length; part++)
            tensor[part] = rows[((output == TotalStressMax ? TotalStress : EffectiveStress) + part) * stride];
        return LargestEigenvalue(tensor);
    }

    /// <summary>All the outputs of that point.</summary>
    public static void CopyPoint(ReadOnlySpan<double> rows, int stride, Span<double> outputs)
    {
        for (int output = 0; output < outputs.Length; output++)
            outputs[output] = rows[output * stride];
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

using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics;

/// <summary>What can be read at a point, in SI units with tension positive. Tensors are xx, yy, zz, xy, yz, xz.</summary>
internal static class PointOutputs
{
    public const int Displacement = 0;
    public const int Pressure = 3;
    public const int Temperature = 4;
    public const int TotalStress = 5;

    /// <summary>The total stress plus what the pores carry, which in saturated rock is b p.</summary>
    public const int EffectiveStress = 11;

    /// <summary>The most tensile principal value.</summary>
    public const int TotalStressMax = 17;
    public const int EffectiveStressMax = 18;
    public const int Porosity = 19;

    /// <summary>M/ρ of the liquid, in m/s.</summary>
    public const int DarcyFlux = 20;

    /// <summary>The mean of its principal values.</summary>
    public const int Permeability = 23;

    /// <summary>Since t = 0.</summary>
    public const int VolumetricStrain = 24;

    /// <inheritdoc cref="StateVariable.Suction"/>
    public const int Saturation = 25, Suction = 26, RelativeHumidity = 27;

    /// <summary>The outputs that single laws declare follow those of every material. They are zero in other materials.</summary>
    public const int FirstOfLaws = 28;

    private static readonly (string Name, string Unit)[] OfLaws = [.. RockLaw.All.SelectMany(law => law.Outputs).Distinct()];

    public static readonly int Count = FirstOfLaws + OfLaws.Length;

    public static IReadOnlyList<string> Names { get; } =
    [
        "ux", "uy", "uz", "p", "T",
        .. Symmetric.Parts.Select(part => "total_stress_" + part),
        .. Symmetric.Parts.Select(part => "effective_stress_" + part),
        "total_stress_max", "effective_stress_max", "porosity", "darcy_flux_x", "darcy_flux_y", "darcy_flux_z",
        "permeability", "volumetric_strain", "saturation", "suction", "relative_humidity",
        .. OfLaws.Select(output => output.Name),
    ];

    /// <summary>Of an output that a law declares.</summary>
    public static int IndexOf(string name) => FirstOfLaws + Array.FindIndex(OfLaws, output => output.Name == name);

    public static string UnitOf(int output) => output switch
    {
        < Pressure => "m",
        Temperature => "K",
        < Porosity or Suction => "Pa",
        Porosity or VolumetricStrain or Saturation or RelativeHumidity => "",
        < Permeability => "m/s",
        Permeability => "m²",
        _ => output < Count ? OfLaws[output - FirstOfLaws].Unit : "",
    };

    /// <summary>Whether only a material with pores has it.</summary>
    public static bool IsOfPores(int output) =>
        output is Pressure or (>= Porosity and <= Permeability) or (>= Saturation and <= RelativeHumidity);

    /// <summary>Whether it is the saturation, the suction or the relative humidity, which are functions of p.</summary>
    public static bool FollowsPressure(int output) => output is Saturation or Suction or RelativeHumidity;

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
        return Symmetric.LargestPrincipalValue(tensor);
    }

    /// <summary>All the outputs of that point.</summary>
    public static void CopyPoint(ReadOnlySpan<double> rows, int stride, Span<double> outputs)
    {
        for (int output = 0; output < outputs.Length; output++)
            outputs[output] = rows[output * stride];
        outputs[TotalStressMax] = Symmetric.LargestPrincipalValue(outputs.Slice(TotalStress, 6));
        outputs[EffectiveStressMax] = outputs[TotalStressMax] + (outputs[EffectiveStress] - outputs[TotalStress]);
    }
}

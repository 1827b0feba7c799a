using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics;

/// <summary>What a formula for a property may read of its point, in SI units with tension positive.</summary>
internal static class StateVariable
{
    public const int Temperature = 0, Pressure = 1, Porosity = 2;

    /// <summary>The suction is zero where the pressure is above that of the air.</summary>
    public const int Saturation = 3, Suction = 4, RelativeHumidity = 5;
    public const int VolumetricStrain = 6;

    /// <summary>These and all that follow need the skeleton's answer.</summary>
    public const int PlasticStrain = 7, MeanEffectiveStress = 8, VonMisesStress = 9;

    /// <summary>The principal values take three places each, from the most tensile.</summary>
    public const int TotalStress = 10, EffectiveStress = 13;
    public const int Count = 16;

    public static IReadOnlyList<string> Names { get; } =
    [
        "temperature", "pressure", "porosity", "saturation", "suction", "relative_humidity",
        "volumetric_strain", "plastic_strain", "mean_effective_stress", "von_mises_stress",
        "total_stress_max", "total_stress_mid", "total_stress_min",
        "effective_stress_max", "effective_stress_mid", "effective_stress_min",
    ];

    /// <summary>Sets those that follow from one point's total stress and the part of it that its pores carry.</summary>
    public static void SetStresses(ReadOnlySpan<double> total, double ofPores, Span<double> state)
    {
        var (max, mid, min) = Symmetric.PrincipalValues(total);
        state[MeanEffectiveStress] = (total[0] + total[1] + total[2]) / 3 + ofPores;
        state[VonMisesStress] = Math.Sqrt((max - min) * (max - min) - (max - mid) * (mid - min));
        (state[TotalStress], state[TotalStress + 1], state[TotalStress + 2]) = (max, mid, min);
        for (int k = 0; k < 3; k++)
            state[EffectiveStress + k] = state[TotalStress + k] + ofPores;
    }
}

/// <summary>The <see cref="StateVariable"/>s of some points. Only those that the material's formulas read are set.</summary>
[InlineArray(StateVariable.Count)]
internal struct RockState<T>
    where T : unmanaged, IReal<T>
{
    private T first;
}

/// <summary>A property as a formula of the state.</summary>
/// <param name="Key">Under which <see cref="PropertyValues"/> holds its constants.</param>
/// <param name="Program">Its variables are the <see cref="StateVariable"/>s, and then the constants.</param>
/// <param name="Constants">How many it has: each is a part of the formula that depends on parameters or place alone.</param>
internal sealed record StateFormula(string Key, PackProgram Program, int Constants)
{
    /// <summary>The highest of the <see cref="StateVariable"/>s that it reads.</summary>
    public int LastVariable { get; } = Program.Variables.Where(variable => variable < StateVariable.Count).Max();

    /// <summary>For a formula of one variable. It is rounded as in a law, so that a state at rest stays at rest.</summary>
    public double At(PropertyValues rock, double variable)
    {
        RockState<Pack128<double>> state = default;
        state[LastVariable] = Pack128.Of(variable);
        ReadOnlySpan<double> numbers = rock.ConstantsOf(this);
        Span<Pack128<double>> constants = stackalloc Pack128<double>[Constants];
        for (int constant = 0; constant < constants.Length; constant++)
            constants[constant] = Pack128.Of(numbers[constant]);
        return Pack128.Scalar(Program.Evaluate<Pack128<double>>(state, constants));
    }
}

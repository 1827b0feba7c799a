using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Unsaturated;

/// <summary>The vapour in the air of the pores, at rest with their liquid. It diffuses by Fick's law.</summary>
[SkipLocalsInit]
internal readonly struct Vapour(Coefficients coefficients, Water water, Point3 gravity)
{
    // The density over free water is exp(A − B/T) g/m³, as in Philip and de Vries's theory. B is in K.
    private const double A = 19.819, B = 4975.9;

    private readonly StateProperty diffusivity = new(coefficients, UnsaturatedProperties.VapourDiffusivity);
    private readonly double perSuction = 1 / (water.Density * Water.GasConstant);
    private readonly Point3 weight = water.Density * gravity;

    /// <summary>In J/kg: a line that is within 1.5 % of the steam tables from 0 to 130 °C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LatentHeat<T>(T kelvin)
        where T : unmanaged, IReal<T> =>
        2.501e6 + -2369.2 * (-273.15 + kelvin);

    /// <summary>(1 − S) ρ_v: the vapour in a unit of pore volume, in kg/m³, with Kelvin's law for the suction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Content<T>(T saturation, T suction, T kelvin)
        where T : unmanaged, IReal<T> =>
        (1 + -1 * saturation) * (1e-3 * T.Exp(A + -1 * (B + perSuction * suction) / kelvin));

    /// <summary>Minus its mass flux, φ (1 − S) D ∇ρ_v, less what its own weight holds back.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MinusMassFlux<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, out Flux<T> flux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T perKelvin = T.Of(1) / pores.Load.Kelvin;
        T conductance = pores.Porosity * pores.Vapour * diffusivity.At(ref point, state) * perKelvin;
        T byPressure = perSuction * conductance;
        T byTemperature = conductance * perKelvin * (B + perSuction * state[StateVariable.Suction]);
        flux.X = Along(ref point, 0, weight.X, byPressure, byTemperature);
        flux.Y = Along(ref point, 1, weight.Y, byPressure, byTemperature);
        flux.Z = Along(ref point, 2, weight.Z, byPressure, byTemperature);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Along<T, TPoint>(ref TPoint point, int axis, double weight, T byPressure, T byTemperature)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        byPressure * (-weight + point.Initial(InitialRow.GradPressure + axis) + point.Change(Strain.GradP + axis))
            + byTemperature * (point.Initial(InitialRow.GradTemperature + axis) + point.Change(Strain.GradT + axis));
}

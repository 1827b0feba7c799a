using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;
using static RomPetsc.Physics.Unsaturated.UnsaturatedProperties;

namespace RomPetsc.Physics.Unsaturated;

/// <summary>Pores that let in air at one pressure, as in Richards' equation. They may hold vapour, and swell.</summary>
[SkipLocalsInit]
internal readonly struct UnsaturatedPores : IPores
{
    // The state variables: the changes since t = 0 of S, of π, of the content, and of the latent heat in a unit of volume.
    private const int SaturationRow = 0, PoreStressRow = 1, ContentRow = 2, LatentRow = 3;

    private readonly Water water;
    private readonly StateProperty retention, relativePermeability;
    private readonly Vapour vapour;
    private readonly PoreStressForm form;
    private readonly bool hasVapour, hasLatentHeat;
    private readonly int firstVariable;
    private readonly Coefficient initialSaturation, initialPoreStress, initialVapour, initialLatent, initialDensity, swelling;

    /// <param name="coefficients">Those of a rock that has a retention curve.</param>
    /// <param name="surroundings">Its water and gravity.</param>
    /// <param name="bulkModulus">Gives the drained K, against which it swells.</param>
    /// <param name="firstVariable">Where its state variables begin.</param>
    public UnsaturatedPores(
        Coefficients coefficients, Surroundings surroundings, Func<PropertyValues, double> bulkModulus, int firstVariable)
    {
        PropertyValues typical = coefficients.Typical;
        (water, this.firstVariable, form) = (surroundings.Water, firstVariable, (PoreStressForm)typical[EffectiveStress]);
        (retention, relativePermeability) = (new(coefficients, Retention), new(coefficients, RelativePermeability));
        hasVapour = typical.Has(VapourDiffusivity);
        hasLatentHeat = hasVapour && typical[LatentHeat] != 0;
        vapour = hasVapour ? new(coefficients, water, surroundings.Gravity) : default;
        UnsaturatedPores parts = this;
        initialSaturation = coefficients.Add(6, (rock, values) => parts.SetInitial(rock, bulkModulus(rock), values));
        (initialPoreStress, initialVapour, initialLatent) = (initialSaturation + 1, initialSaturation + 2, initialSaturation + 3);
        (initialDensity, swelling) = (initialSaturation + 4, initialSaturation + 5);
    }

    public static LawDeclaration Declaration { get; } = new()
    {
        State = ["saturation", "pore_stress", "water_content", "latent_heat"],
        Limits = [RockLimits.RisingAirPressure, RockLimits.Freezing],
        HasSmoothFlow = false,
    };

    [MethodImpl(Lanes.Kernel)]
    public void Fill<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T suction = water.SuctionAt(pores.Pressure), saturation = pores.Saturation = retention.At(ref point, suction);
        T wetting = saturation - point[initialSaturation];
        T earlier = point[initialSaturation] + point.Old(firstVariable + SaturationRow);
        pores.WettedPressureStep = 0.5 * (earlier + saturation) * pores.PressureStep;
        (pores.Load.InitialPoreStress, pores.Load.Swelling) = (point[initialPoreStress], point[swelling] * wetting);
        pores.Load.PoreStress = PoreStressChange(ref point, pores, wetting);
        pores.PoreStressStep = pores.Load.PoreStress - point.Old(firstVariable + PoreStressRow);

        pores.Vapour = hasVapour ? vapour.Content(saturation, suction, pores.Load.Kelvin) : default;
        pores.Content = pores.Density * saturation + pores.Vapour;
        pores.ContentChange =
            point[initialDensity] * wetting + pores.DensityChange * saturation + (pores.Vapour - point[initialVapour]);
        pores.ContentStep = pores.ContentChange - point.Old(firstVariable + ContentRow);
        point.SetNew(firstVariable + SaturationRow, wetting);
        point.SetNew(firstVariable + PoreStressRow, pores.Load.PoreStress);
        point.SetNew(firstVariable + ContentRow, pores.ContentChange);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddLatentHeat<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (!hasLatentHeat)
            return;
        T volume = pores.Porosity * (1 + point.Change(Strain.Exx) + point.Change(Strain.Eyy) + point.Change(Strain.Ezz));
        T latent = volume * (pores.Vapour * Vapour.LatentHeat(pores.Load.Kelvin)) - point[initialLatent];
        pores.HeatGain += latent - point.Old(firstVariable + LatentRow);
        point.SetNew(firstVariable + LatentRow, latent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Impede<T, TPoint>(ref TPoint point, in RockState<T> state, ref Flux<T> liquid)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T factor = relativePermeability.At(ref point, state);
        (liquid.X, liquid.Y, liquid.Z) = (factor * liquid.X, factor * liquid.Y, factor * liquid.Z);
    }

    [MethodImpl(Lanes.Kernel)]
    public void AddVapour<T, TPoint>(
        ref TPoint point, in Pores<T> pores, in RockState<T> state, ref Flux<T> water, ref Flux<T> heat)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (!hasVapour)
            return;
        vapour.MinusMassFlux(ref point, pores, state, out Flux<T> flux);
        T latent = hasLatentHeat ? Vapour.LatentHeat(pores.Load.Kelvin) : default;
        (water.X, water.Y, water.Z) = (water.X + flux.X, water.Y + flux.Y, water.Z + flux.Z);
        (heat.X, heat.Y, heat.Z) = (heat.X + latent * flux.X, heat.Y + latent * flux.Y, heat.Z + latent * flux.Z);
    }

    /// <summary>π − π₀. The incremental form adds the integral of S dp over the stage, by Simpson's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T PoreStressChange<T, TPoint>(ref TPoint point, in Pores<T> pores, T wetting)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (form == PoreStressForm.Net)
            return Real.Max(-water.AirPressure + pores.Pressure, default) - point[initialPoreStress];
        T initialExcess = -water.AirPressure + point.Initial(InitialRow.Pressure);
        if (form == PoreStressForm.Bishop)
            return pores.Saturation * point.Change(Strain.P) + wetting * initialExcess;
        T halfway = retention.At(ref point, water.SuctionAt(pores.Pressure - 0.5 * pores.PressureStep));
        return point.Old(firstVariable + PoreStressRow) + 1.0 / 3 * (pores.WettedPressureStep + 2 * halfway * pores.PressureStep);
    }

    /// <summary>The coefficients from <see cref="initialSaturation"/> on.</summary>
    private void SetInitial(PropertyValues rock, double bulkModulus, Span<double> values)
    {
        StateFormula curve = retention.Formula!;
        double pressure = rock[FieldProperties.Pressure], suction = water.SuctionAt(pressure);
        double saturation = curve.At(rock, suction);
        Pack128 kelvin = Pack128.Of(rock[FieldProperties.Temperature]);
        Pack128 content = hasVapour ? vapour.Content(Pack128.Of(saturation), Pack128.Of(suction), kelvin) : default;
        values[0] = saturation;
        values[1] = PoreStress.Of(form, pressure - water.AirPressure, each => curve.At(rock, each));
        values[2] = Pack128.Scalar(content);
        values[3] = rock[RockProperties.Porosity] * Pack128.Scalar(content * Vapour.LatentHeat(kelvin));
        values[4] = water.Initially(rock).Density;
        values[5] = rock.Has(SwellingPressure) && saturation < 1
            ? rock[SwellingPressure] / (3 * bulkModulus * (1 - saturation))
            : 0;
    }
}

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

    // Simpson's rule integrates the curve to 2e-4 or better between suctions in this ratio, for van Genuchten's n up to 10.
    // So many panels reach a millionth of the higher suction, and one more takes the rest.
    private const double PanelRatio = 0.8;
    private const int MostPanels = 62;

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

        // The content of water is a difference of whole saturations.
        coefficients.RequireDoubles();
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
        pores.Load.PoreStress = PoreStressChange(ref point, pores, wetting, earlier);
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

    /// <summary>π − π₀, from the change of S since t = 0 and its value at the start of the stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T PoreStressChange<T, TPoint>(ref TPoint point, in Pores<T> pores, T wetting, T earlier)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (form == PoreStressForm.Net)
            return Real.Max(-water.AirPressure + pores.Pressure, default) - point[initialPoreStress];
        T initialExcess = -water.AirPressure + point.Initial(InitialRow.Pressure);
        if (form == PoreStressForm.Bishop)
            return pores.Saturation * point.Change(Strain.P) + wetting * initialExcess;
        return point.Old(firstVariable + PoreStressRow) + IntegrateSaturation(ref point, pores, earlier);
    }

    /// <summary>
    /// The integral of S dp over the stage. A boundary's suction may jump by decades however short the step, so panels are
    /// added from the higher suction downwards. A lane that has reached the lower one adds panels of no width.
    /// </summary>
    [MethodImpl(Lanes.Kernel)]
    private T IntegrateSaturation<T, TPoint>(ref TPoint point, in Pores<T> pores, T earlier)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T from = water.SuctionAt(pores.Pressure - pores.PressureStep), to = water.SuctionAt(pores.Pressure);
        T high = T.SelectGreater(to, from, to, from), atHigh = T.SelectGreater(to, from, pores.Saturation, earlier);
        T low = T.SelectGreater(to, from, from, to), atLow = T.SelectGreater(to, from, earlier, pores.Saturation);
        T sum = default;
        bool isLast = false;
        for (int panel = 0; !isLast; panel++)
        {
            T next = panel < MostPanels ? Real.Max(PanelRatio * high, low) : low;
            isLast = !Real.AnyPositive(next - low);
            T atNext = isLast ? atLow : T.SelectGreater(next, low, retention.At(ref point, next), atLow);
            sum += (high - next) * (atHigh + 4 * retention.At(ref point, 0.5 * (high + next)) + atNext);
            (high, atHigh) = (next, atNext);
        }
        T withoutSuction = pores.PressureStep + (to - from);
        return T.SelectGreater(to, from, T.Of(-1.0 / 6), T.Of(1.0 / 6)) * sum + atLow * withoutSuction;
    }

    /// <summary>The coefficients from <see cref="initialSaturation"/> on.</summary>
    private void SetInitial(PropertyValues rock, double bulkModulus, Span<double> values)
    {
        StateFormula curve = retention.Formula!;
        double pressure = rock[FieldProperties.Pressure], suction = water.SuctionAt(pressure);
        double saturation = curve.At(rock, suction);
        Pack128<double> kelvin = Pack128.Of(rock[FieldProperties.Temperature]);
        Pack128<double> content =
            hasVapour ? vapour.Content(Pack128.Of(saturation), Pack128.Of(suction), kelvin) : default;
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

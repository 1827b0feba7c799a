using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>The water at a point: how its density changes over a stage, and its expansion, specific heat and viscosity.</summary>
[SkipLocalsInit]
internal readonly struct PoreWater
{
    // Within these changes since t = 0, in K and Pa, the difference of two densities of IAPWS would be mostly rounding. The
    // trapezoidal rule on their derivatives is then exact to the last digit.
    private const double SmallWarming = 1e-3, SmallRise = 1e4;

    private readonly Water water;
    private readonly double compliance;
    private readonly Coefficient initialCompliance, initialExpansion;

    public PoreWater(Water water, Coefficients coefficients)
    {
        (this.water, compliance) = (water, 1 / water.BulkModulus);
        InitialDensity = coefficients.Add(5, (rock, values) =>
        {
            Water start = water.Initially(rock);
            (values[0], values[1], values[2]) = (start.Density, 1 / start.Density, start.HeatCapacity);
            (values[3], values[4]) = (1 / start.BulkModulus, start.Expansion.B);
        });
        (InitialVolume, InitialHeatCapacity) = (InitialDensity + 1, InitialDensity + 2);
        (initialCompliance, initialExpansion) = (InitialDensity + 3, InitialDensity + 4);

        // IAPWS gives the whole density, of which a stage changes only the last digits of a single.
        if (water.IsIapws)
            coefficients.RequireDoubles();
    }

    public Coefficient InitialDensity { get; }

    /// <summary>1/ρ₀.</summary>
    public Coefficient InitialVolume { get; }

    public Coefficient InitialHeatCapacity { get; }

    /// <summary>From the temperature and the steps of the pores, sets their Δρ, α_w and c_w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        if (!T.IsSingle && water.IsIapws)
        {
            UpdateByIapws(ref point, ref pores);
            return;
        }
        T dT = pores.TemperatureStep, alpha = pores.WaterExpansion = water.ExpansionAt(pores.Load.Kelvin - point.Lag * dT);
        pores.WaterHeatCapacity = T.Of(water.HeatCapacity);
        pores.DensityStep =
            (water.Density + point.Old(Variable.WaterDensity)) * T.ExpMinusOne(compliance * pores.PressureStep - 3 * alpha * dT);
    }

    /// <summary>α_w and c_w at the end of the stage.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void AtEnd<T, TPoint>(ref TPoint point, in Pores<T> pores, out T expansion, out T heatCapacity)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        (expansion, heatCapacity) = (pores.WaterExpansion, pores.WaterHeatCapacity);
        if (point.Lag != 0 && !water.IsIapws)
            expansion = water.ExpansionAt(pores.Load.Kelvin);
        else if (point.Lag != 0)
        {
            Iapws.At(pores.Load.Kelvin, InRange(pores.Pressure), out Liquid<T> liquid);
            (expansion, heatCapacity) = (liquid.Expansion, liquid.HeatCapacity);
        }
    }

    /// <summary>Sets the state variables of the pores.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Describe<T>(in Pores<T> pores, ref RockState<T> state)
        where T : unmanaged, IReal<T>
    {
        T suction = water.SuctionAt(pores.Pressure);
        (state[StateVariable.Porosity], state[StateVariable.Saturation]) = (pores.Porosity, pores.Saturation);
        state[StateVariable.Suction] = suction;
        state[StateVariable.RelativeHumidity] =
            T.AllWithin(suction, 2 * Water.LeastSuction) ? T.Of(1) : water.HumidityAt(suction, pores.Load.Kelvin);
    }

    /// <summary>1/μ at the end of the stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Fluidity<T>(in Pores<T> pores)
        where T : unmanaged, IReal<T> =>
        !T.IsSingle && water.IsIapws ? Iapws.Fluidity(pores.Load.Kelvin, pores.Density) : water.FluidityAt(pores.Load.Kelvin);

    /// <summary>The density is a function of the state, so the length of the steps does not affect it.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void UpdateByIapws<T, TPoint>(ref TPoint point, ref Pores<T> pores)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T pressure = InRange(pores.Pressure), initial = point.Initial(InitialRow.Pressure), warming = point.Change(Strain.T);
        T rise = point.Change(Strain.P) + (pressure - pores.Pressure) - (InRange(initial) - initial);
        Iapws.At(pores.Load.Kelvin, pressure, out Liquid<T> liquid);
        T start = point[InitialDensity];
        T small = 0.5 * (start * (point[initialCompliance] * rise - 3 * point[initialExpansion] * warming)
            + liquid.Density * (liquid.Compressibility * rise - 3 * liquid.Expansion * warming));
        T size = 1 / (SmallRise * SmallRise) * rise * rise + 1 / (SmallWarming * SmallWarming) * warming * warming;
        pores.DensityStep = T.SelectGreater(size, T.Of(1), liquid.Density - start, small) - point.Old(Variable.WaterDensity);
        if (point.Lag != 0)
        {
            T earlier = InRange(pores.Pressure - point.Lag * pores.PressureStep);
            Iapws.At(pores.Load.Kelvin - point.Lag * pores.TemperatureStep, earlier, out liquid);
        }
        (pores.WaterExpansion, pores.WaterHeatCapacity) = (liquid.Expansion, liquid.HeatCapacity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T InRange<T>(T pressure)
        where T : unmanaged, IReal<T> =>
        Real.Max(T.Of(water.LeastPressure), pressure);
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The balances of momentum, water and energy in rock with pores, put together from its parts.</summary>
[SkipLocalsInit]
internal readonly struct PorousRock<TSkeleton, TPores>(RockParts<TSkeleton, TPores> parts) : IMaterialLaw
    where TSkeleton : struct, ISkeleton
    where TPores : struct, IPores
{
    private readonly RockParts<TSkeleton, TPores> parts = parts;

    public static LawDeclaration Declaration { get; } = TSkeleton.Declaration with
    {
        Fields = [Field.Displacement, Field.Pressure, Field.Temperature],
        State = RockParts<TSkeleton, TPores>.OfHeatTerm.State,
        Limits = [.. TPores.Declaration.Limits, .. RockLimits.OfAllRock, .. TSkeleton.Declaration.Limits],
        IsLinearElastic = TSkeleton.Declaration.IsLinearElastic && TPores.Declaration.IsLinearElastic,
        HasSmoothFlow = TPores.Declaration.HasSmoothFlow,
    };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.StoreWater(ref point, out Pores<T> pores, out RockState<T> state);
        parts.Storage.StoreHeat(ref point, ref pores);
        point.SetGain(Gain.Water, pores.MassGain);
        point.SetGain(Gain.Energy, pores.EnthalpyGain + pores.HeatGain);
        if (point.SkipsStress && point.SkipsTransport)
            return;
        parts.Mechanics.Respond(ref point, pores.Load, ref state);
        if (!point.SkipsTransport)
            Transport(ref point, pores, state);

        // The weight of the water gained.
        point.SetFlux(Strain.Ux, -parts.Gravity.X * pores.Mass);
        point.SetFlux(Strain.Uy, -parts.Gravity.Y * pores.Mass);
        point.SetFlux(Strain.Uz, -parts.Gravity.Z * pores.Mass);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        Unsafe.SkipInit(out RockState<T> state);
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Storage.StoreHeat(ref point, ref pores);
        parts.Water.Describe(pores, ref state);
        parts.Mechanics.Report(ref point, pores.Load, ref state);
        parts.MinusLiquidFlux(ref point, pores, state, out Flux<T> liquid);
        T perMass = T.Of(-1) / pores.Density;
        point.SetOutput(PointOutputs.Pressure, pores.Pressure);
        point.SetOutput(PointOutputs.Porosity, pores.Porosity);
        point.SetOutput(PointOutputs.DarcyFlux, perMass * liquid.X);
        point.SetOutput(PointOutputs.DarcyFlux + 1, perMass * liquid.Y);
        point.SetOutput(PointOutputs.DarcyFlux + 2, perMass * liquid.Z);
        point.SetOutput(PointOutputs.Permeability, parts.Flow.MeanPermeability(ref point, state));
        point.SetOutput(PointOutputs.Saturation, pores.Saturation);
        point.SetOutput(PointOutputs.Suction, -Water.LeastSuction + state[StateVariable.Suction]);
        point.SetOutput(PointOutputs.RelativeHumidity, state[StateVariable.RelativeHumidity]);
        SetGauges(ref point, pores, state, liquid);
    }

    /// <summary>The fluxes of water and energy.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Transport<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.MinusLiquidFlux(ref point, pores, state, out Flux<T> water);
        parts.Conduction.MinusHeatFlux(ref point, state, out Flux<T> heat);
        if (TPoint.NotesGauges)
            SetGauges(ref point, pores, state, water);
        parts.Filling.AddVapour(ref point, pores, state, ref water, ref heat);
        point.SetFlux(Strain.P, default);
        point.SetFlux(Strain.GradP, water.X);
        point.SetFlux(Strain.GradP + 1, water.Y);
        point.SetFlux(Strain.GradP + 2, water.Z);
        T work = Work(ref point, 0, parts.Gravity.X, water.X) + Work(ref point, 1, parts.Gravity.Y, water.Y)
            + Work(ref point, 2, parts.Gravity.Z, water.Z);
        point.SetFlux(Strain.T, work);
        point.SetGauge(Gauge.EnergySink, work);
        point.SetFlux(Strain.GradT, pores.Enthalpy * water.X + heat.X);
        point.SetFlux(Strain.GradT + 1, pores.Enthalpy * water.Y + heat.Y);
        point.SetFlux(Strain.GradT + 2, pores.Enthalpy * water.Z + heat.Z);
    }

    /// <summary>The Péclet number counts only where the temperature has changed: a uniform one cannot oscillate.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void SetGauges<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, in Flux<T> liquid)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T warming = point.Change(Strain.T), least = T.Of(RockLimits.NotableWarming * RockLimits.NotableWarming);
        point.SetGauge(Gauge.Temperature, pores.Load.Kelvin);
        point.SetGauge(Gauge.Pressure, pores.Pressure);
        point.SetGauge(Gauge.Porosity, pores.Porosity);
        T peclet = parts.Conduction.SquaredPeclet(ref point, state, pores.WaterHeatCapacity, liquid);
        point.SetGauge(Gauge.SquaredPeclet, T.SelectGreater(warming * warming, least, peclet, default));
    }

    /// <summary>
    /// A component of −M·(g − c_w ∇T₀): the work of gravity, and the advection of the initial temperature, which h lacks
    /// because it counts from T₀.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Work<T, TPoint>(ref TPoint point, int axis, double g, T minusMassFlux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        minusMassFlux * (T.Of(g) - point[parts.Water.InitialHeatCapacity] * point.Initial(InitialRow.GradTemperature + axis));
}

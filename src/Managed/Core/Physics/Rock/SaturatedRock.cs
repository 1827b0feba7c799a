using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The balances of momentum, water and energy in saturated rock, put together from its parts.</summary>
[SkipLocalsInit]
internal readonly struct SaturatedRock<TSkeleton>(RockParts<TSkeleton> parts) : IMaterialLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly RockParts<TSkeleton> parts = parts;

    public static LawDeclaration Declaration { get; } = TSkeleton.Declaration with
    {
        Fields = [Field.Displacement, Field.Pressure, Field.Temperature],
        State = [.. Variable.Names, .. TSkeleton.Declaration.State],
        Limits = [.. RockLimits.All, .. TSkeleton.Declaration.Limits],
    };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Storage.StoreHeat(ref point, ref pores);
        point.SetGain(Gain.Water, pores.MassGain);
        point.SetGain(Gain.Energy, pores.EnthalpyGain + pores.HeatGain);
        if (point.SkipsFluxes)
            return;
        parts.Mechanics.Respond(ref point, pores.Kelvin, pores.Porosity, out RockState<T> state);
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
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Storage.StoreHeat(ref point, ref pores);
        parts.Mechanics.Report(ref point, pores.Kelvin, pores.Porosity, out RockState<T> state);
        parts.Flow.MinusMassFlux(ref point, pores, state, out T x, out T y, out T z);
        T pressure = point.Initial(InitialRow.Pressure) + point.Change(Strain.P), perMass = T.Of(-1) / pores.Density;
        point.SetOutput(PointOutputs.Pressure, pressure);
        point.SetOutput(PointOutputs.Porosity, pores.Porosity);
        point.SetOutput(PointOutputs.DarcyFlux, perMass * x);
        point.SetOutput(PointOutputs.DarcyFlux + 1, perMass * y);
        point.SetOutput(PointOutputs.DarcyFlux + 2, perMass * z);
        point.SetOutput(PointOutputs.Permeability, parts.Flow.MeanPermeability(ref point, state));
        SetGauges(ref point, pores, state, x, y, z);
    }

    /// <summary>The fluxes of water and energy.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Transport<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.Flow.MinusMassFlux(ref point, pores, state, out T x, out T y, out T z);
        parts.Conduction.MinusHeatFlux(ref point, state, out T heatX, out T heatY, out T heatZ);
        point.SetFlux(Strain.P, default);
        point.SetFlux(Strain.GradP, x);
        point.SetFlux(Strain.GradP + 1, y);
        point.SetFlux(Strain.GradP + 2, z);
        T work = Work(ref point, 0, parts.Gravity.X, x) + Work(ref point, 1, parts.Gravity.Y, y)
            + Work(ref point, 2, parts.Gravity.Z, z);
        point.SetFlux(Strain.T, work);
        point.SetGauge(Gauge.EnergySink, work);
        point.SetFlux(Strain.GradT, pores.Enthalpy * x + heatX);
        point.SetFlux(Strain.GradT + 1, pores.Enthalpy * y + heatY);
        point.SetFlux(Strain.GradT + 2, pores.Enthalpy * z + heatZ);
        if (TPoint.NotesGauges)
            SetGauges(ref point, pores, state, x, y, z);
    }

    /// <summary>The Péclet number counts only where the temperature has changed: a uniform one cannot oscillate.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void SetGauges<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, T x, T y, T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T warming = point.Change(Strain.T), least = T.Of(RockLimits.NotableWarming * RockLimits.NotableWarming);
        point.SetGauge(Gauge.Temperature, pores.Kelvin);
        point.SetGauge(Gauge.Pressure, point.Initial(InitialRow.Pressure) + point.Change(Strain.P));
        point.SetGauge(Gauge.Porosity, pores.Porosity);
        T peclet = parts.Conduction.SquaredPeclet(ref point, state, pores.WaterHeatCapacity, x, y, z);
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

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The balances of momentum and energy in a solid without pores. It adds nothing to that of water.</summary>
[SkipLocalsInit]
internal readonly struct DrySolid<TSkeleton>(TSkeleton skeleton, Coefficients coefficients, Func<PropertyValues, double> bulk)
    : IMaterialLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly SolidStress<TSkeleton> mechanics = new(skeleton, coefficients);
    private readonly Conduction conduction = new(coefficients);
    private readonly Coefficient bulkModulus = coefficients.Add(bulk);
    private readonly Coefficient expansion = coefficients.Add(solid => solid.Mean(RockProperties.ThermalExpansion));
    private readonly Coefficient density = coefficients.Add(RockProperties.Density);
    private readonly StateProperty heatCapacity = new(coefficients, RockProperties.SolidHeatCapacity);

    /// <summary>It has the variables of rock, since a skeleton finds its own behind them. Those of water stay 0.</summary>
    public static LawDeclaration Declaration { get; } = TSkeleton.Declaration with
    {
        Fields = [Field.Displacement, Field.Temperature],
        State = [.. Variable.Names, .. TSkeleton.Declaration.State],
        Limits = [RockLimits.LargeStrain, .. TSkeleton.Declaration.Limits],
    };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        WithoutPores(StoreHeat<T, TPoint>(ref point), out SkeletonLoad<T> load, out RockState<T> state);
        mechanics.Respond(ref point, load, ref state);
        conduction.MinusHeatFlux(ref point, state, out Flux<T> heat);
        point.SetFlux(Strain.GradT, heat.X);
        point.SetFlux(Strain.GradT + 1, heat.Y);
        point.SetFlux(Strain.GradT + 2, heat.Z);
        point.SetGauge(Gauge.Pressure, default);
        point.SetGauge(Gauge.EnergySink, default);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        WithoutPores(StoreHeat<T, ValuePoint<T>>(ref point), out SkeletonLoad<T> load, out RockState<T> state);
        mechanics.Report(ref point, load, ref state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WithoutPores<T>(T kelvin, out SkeletonLoad<T> load, out RockState<T> state)
        where T : unmanaged, IReal<T>
    {
        Unsafe.SkipInit(out state);
        load = new() { Kelvin = kelvin };
        ((Span<T>)state)[StateVariable.Porosity..StateVariable.VolumetricStrain].Clear();
    }

    /// <summary>Gains ΔQ = (ρ c − 9 T K α²) ΔT + 3 (T − ΔT/2) α K Δε_v, and gives T.</summary>
    [MethodImpl(Lanes.Kernel)]
    private T StoreHeat<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T dilation = point.Change(Strain.Exx) + point.Change(Strain.Eyy) + point.Change(Strain.Ezz);
        T warming = point.Change(Strain.T), kelvin = point.Initial(InitialRow.Temperature) + warming;
        T dEps = dilation - point.Old(Variable.Dilation), dT = warming - point.Old(Variable.Temperature);
        point.SetNew(Variable.Dilation, dilation);
        point.SetNew(Variable.Temperature, warming);
        T thermalStress = point[expansion] * point[bulkModulus];
        T lagged = kelvin - point.Lag * dT;
        T capacity = point[density] * heatCapacity.At(ref point, lagged) - 9 * thermalStress * point[expansion] * lagged;
        T heat = capacity * dT + 3 * thermalStress * (kelvin - 0.5 * dT) * dEps;
        point.SetGain(Gain.Energy, Failure.UnlessAbove(kelvin, 0, Failure.UnlessAbove(capacity, 0, heat)));
        return kelvin;
    }
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>The balances of momentum and energy in a solid without pores. It adds nothing to that of water.</summary>
[SkipLocalsInit]
internal readonly struct DrySolid<TSkeleton>(TSkeleton skeleton, PropertyValues solid) : IMaterialLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly SolidStress<TSkeleton> mechanics = new(skeleton, solid);
    private readonly Conduction conduction = new(solid);
    private readonly double bulkModulus = skeleton.BulkModulus, alphaS = solid[RockProperties.ThermalExpansion];
    private readonly double solidCapacity = solid[RockProperties.Density] * solid[RockProperties.SolidHeatCapacity];

    /// <summary>It has the variables of rock, since a skeleton finds its own behind them. Those of water stay 0.</summary>
    public static LawDeclaration Declaration { get; } = TSkeleton.Declaration with
    {
        Fields = [Field.Displacement, Field.Temperature],
        State = [.. Variable.Names, .. TSkeleton.Declaration.State],
        Limits = [RockLimits.LargeStrain],
    };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T kelvin = StoreHeat<T, TPoint>(ref point);
        conduction.MinusHeatFlux(ref point, out T x, out T y, out T z);
        point.SetFlux(Strain.GradT, x);
        point.SetFlux(Strain.GradT + 1, y);
        point.SetFlux(Strain.GradT + 2, z);
        point.SetGauge(Gauge.Pressure, default);
        point.SetGauge(Gauge.EnergySink, default);
        mechanics.Respond(ref point, kelvin);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T> =>
        mechanics.Report(ref point, StoreHeat<T, ValuePoint<T>>(ref point), pressure: default);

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
        T capacity = solidCapacity + -9 * bulkModulus * alphaS * alphaS * (kelvin - point.Lag * dT);
        T heat = capacity * dT + 3 * alphaS * bulkModulus * (kelvin - 0.5 * dT) * dEps;
        point.SetGain(Gain.Energy, Failure.UnlessAbove(kelvin, 0, Failure.UnlessAbove(capacity, 0, heat)));
        return kelvin;
    }
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>
/// Minus the water balance, tested with h ξ. At the nodes where water crosses the boundary, this is the enthalpy that it
/// carries across.
/// </summary>
[SkipLocalsInit]
internal readonly struct CarriedEnthalpy<TSkeleton, TPores>(RockParts<TSkeleton, TPores> parts) : IMaterialLaw
    where TSkeleton : struct, ISkeleton
    where TPores : struct, IPores
{
    private readonly RockParts<TSkeleton, TPores> parts = parts;

    public static LawDeclaration Declaration { get; } = RockParts<TSkeleton, TPores>.OfHeatTerm;

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.StoreWater(ref point, out Pores<T> pores, out RockState<T> state);
        parts.Storage.StoreHeat(ref point, ref pores);
        parts.Mechanics.Follow(ref point, pores.Load, ref state);
        parts.MinusLiquidFlux(ref point, pores, state, out Flux<T> water);
        Flux<T> latent = default;
        parts.Filling.AddVapour(ref point, pores, state, ref water, ref latent);
        T advected = parts.Storage.EnthalpyAlong(ref point, pores, [water.X, water.Y, water.Z]);
        T carried = -1 * pores.Enthalpy;
        point.SetGain(Gain.Energy, -1 * pores.EnthalpyGain);
        point.SetFlux(Strain.T, -1 * advected);
        point.SetFlux(Strain.GradT, carried * water.X);
        point.SetFlux(Strain.GradT + 1, carried * water.Y);
        point.SetFlux(Strain.GradT + 2, carried * water.Z);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        parts.StoreWater(ref point, out Pores<T> pores, out RockState<T> state);
        parts.Mechanics.ReportStress(ref point, pores.Load, ref state);
    }
}

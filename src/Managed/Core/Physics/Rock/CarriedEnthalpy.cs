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
internal readonly struct CarriedEnthalpy<TSkeleton>(RockParts<TSkeleton> parts) : IMaterialLaw
    where TSkeleton : struct, ISkeleton
{
    private readonly RockParts<TSkeleton> parts = parts;

    public static LawDeclaration Declaration { get; } = RockParts<TSkeleton>.OfHeatTerm;

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Storage.StoreHeat(ref point, ref pores);
        parts.Mechanics.Follow(ref point, pores, out RockState<T> state);
        parts.Flow.MinusMassFlux(ref point, pores, state, out T x, out T y, out T z);
        T advected = parts.Storage.EnthalpyAlong(ref point, pores, [x, y, z]);
        T carried = -1 * pores.Enthalpy;
        point.SetGain(Gain.Energy, -1 * pores.EnthalpyGain);
        point.SetFlux(Strain.T, -1 * advected);
        point.SetFlux(Strain.GradT, carried * x);
        point.SetFlux(Strain.GradT + 1, carried * y);
        point.SetFlux(Strain.GradT + 2, carried * z);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Mechanics.ReportStress(ref point, pores.Kelvin, pores.Porosity, out _);
    }
}

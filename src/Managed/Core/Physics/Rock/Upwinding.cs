using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Skeletons;

namespace RomPetsc.Physics.Rock;

/// <summary>
/// Artificial conduction that raises Λ to Λ √(1 + Pe²/2), so that no cell's Péclet number exceeds √2. The 2 of full upwinding
/// is enough on a line, but not on triangles. It vanishes with h² where conduction dominates.
/// </summary>
[SkipLocalsInit]
internal readonly struct Upwinding<TSkeleton, TPores>(RockParts<TSkeleton, TPores> parts) : IMaterialLaw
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
        parts.Mechanics.Follow(ref point, pores.Load, ref state);
        parts.MinusLiquidFlux(ref point, pores, state, out Flux<T> water);
        T added = -1 + T.Sqrt(1 + 0.5 * parts.Conduction.SquaredPeclet(ref point, state, pores.WaterHeatCapacity, water));
        parts.Conduction.MinusHeatFlux(ref point, state, out Flux<T> heat);
        point.SetFlux(Strain.GradT, added * heat.X);
        point.SetFlux(Strain.GradT + 1, added * heat.Y);
        point.SetFlux(Strain.GradT + 2, added * heat.Z);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        parts.StoreWater(ref point, out Pores<T> pores, out RockState<T> state);
        parts.Mechanics.ReportStress(ref point, pores.Load, ref state);
    }
}

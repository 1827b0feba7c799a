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
internal readonly struct Upwinding<TSkeleton>(RockParts<TSkeleton> parts) : IMaterialLaw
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
        parts.Mechanics.Follow(ref point, pores, out RockState<T> state);
        parts.Flow.MinusMassFlux(ref point, pores, state, out T x, out T y, out T z);
        T added = -1 + T.Sqrt(1 + 0.5 * parts.Conduction.SquaredPeclet(ref point, state, pores.WaterHeatCapacity, x, y, z));
        parts.Conduction.MinusHeatFlux(ref point, state, out T heatX, out T heatY, out T heatZ);
        point.SetFlux(Strain.GradT, added * heatX);
        point.SetFlux(Strain.GradT + 1, added * heatY);
        point.SetFlux(Strain.GradT + 2, added * heatZ);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        parts.Storage.StoreWater(ref point, out Pores<T> pores);
        parts.Mechanics.ReportStress(ref point, pores.Kelvin, pores.Porosity, out _);
    }
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>
/// Artificial conduction that raises Λ to Λ √(1 + Pe²/2), so that no cell's Péclet number exceeds √2. The 2 of full upwinding
/// is enough on a line, but not on triangles. It vanishes with h² where conduction dominates.
/// </summary>
[SkipLocalsInit]
internal readonly struct Upwinding(PropertyValues rock, Surroundings surroundings, double bulkModulus) : ILaw
{
    private readonly PoreStorage storage = new(rock, surroundings.Water, bulkModulus);
    private readonly DarcyFlow flow = new(rock, surroundings);
    private readonly Conduction conduction = new(rock);
    private readonly CellPeclet peclet = new(rock, surroundings.Water);

    public static LawDeclaration Declaration { get; } = new(Field.Temperature) { State = Variable.Names };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        storage.StoreWater(ref point, out Pores<T> pores);
        flow.MinusMassFlux(ref point, pores, out T x, out T y, out T z);
        T added = -1 + T.Sqrt(1 + 0.5 * peclet.Squared(ref point, x, y, z));
        conduction.MinusHeatFlux(ref point, out T heatX, out T heatY, out T heatZ);
        point.SetFlux(Strain.GradT, added * heatX);
        point.SetFlux(Strain.GradT + 1, added * heatY);
        point.SetFlux(Strain.GradT + 2, added * heatZ);
    }
}

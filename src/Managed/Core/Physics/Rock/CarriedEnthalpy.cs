using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>
/// Minus the water balance, tested with h ξ. At the nodes where water crosses the boundary, this is the enthalpy that it
/// carries across.
/// </summary>
[SkipLocalsInit]
internal readonly struct CarriedEnthalpy(PropertyValues rock, Surroundings surroundings, double bulkModulus) : ILaw
{
    private readonly PoreStorage storage = new(rock, surroundings.Water, bulkModulus);
    private readonly DarcyFlow flow = new(rock, surroundings);

    public static LawDeclaration Declaration { get; } = new(Field.Temperature) { State = Variable.Names };

    [MethodImpl(Lanes.Kernel)]
    public void Respond<T, TPoint>(ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        storage.StoreWater(ref point, out Pores<T> pores);
        storage.StoreHeat(ref point, ref pores);
        flow.MinusMassFlux(ref point, pores, out T x, out T y, out T z);
        T advected = x * storage.EnthalpyGradient(ref point, pores, 0) + y * storage.EnthalpyGradient(ref point, pores, 1)
            + z * storage.EnthalpyGradient(ref point, pores, 2);
        T carried = -1 * pores.Enthalpy;
        point.SetGain(Gain.Energy, -1 * pores.EnthalpyGain);
        point.SetFlux(Strain.T, -1 * advected);
        point.SetFlux(Strain.GradT, carried * x);
        point.SetFlux(Strain.GradT + 1, carried * y);
        point.SetFlux(Strain.GradT + 2, carried * z);
    }
}

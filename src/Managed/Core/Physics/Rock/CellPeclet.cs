using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Advection against conduction over one cell: Pe = |M| c_w h/Λ, with h the cell's length along the flow.</summary>
internal readonly struct CellPeclet(PropertyValues rock, Water water)
{
    private readonly Point3 perFlux = new(
        water.HeatCapacity / rock[RockProperties.ThermalConductivity, 0],
        water.HeatCapacity / rock[RockProperties.ThermalConductivity, 1],
        water.HeatCapacity / rock[RockProperties.ThermalConductivity, 2]);

    /// <summary>Pe² = v·H v, with v = c_w Λ⁻¹ M, for a mass flux of either sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Squared<T, TPoint>(ref TPoint point, T fluxX, T fluxY, T fluxZ)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T x = perFlux.X * fluxX, y = perFlux.Y * fluxY, z = perFlux.Z * fluxZ;
        return x * (x * point.Extent(0) + 2 * (y * point.Extent(3) + z * point.Extent(5)))
            + y * (y * point.Extent(1) + 2 * z * point.Extent(4)) + z * z * point.Extent(2);
    }
}

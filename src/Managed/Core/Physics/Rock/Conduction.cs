using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Fourier's law.</summary>
[SkipLocalsInit]
internal readonly struct Conduction(Coefficients coefficients)
{
    private readonly Conductor conductivity = new(RockProperties.ThermalConductivity, coefficients);

    /// <summary>Minus the conducted heat: −q = Λ ∇T, in W/m².</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MinusHeatFlux<T, TPoint>(ref TPoint point, in RockState<T> state, out Flux<T> flux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        flux.X = point.Initial(InitialRow.GradTemperature) + point.Change(Strain.GradT);
        flux.Y = point.Initial(InitialRow.GradTemperature + 1) + point.Change(Strain.GradT + 1);
        flux.Z = point.Initial(InitialRow.GradTemperature + 2) + point.Change(Strain.GradT + 2);
        conductivity.Multiply(ref point, state, ref flux);
    }

    /// <summary>
    /// Advection against conduction over one cell: Pe = |M| c_w h/Λ, with h the cell's length along the flow. So Pe² = v·H v,
    /// with v = c_w Λ⁻¹ M, for a mass flux of either sign.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T SquaredPeclet<T, TPoint>(ref TPoint point, in RockState<T> state, T heatCapacity, Flux<T> water)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        conductivity.Divide(ref point, state, ref water);
        var (x, y, z) = (water.X, water.Y, water.Z);
        return heatCapacity * heatCapacity * (x * (x * point.Extent(0) + 2 * (y * point.Extent(3) + z * point.Extent(5)))
            + y * (y * point.Extent(1) + 2 * z * point.Extent(4)) + z * z * point.Extent(2));
    }
}

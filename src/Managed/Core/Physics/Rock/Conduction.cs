using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Fourier's law, with a conductivity for each axis.</summary>
internal readonly struct Conduction(PropertyValues rock)
{
    private readonly Point3 conductivity = rock.Vector(RockProperties.ThermalConductivity);

    /// <summary>Minus the conducted heat: −q = Λ ∇T, in W/m².</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MinusHeatFlux<T, TPoint>(ref TPoint point, out T x, out T y, out T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        x = conductivity.X * (point.Initial(InitialRow.GradTemperature) + point.Change(Strain.GradT));
        y = conductivity.Y * (point.Initial(InitialRow.GradTemperature + 1) + point.Change(Strain.GradT + 1));
        z = conductivity.Z * (point.Initial(InitialRow.GradTemperature + 2) + point.Change(Strain.GradT + 2));
    }
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Darcy's law, with a permeability for each axis.</summary>
[SkipLocalsInit]
internal readonly struct DarcyFlow(PropertyValues rock, Surroundings surroundings)
{
    private readonly Water water = surroundings.Water;
    private readonly Point3 gravity = surroundings.Gravity, permeability = rock.Vector(RockProperties.Permeability);

    /// <summary>Minus the mass flux of water: −M = (ρ/μ) k (∇p − ρ g), in kg/(m² s).</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MinusMassFlux<T, TPoint>(ref TPoint point, in Pores<T> pores, out T x, out T y, out T z)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T mobility = pores.Density * water.FluidityAt(pores.Kelvin);
        x = permeability.X * mobility * DrivingForce(ref point, pores.DensityChange, 0, gravity.X);
        y = permeability.Y * mobility * DrivingForce(ref point, pores.DensityChange, 1, gravity.Y);
        z = permeability.Z * mobility * DrivingForce(ref point, pores.DensityChange, 2, gravity.Z);
    }

    /// <summary>The terms of the initial state come first, so that they cancel exactly in a hydrostatic one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T DrivingForce<T, TPoint>(ref TPoint point, T densityChange, int axis, double g)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        -water.Density * g + point.Initial(InitialRow.GradPressure + axis)
            + (point.Change(Strain.GradP + axis) - g * densityChange);
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Darcy's law.</summary>
[SkipLocalsInit]
internal readonly struct DarcyFlow(Coefficients coefficients, PoreWater water, Point3 gravity)
{
    private readonly PoreWater water = water;
    private readonly Conductor permeability = new(RockProperties.Permeability, coefficients);

    /// <summary>Minus the mass flux of water in full pores: −M = (ρ/μ) k (∇p − ρ g), in kg/(m² s).</summary>
    [MethodImpl(Lanes.Kernel)]
    public void MinusMassFlux<T, TPoint>(ref TPoint point, in Pores<T> pores, in RockState<T> state, out Flux<T> flux)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T mobility = pores.Density * water.Fluidity(pores);
        flux.X = mobility * DrivingForce(ref point, pores.DensityChange, 0, gravity.X);
        flux.Y = mobility * DrivingForce(ref point, pores.DensityChange, 1, gravity.Y);
        flux.Z = mobility * DrivingForce(ref point, pores.DensityChange, 2, gravity.Z);
        permeability.Multiply(ref point, state, ref flux);
    }

    /// <inheritdoc cref="PointOutputs.Permeability"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T MeanPermeability<T, TPoint>(ref TPoint point, in RockState<T> state)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        permeability.Mean(ref point, state);

    /// <summary>The terms of the initial state come first, so that they cancel exactly in a hydrostatic one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T DrivingForce<T, TPoint>(ref TPoint point, T densityChange, int axis, double g)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T> =>
        point.Initial(InitialRow.GradPressure + axis) - g * point[water.InitialDensity]
            + (point.Change(Strain.GradP + axis) - g * densityChange);
}

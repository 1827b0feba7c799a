using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics.Rock;

/// <summary>μ(T) = A·exp(B/T), in Pa s. B = 0 is a constant viscosity.</summary>
internal readonly record struct AndradeViscosity(double A, double B);

/// <summary>α_w(T) = A·ln(T − Offset) + B, a linear coefficient in 1/K, for T above Offset. A = 0 is a constant.</summary>
internal readonly record struct LogarithmicExpansion(double A, double B, double Offset);

/// <summary>The pore water, in SI units.</summary>
internal readonly record struct Water(
    double Density, double BulkModulus, double HeatCapacity, AndradeViscosity Viscosity, LogarithmicExpansion Expansion)
{
    private readonly double fluidity = 1 / Viscosity.A;

    /// <summary>α_w.</summary>
    [MethodImpl(AggressiveInlining)]
    public T ExpansionAt<T>(T kelvin)
        where T : unmanaged, IReal<T> =>
        Expansion.A == 0 ? T.Of(Expansion.B) : Expansion.B + Expansion.A * T.Log(-Expansion.Offset + kelvin);

    /// <summary>1/μ.</summary>
    [MethodImpl(AggressiveInlining)]
    public T FluidityAt<T>(T kelvin)
        where T : unmanaged, IReal<T> =>
        Viscosity.B == 0 ? T.Of(fluidity) : fluidity * T.Exp(T.Of(-Viscosity.B) / kelvin);
}

/// <summary>What a material's law needs beside its own properties.</summary>
internal readonly record struct Surroundings(Water Water, Numerics.Point3 Gravity);

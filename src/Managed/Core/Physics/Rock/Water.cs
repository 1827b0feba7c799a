using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Physics.Rock;

/// <summary>μ(T) = A·exp(B/T), in Pa s. B = 0 is a constant viscosity.</summary>
internal readonly record struct AndradeViscosity(double A, double B);

/// <summary>α_w(T) = A·ln(T − Offset) + B, a linear coefficient in 1/K, for T above Offset. A = 0 is a constant.</summary>
internal readonly record struct LogarithmicExpansion(double A, double B, double Offset);

/// <summary>The pore water, in SI units: by simple laws with these constants, or by IAPWS.</summary>
internal readonly record struct Water(
    double Density, double BulkModulus, double HeatCapacity, AndradeViscosity Viscosity, LogarithmicExpansion Expansion)
{
    private readonly double fluidity = 1 / Viscosity.A;

    /// <summary>Whether it follows <see cref="Iapws"/>. The constants then only describe it at one state.</summary>
    public bool IsIapws { get; private init; }

    [MethodImpl(Lanes.Kernel)]
    public static Water ByIapws(double kelvin, double pressure)
    {
        Iapws.At(Pack128.Of(kelvin), Pack128.Of(pressure), out Liquid<Pack128> liquid);
        double viscosity = 1 / Lane(Iapws.Fluidity(Pack128.Of(kelvin), liquid.Density));
        return new(
            Lane(liquid.Density), 1 / Lane(liquid.Compressibility), Lane(liquid.HeatCapacity), new(viscosity, 0),
            new(0, Lane(liquid.Expansion), 0))
        { IsIapws = true };

        [MethodImpl(AggressiveInlining)]
        static double Lane(Pack128 equal) => Pack128.Sum(equal) / Pack128.Width;
    }

    /// <summary>Its constants at one state.</summary>
    public Water At(double kelvin, double pressure) => IsIapws ? ByIapws(kelvin, pressure) : this;

    /// <summary>Those in the initial state of one place. Only IAPWS reads that state from the values.</summary>
    public Water Initially(PropertyValues rock) =>
        IsIapws ? ByIapws(rock[FieldProperties.Temperature], rock[FieldProperties.Pressure]) : this;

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

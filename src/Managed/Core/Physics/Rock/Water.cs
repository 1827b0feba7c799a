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
    /// <summary>In Pa.</summary>
    public const double Atmosphere = 101325;

    /// <summary>That of vapour, in J/(kg K).</summary>
    public const double GasConstant = 461.5;

    /// <summary>In Pa. Formulas read this in full pores, so that a power of the suction has a logarithm and a slope.</summary>
    public const double LeastSuction = 1e-9;

    private readonly double fluidity = 1 / Viscosity.A;

    /// <summary>That from which suction counts, in Pa.</summary>
    public double AirPressure { get; init; } = Atmosphere;

    /// <summary>IAPWS is read at no lower pressure than this, in Pa.</summary>
    public double LeastPressure { get; private init; } = double.NegativeInfinity;

    /// <summary>The same in pores that let air in. Their suction goes far beyond the range of IAPWS.</summary>
    public Water BesideAir => this with { LeastPressure = AirPressure };

    /// <summary>Whether it follows <see cref="Iapws"/>. The constants then only describe it at one state.</summary>
    public bool IsIapws { get; private init; }

    [MethodImpl(Lanes.Kernel)]
    public static Water ByIapws(double kelvin, double pressure)
    {
        Iapws.At(Pack128.Of(kelvin), Pack128.Of(pressure), out Liquid<Pack128<double>> liquid);
        double viscosity = 1 / Pack128.Scalar(Iapws.Fluidity(Pack128.Of(kelvin), liquid.Density));
        return new(
            Pack128.Scalar(liquid.Density), 1 / Pack128.Scalar(liquid.Compressibility), Pack128.Scalar(liquid.HeatCapacity),
            new(viscosity, 0), new(0, Pack128.Scalar(liquid.Expansion), 0))
        { IsIapws = true };
    }

    /// <summary>Its constants at one state.</summary>
    public Water At(double kelvin, double pressure) => IsIapws ? ByIapws(kelvin, Math.Max(pressure, LeastPressure)) : this;

    /// <summary>Those in the initial state of one place. Only IAPWS reads that state from the values.</summary>
    public Water Initially(PropertyValues rock) =>
        IsIapws ? At(rock[FieldProperties.Temperature], rock[FieldProperties.Pressure]) : this;

    /// <summary>That of the air less the pore pressure, but no less than <see cref="LeastSuction"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public T SuctionAt<T>(T pressure)
        where T : unmanaged, IReal<T> =>
        Real.Max(T.Of(LeastSuction), AirPressure + -1 * pressure);

    /// <inheritdoc cref="SuctionAt{T}"/>
    public double SuctionAt(double pressure) => Math.Max(LeastSuction, AirPressure - pressure);

    /// <summary>Kelvin's law, exp(−s/(ρ₀ R T)): the relative humidity of air at rest with water under a suction.</summary>
    [MethodImpl(AggressiveInlining)]
    public T HumidityAt<T>(T suction, T kelvin)
        where T : unmanaged, IReal<T> =>
        T.Exp(-1 / (Density * GasConstant) * suction / kelvin);

    /// <summary>The inverse of <see cref="HumidityAt"/>, as a pressure in Pa.</summary>
    public double PressureAt(double humidity, double kelvin) => AirPressure + Density * GasConstant * kelvin * Math.Log(humidity);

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

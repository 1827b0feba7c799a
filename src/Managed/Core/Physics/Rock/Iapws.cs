using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Rock;

/// <summary>Liquid water at one state: ρ in kg/m³, −∂ ln ρ/∂T / 3 in 1/K, ∂ ln ρ/∂p in 1/Pa, and c_p in J/(kg K).</summary>
internal struct Liquid<T>
    where T : unmanaged, IReal<T>
{
    public T Density, Expansion, Compressibility, HeatCapacity;
}

/// <summary>
/// The formulations of the International Association for the Properties of Water and Steam: region 1 of IAPWS-IF97, and the
/// viscosity of 2008 without its term for the critical point. Pressures are absolute.
/// </summary>
[SkipLocalsInit]
internal static class Iapws
{
    /// <summary>The ends of region 1, in K and Pa.</summary>
    public const double MostKelvin = 623.15, MostPressure = 100e6;

    private const double GasConstant = 461.526, ReducingPressure = 16.53e6, ReducingTemperature = 1386;
    private const double CriticalTemperature = 647.096, CriticalDensity = 322;
    private const int MostI = 32, LeastJ = -41, MostJ = 17;

    // Gibbs's energy over RT is the sum of n (7.1 − π)^I (τ − 1.222)^J.
    private static ReadOnlySpan<int> I =>
        [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 4, 5, 8, 8, 21, 23, 29, 30, 31, 32];

    private static ReadOnlySpan<int> J =>
    [
        -2, -1, 0, 1, 2, 3, 4, 5, -9, -7, -1, 0, 1, 3, -3, 0, 1, 3, 17, -4, 0, 6, -5, -2, 10, -8, -11, -6,
        -29, -31, -38, -39, -40, -41,
    ];

    private static ReadOnlySpan<double> N =>
    [
        0.14632971213167, -0.84548187169114, -3.756360367204, 3.3855169168385, -0.95791963387872, 0.15772038513228,
        -0.016616417199501, 8.1214629983568e-4, 2.8319080123804e-4, -6.0706301565874e-4, -0.018990068218419,
        -0.032529748770505, -0.021841717175414, -5.283835796993e-5, -4.7184321073267e-4, -3.0001780793026e-4,
        4.7661393906987e-5, -4.4141845330846e-6, -7.2694996297594e-16, -3.1679644845054e-5, -2.8270797985312e-6,
        -8.5205128120103e-10, -2.2425281908e-6, -6.5171222895601e-7, -1.4341729937924e-13, -4.0516996860117e-7,
        -1.2734301741641e-9, -1.7424871230634e-10, -6.8762131295531e-19, 1.4478307828521e-20, 2.6335781662795e-23,
        -1.1947622640071e-23, 1.8228094581404e-24, -9.3537087292458e-26,
    ];

    // Row i, column j: the factor of (T_c/T − 1)^i (ρ/ρ_c − 1)^j.
    private static ReadOnlySpan<double> H =>
    [
        0.520094, 0.222531, -0.281378, 0.161913, -0.0325372, 0, 0,
        0.0850895, 0.999115, -0.906851, 0.257399, 0, 0, 0,
        -1.08374, 1.88797, -0.772479, 0, 0, 0, 0,
        -0.289555, 1.26613, -0.489837, 0, 0.0698452, 0, -0.00435673,
        0, 0, -0.25704, 0, 0, 0.00872102, 0,
        0, 0.120573, 0, 0, 0, 0, -0.000593264,
    ];

    /// <summary>The density is NaN where the formulas give no stable liquid.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static void At<T>(T kelvin, T pressure, out Liquid<T> liquid)
        where T : unmanaged, IReal<T>
    {
        T tau = T.Of(ReducingTemperature) / kelvin, a = 7.1 + -1 / ReducingPressure * pressure, b = -1.222 + tau;
        Span<T> ofA = stackalloc T[MostI + 1], ofB = stackalloc T[MostJ + 1], ofInverse = stackalloc T[1 - LeastJ];
        FillPowers(a, ofA);
        FillPowers(b, ofB);
        FillPowers(T.Of(1) / b, ofInverse);

        // −a γ_π, a² γ_ππ, −a b γ_πτ and b² γ_ττ.
        T first = default, second = default, mixed = default, thermal = default;
        for (int k = 0; k < N.Length; k++)
        {
            int i = I[k], j = J[k];
            T term = N[k] * ofA[i] * (j < 0 ? ofInverse[-j] : ofB[j]);
            (first, second) = (first + i * term, second + i * (i - 1) * term);
            (mixed, thermal) = (mixed + i * j * term, thermal + j * (j - 1) * term);
        }
        T ratio = tau * ofInverse[1], perFirst = T.Of(1) / first, perKelvin = 1 / ReducingTemperature * tau;
        liquid.Compressibility = 1 / ReducingPressure * second * perFirst / a;
        liquid.Expansion = 1.0 / 3 * perKelvin * (T.Of(1) - ratio * mixed * perFirst);
        liquid.HeatCapacity = -GasConstant * ratio * ratio * thermal;
        T density = -ReducingPressure / GasConstant * a * perKelvin * perFirst;
        liquid.Density = Failure.UnlessAbove(Real.Min(density, liquid.Compressibility), 0, density);
    }

    /// <summary>1/μ, in 1/(Pa s).</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T Fluidity<T>(T kelvin, T density)
        where T : unmanaged, IReal<T>
    {
        T cold = T.Of(CriticalTemperature) / kelvin, dense = 1 / CriticalDensity * density, sum = default;
        for (int i = 5; i >= 0; i--)
        {
            T row = default;
            for (int j = 6; j >= 0; j--)
                row = H[7 * i + j] + row * (-1 + dense);
            sum = row + sum * (-1 + cold);
        }
        T dilute = 1.67752 + cold * (2.20462 + cold * (0.6366564 + -0.241605 * cold));
        return 1e4 * dilute * T.Sqrt(cold) * T.Exp(-1 * dense * sum);
    }

    [MethodImpl(Lanes.Kernel)]
    private static void FillPowers<T>(T x, Span<T> powers)
        where T : unmanaged, IReal<T>
    {
        (powers[0], powers[1]) = (T.Of(1), x);
        for (int n = 2; n < powers.Length; n++)
            powers[n] = powers[n / 2] * powers[n - n / 2];
    }
}

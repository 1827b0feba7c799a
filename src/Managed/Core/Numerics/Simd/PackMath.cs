using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// exp and log to a few units in the last place. The framework's own fall back to scalar code when one lane
/// underflows, and cannot be compiled ahead of time into our kernels.
/// </summary>
internal static class PackMath
{
    public const ulong OneBits = 0x3FF0000000000000;
    public const ulong RootHalfBits = 0x3FE6A09E667F3BCD;
    public const ulong MantissaBits = 0x000FFFFFFFFFFFFF;
    public const double TwoTo52 = 4503599627370496;

    // ln 2 in two parts; the first has so few bits that its product with an exponent is exact.
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    // Adding this rounds to an integer k and leaves k + 1023 in the lowest bits.
    private const double Rounder = 1.5 * TwoTo52 + 1023;

    /// <summary>Saturates outside −708 to 709. A lane that is not finite gives NaN.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T Exp<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T clamped = T.Clamp(x, -708, 709);
        T rounded = T.MultiplyAdd(clamped, T.Of(1 / (Ln2High + Ln2Low)), T.Of(Rounder));
        T k = -Rounder + rounded;
        T r = T.MultiplyAdd(k, T.Of(-Ln2Low), T.MultiplyAdd(k, T.Of(-Ln2High), clamped));
        T r2 = r * r, r4 = r2 * r2;
        T tail = Cubic(r, r2, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600);
        T middle = T.MultiplyAdd(tail, r4, Cubic(r, r2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320));
        T series = T.MultiplyAdd(middle, r4, Cubic(r, r2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24));
        return T.MultiplyAdd(T.MultiplyAdd(series, r, T.Of(1)), T.ShiftIntoExponent(rounded), x - x);
    }

    [MethodImpl(Lanes.Kernel)]
    public static T ExpMinusOne<T>(T x)
        where T : unmanaged, IPack<T>
    {
        if (!T.AllWithin(x, 1.0 / 32))
            return -1 + Exp(x);
        T x2 = x * x;
        T tail = Cubic(x, x2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320);
        return x * T.MultiplyAdd(tail, x2 * x2, Cubic(x, x2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24));
    }

    /// <summary>ln m = 2 artanh f, with f = (m − 1)/(m + 1).</summary>
    [MethodImpl(Lanes.Kernel)]
    public static T Log<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T m = T.Split(x, out T exponent);
        T f = (-1 + m) / (1 + m);
        T s = f * f, s2 = s * s, s4 = s2 * s2;
        T tail = T.MultiplyAdd(s, T.Of(2.0 / 19), T.Of(2.0 / 17));
        T middle = T.MultiplyAdd(tail, s4, Cubic(s, s2, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15));
        T series = T.MultiplyAdd(middle, s4, Cubic(s, s2, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7));
        return T.MultiplyAdd(exponent, T.Of(Ln2High + Ln2Low), f * series);
    }

    /// <summary>a + b x + c x² + d x³, in two halves that do not wait for each other.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Cubic<T>(T x, T x2, double a, double b, double c, double d)
        where T : unmanaged, IPack<T> =>
        T.MultiplyAdd(T.MultiplyAdd(x, T.Of(d), T.Of(c)), x2, T.MultiplyAdd(x, T.Of(b), T.Of(a)));
}

using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// exp and log to a few units in the last place. The framework's own fall back to scalar code when one lane
/// underflows, and cannot be compiled ahead of time into our kernels.
/// </summary>
internal static class PackMath
{
    // Adding one of these, plus a whole number, leaves that number in the lowest bits of a double or of a single.
    private const double TwoTo52 = 1L << 52, TwoTo23 = 1 << 23;

    // ln 2 in two parts, for doubles and for singles. The first has so few bits that its product with an exponent is exact.
    private const double Ln2High = 6.93147180369123816490e-01, Ln2Low = 1.90821492927058770002e-10, Ln2 = Ln2High + Ln2Low;
    private const double SingleLn2High = 0.693359375, SingleLn2Low = Ln2 - SingleLn2High;

    private const double RootOfHalf = 0.70710678118654752;

    /// <summary>Saturates outside −708 to 709, or for singles −87 to 88. A lane that is not finite gives NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : unmanaged, IPack<T> =>
        T.IsSingle ? ExpOfSingles(x) : ExpOfDoubles(x);

    [MethodImpl(AggressiveInlining)]
    public static T ExpMinusOne<T>(T x)
        where T : unmanaged, IPack<T> =>
        T.IsSingle ? ExpMinusOneOfSingles(x) : ExpMinusOneOfDoubles(x);

    /// <summary>With x = m·2^e and f = (m − 1)/(m + 1), ln x = 2 artanh f + e ln 2.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Log<T>(T x)
        where T : unmanaged, IPack<T> =>
        T.IsSingle ? LogOfSingles(x) : LogOfDoubles(x);

    [MethodImpl(Lanes.Kernel)]
    private static T ExpOfDoubles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T r = Reduce(T.Clamp(x, -708, 709), 1.5 * TwoTo52 + 1023, Ln2High, Ln2Low, out T power);
        T r2 = r * r, r4 = r2 * r2;
        T tail = Cubic(r, r2, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600);
        T middle = T.MultiplyAdd(tail, r4, Cubic(r, r2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320));
        T series = T.MultiplyAdd(middle, r4, Cubic(r, r2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24));
        return T.MultiplyAdd(T.MultiplyAdd(series, r, T.Of(1)), power, x - x);
    }

    [MethodImpl(AggressiveInlining)]
    private static T ExpOfSingles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T r = Reduce(T.Clamp(x, -87, 88), 1.5 * TwoTo23 + 127, SingleLn2High, SingleLn2Low, out T power), r2 = r * r;
        T tail = Cubic(r, r2, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040);
        return T.MultiplyAdd(T.MultiplyAdd(tail, r2 * r2, Cubic(r, r2, 1, 1, 1.0 / 2, 1.0 / 6)), power, x - x);
    }

    [MethodImpl(Lanes.Kernel)]
    private static T ExpMinusOneOfDoubles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        if (!T.AllWithin(x, 1.0 / 32))
            return ExpMinusOneOfLarge(x);
        T x2 = x * x;
        T tail = Cubic(x, x2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320);
        return x * T.MultiplyAdd(tail, x2 * x2, Cubic(x, x2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24));
    }

    [MethodImpl(AggressiveInlining)]
    private static T ExpMinusOneOfSingles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T x2 = x * x;
        return T.AllWithin(x, 1.0 / 8)
            ? T.MultiplyAdd(Cubic(x, x2, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120), x2, x)
            : ExpMinusOneOfLarge(x);
    }

    [MethodImpl(Lanes.Kernel)]
    private static T ExpMinusOneOfLarge<T>(T x)
        where T : unmanaged, IPack<T> =>
        -1 + Exp(x);

    [MethodImpl(Lanes.Kernel)]
    private static T LogOfDoubles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T m = Split(x, TwoTo52, 1023, out T exponent);
        T f = (-1 + m) / (1 + m);
        T s = f * f, s2 = s * s, s4 = s2 * s2;
        T tail = T.MultiplyAdd(s, T.Of(2.0 / 19), T.Of(2.0 / 17));
        T middle = T.MultiplyAdd(tail, s4, Cubic(s, s2, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15));
        T series = T.MultiplyAdd(middle, s4, Cubic(s, s2, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7));
        return T.MultiplyAdd(exponent, T.Of(Ln2), f * series);
    }

    [MethodImpl(AggressiveInlining)]
    private static T LogOfSingles<T>(T x)
        where T : unmanaged, IPack<T>
    {
        T m = Split(x, TwoTo23, 127, out T exponent);
        T f = (-1 + m) / (1 + m), s = f * f;
        return T.MultiplyAdd(f, Cubic(s, s * s, 2, 2.0 / 3, 2.0 / 5, 2.0 / 7), Ln2 * exponent);
    }

    /// <summary>
    /// Gives r and 2^k with x = k ln 2 + r. Adding the rounder rounds to k, and leaves its biased value in the lowest bits.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static T Reduce<T>(T x, double rounder, double ln2High, double ln2Low, out T power)
        where T : unmanaged, IPack<T>
    {
        T rounded = T.MultiplyAdd(x, T.Of(1 / Ln2), T.Of(rounder)), k = -rounder + rounded;
        power = T.ShiftIntoExponent(rounded);
        return T.MultiplyAdd(k, T.Of(-ln2Low), T.MultiplyAdd(k, T.Of(-ln2High), x));
    }

    /// <summary>Gives m and e with x = m·2^e and √½ ≤ m &lt; √2. Where x is not positive, m is NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Split<T>(T x, double shifter, double bias, out T exponent)
        where T : unmanaged, IPack<T>
    {
        T biased = T.ShiftOutOfExponent(T.AddBits(x, T.SubtractBits(T.Of(1), T.Of(RootOfHalf))));
        exponent = -(shifter + bias) + T.AddBits(biased, T.Of(shifter));
        T m = T.SubtractBits(T.AddBits(x, T.Of(1)), T.ShiftIntoExponent(biased));
        return T.SelectGreater(x, default, m, T.Of(double.NaN));
    }

    /// <summary>a + b x + c x² + d x³, in two halves that do not wait for each other.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T Cubic<T>(T x, T x2, double a, double b, double c, double d)
        where T : unmanaged, IPack<T> =>
        T.MultiplyAdd(T.MultiplyAdd(x, T.Of(d), T.Of(c)), x2, T.MultiplyAdd(x, T.Of(b), T.Of(a)));
}

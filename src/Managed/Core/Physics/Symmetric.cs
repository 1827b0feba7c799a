using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics;

internal static class Symmetric
{
    /// <summary>The order of a symmetric tensor's components.</summary>
    public static IReadOnlyList<string> Parts { get; } = ["xx", "yy", "zz", "xy", "yz", "xz"];

    public static double LargestPrincipalValue(ReadOnlySpan<double> tensor)
    {
        double mean = (tensor[0] + tensor[1] + tensor[2]) / 3, x = tensor[0] - mean, y = tensor[1] - mean, z = tensor[2] - mean;
        double xy = tensor[3], yz = tensor[4], xz = tensor[5];
        if (yz == 0 && xz == 0)
            return mean + Math.Max(z, (x + y) / 2 + Math.Sqrt((x - y) * (x - y) / 4 + xy * xy));

        // The trigonometric root of the deviator's characteristic cubic.
        double radius = Math.Sqrt((x * x + y * y + z * z) / 6 + (xy * xy + yz * yz + xz * xz) / 3);
        double determinant = x * y * z + 2 * xy * yz * xz - x * yz * yz - y * xz * xz - z * xy * xy;
        double cosine = determinant / (2 * radius * radius * radius);
        return double.IsFinite(cosine) ? mean + 2 * radius * Math.Cos(Math.Acos(Math.Clamp(cosine, -1, 1)) / 3) : mean;
    }

    public static (double Max, double Mid, double Min) PrincipalValues(ReadOnlySpan<double> a)
    {
        double max = LargestPrincipalValue(a), min = -LargestPrincipalValue([-a[0], -a[1], -a[2], -a[3], -a[4], -a[5]]);
        return (max, a[0] + a[1] + a[2] - max - min, min);
    }
}

/// <summary>A symmetric tensor, by its tensor components.</summary>
internal struct Symmetric<T>
    where T : unmanaged, IReal<T>
{
    public T Xx, Yy, Zz, Xy, Yz, Xz;

    public readonly T Trace
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Xx + Yy + Zz;
    }

    /// <summary>In the order xx, yy, zz, xy, yz, xz.</summary>
    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public ref T this[int part]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref Xx, part);
    }

    /// <summary>q = √(3/2 s:s), with s the deviator. A tiny start keeps its derivative finite where there is no shear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T VonMises()
    {
        T a = Xx - Yy, b = Yy - Zz, c = Zz - Xx;
        return T.Sqrt(Real.Tiny<T>() + 0.5 * (a * a + b * b + c * c)
            + 3 * (Xy * Xy + Yz * Yz + Xz * Xz));
    }

    /// <summary>Adds a multiple of the identity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddIsotropic(T amount)
    {
        Xx += amount;
        Yy += amount;
        Zz += amount;
    }
}

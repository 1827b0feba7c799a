using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;

namespace RomPetsc.Physics;

internal static class Symmetric
{
    /// <summary>The order of a symmetric tensor's components.</summary>
    public static IReadOnlyList<string> Parts { get; } = ["xx", "yy", "zz", "xy", "yz", "xz"];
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
        return T.Sqrt(1e-100 + 0.5 * (a * a + b * b + c * c) + 3 * (Xy * Xy + Yz * Yz + Xz * Xz));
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

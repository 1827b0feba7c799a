using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>Functions that follow from those of <see cref="IReal{T}"/>.</summary>
internal static class Real
{
    /// <summary>b for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Max<T>(T a, T b)
        where T : unmanaged, IReal<T> =>
        T.SelectGreater(a, b, a, b);

    /// <summary>a for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Min<T>(T a, T b)
        where T : unmanaged, IReal<T> =>
        T.SelectGreater(a, b, b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyPositive<T>(T x)
        where T : unmanaged, IReal<T> =>
        !T.AllWithin(T.SelectGreater(x, default, T.Of(1), default), 0.5);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AllPositive<T>(T x)
        where T : unmanaged, IReal<T> =>
        T.AllWithin(T.SelectGreater(x, default, default, T.Of(1)), 0.5);
}

using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>Functions that follow from those of <see cref="IReal{T}"/>.</summary>
internal static class Real
{
    /// <summary>Added under a root, it keeps the slope finite at zero, and is far below any square that matters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Tiny<T>()
        where T : unmanaged, IReal<T> =>
        T.Of(T.IsSingle ? 1e-30 : 1e-100);

    /// <summary>About the root of the precision: a relative size whose square is lost in rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RootOfRounding<T>()
        where T : unmanaged, IReal<T> =>
        T.IsSingle ? 2e-4 : 1e-8;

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

using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>Reads a matrix of doubles or of singles as doubles, so that one kernel serves both.</summary>
internal static unsafe class Stored<T>
    where T : unmanaged, IPack<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<TValue>(TValue* from)
        where TValue : unmanaged =>
        typeof(TValue) == typeof(float) ? T.Widen((float*)from) : T.Load((double*)from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double One<TValue>(TValue* from)
        where TValue : unmanaged =>
        typeof(TValue) == typeof(float) ? *(float*)from : *(double*)from;

    /// <summary>
    /// Zero in the first lanes, and one in this many last. A row's tail is read with the register that ends at the row's end,
    /// and this takes out the lanes that have been counted already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LastLanes(nint count)
    {
        ReadOnlySpan<double> step = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1];
        fixed (double* lanes = step)
            return T.Load(lanes + Lanes.Tile - T.Width + count);
    }
}

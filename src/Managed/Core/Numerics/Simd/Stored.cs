using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>Reads a matrix of doubles or of singles as doubles, so that one kernel serves both.</summary>
internal static unsafe class Stored<T>
    where T : unmanaged, IPack<T>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Load<TValue>(TValue* from)
        where TValue : unmanaged =>
        typeof(TValue) == typeof(float) ? T.Widen((float*)from) : T.Load(from);
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace RomPetsc.Numerics;

/// <summary>Hints to the processor's cache. They change no result, and do nothing on processors other than x86.</summary>
internal static unsafe class Cache
{
    private const int Line = 64;

    /// <summary>Begins to load values that will soon be needed, without waiting for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Fetch<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        fixed (T* first = values)
        {
            for (byte* at = (byte*)first; Sse.IsSupported && at < first + values.Length; at += Line)
                Sse.Prefetch1(at);
        }
    }
}

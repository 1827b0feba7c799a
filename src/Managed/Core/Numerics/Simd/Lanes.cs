using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RomPetsc.Numerics.Simd;

/// <summary>A loop written once for every SIMD width.</summary>
internal interface IKernel
{
    void Run<T>()
        where T : unmanaged, IPack<T>;
}

/// <summary>Chooses the SIMD width. Data is laid out alike for all widths, in multiples of <see cref="Tile"/>.</summary>
internal static class Lanes
{
    /// <summary>The doubles in the widest register, and in a cache line.</summary>
    public const int Tile = 8;

    /// <summary>
    /// For methods that compute with packs. ReadyToRun cannot compile them, and the JIT's first, quick compilation would
    /// leave them fifty times slower.
    /// </summary>
    public const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private static readonly int ChosenBits = Environment.GetEnvironmentVariable("ROMPETSC_SIMD_BITS") switch
    {
        "128" => 128,
        "256" => 256,
        "512" => 512,
        _ => WidestBits,
    };

    /// <summary>
    /// The widest that the processor accelerates, unless ROMPETSC_SIMD_BITS names another. A native engine is compiled for
    /// one width only, and the same rule has chosen the engine.
    /// </summary>
    public static int Bits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => RuntimeFeature.IsDynamicCodeSupported ? ChosenBits : WidestBits;
    }

    private static int WidestBits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
    }

    public static int RoundUp(int count) => (count + Tile - 1) / Tile * Tile;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel
    {
        if (Bits == 256)
            kernel.Run<Pack256>();
        else if (Bits == 512)
            kernel.Run<Pack512>();
        else
            kernel.Run<Pack128>();
    }

    /// <summary>For kernels that work on whole tiles, and gain from having two registers' worth under way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RunOnTiles<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel
    {
        if (Bits == 256)
            kernel.Run<Pair<Pack256>>();
        else if (Bits == 512)
            kernel.Run<Pack512>();
        else
            kernel.Run<Pair<Pack128>>();
    }
}

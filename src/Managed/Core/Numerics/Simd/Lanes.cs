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
    public const int Tile = 8, TileBytes = Tile * sizeof(double);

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

    /// <summary>On doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct =>
        Lanes<double>.Run(kernel);

    /// <inheritdoc cref="Lanes{TLane}.RunOnTiles"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RunOnTiles<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct =>
        Lanes<double>.RunOnTiles(kernel);
}

/// <summary>The same for doubles or for singles.</summary>
internal static unsafe class Lanes<TLane>
    where TLane : unmanaged
{
    /// <summary>How many fill the widest register.</summary>
    public static int Tile => Lanes.TileBytes / sizeof(TLane);

    public static int RoundUp(int count) => (count + Tile - 1) / Tile * Tile;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct
    {
        if (Lanes.Bits == 256)
            kernel.Run<Pack256<TLane>>();
        else if (Lanes.Bits == 512)
            kernel.Run<Pack512<TLane>>();
        else
            kernel.Run<Pack128<TLane>>();
    }

    /// <summary>For kernels that work on whole tiles, and gain from having two registers' worth under way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RunOnTiles<TKernel>(TKernel kernel)
        where TKernel : struct, IKernel, allows ref struct
    {
        if (Lanes.Bits == 256)
            kernel.Run<Pair<Pack256<TLane>>>();
        else if (Lanes.Bits == 512)
            kernel.Run<Pack512<TLane>>();
        else
            kernel.Run<Pair<Pack128<TLane>>>();
    }

    /// <summary>
    /// Zero in the first lanes, and one in this many last. A row's tail is read with the register that ends at the row's end,
    /// and this takes out the lanes that have been counted already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Last<T>(nint count)
        where T : unmanaged, IPack<T> =>
        T.SelectGreater(Numbers<T>(), T.Of(T.Width - 1 - count), T.Of(1), default);

    /// <summary>Each lane's own index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Numbers<T>()
        where T : unmanaged, IPack<T>
    {
        fixed (float* singles = (ReadOnlySpan<float>)[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
        fixed (double* doubles = (ReadOnlySpan<double>)[0, 1, 2, 3, 4, 5, 6, 7])
            return T.IsSingle ? T.Load(singles) : T.Load(doubles);
    }
}

using RomPetsc.Numerics;

namespace RomPetsc.Reduced.Online;

/// <summary>Memory that is used again and again, and so stays in the cache. What it gives lasts until the next call.</summary>
internal sealed class ScratchBuffer<TValue>
    where TValue : unmanaged
{
    private RowMajor<TValue> buffer = RowMajor.Aligned<TValue>(1, 0);

    /// <summary>They start on a cache line, and hold whatever was left there.</summary>
    public Span<TValue> Values(int count) => AtLeast(count).Values[..count];

    public RowMajor<TValue> Zeros(int rows, int columns)
    {
        Values(rows * columns).Clear();
        return buffer.Reshaped(rows, columns);
    }

    private RowMajor<TValue> AtLeast(int count) => buffer.Columns >= count ? buffer : buffer = RowMajor.Aligned<TValue>(1, count);
}

/// <summary>What the batches of all of one thread's windows take turns to work in.</summary>
internal sealed class Workspace<TValue>
    where TValue : unmanaged
{
    /// <summary>Of a residual, or of a tangent for each strain component that is varied.</summary>
    public ScratchBuffer<TValue> Fluxes { get; } = new();

    /// <summary>The answer of the fluxes to a few modes.</summary>
    public ScratchBuffer<TValue> Responses { get; } = new();

    /// <summary>An earlier window's table on the run's geometry.</summary>
    public ScratchBuffer<TValue> MovedTable { get; } = new();

    /// <summary>For each field, its strains in the stages of a replay.</summary>
    public ScratchBuffer<TValue>[] Replayed { get; } = [new(), new(), new()];
}

using System.Diagnostics;

namespace RomPetsc.Interop;

/// <summary>A group of MPI ranks. Every method but <see cref="Abort"/> is collective.</summary>
internal sealed unsafe class Communicator
{
    private static Communicator? world, self;

    private readonly MPI_Comm handle;

    private Communicator(MPI_Comm handle)
    {
        int rank, size;
        Check(RomCommPlace(handle, &rank, &size));
        (this.handle, Rank, Size) = (handle, rank, size);
    }

    public static Communicator World => Running(world);

    public static Communicator Self => Running(self);

    public int Rank { get; }

    public int Size { get; }

    public MPI_Comm Handle => Running(this).handle;

    /// <summary>The last step of <see cref="Petsc.Start"/>.</summary>
    public static void Open()
    {
        MPI_Comm all = default, alone = default;
        Check(RomCommOpen(&all, &alone));
        (world, self) = (new Communicator(all), new Communicator(alone));
    }

    public void Sum(Span<double> values) => Reduce(RomReduction.ROM_SUM_DOUBLE, values);

    /// <summary>A NaN on any rank gives NaN, as in <see cref="Math.Max(double, double)"/>.</summary>
    public void Max(Span<double> values) => Reduce(RomReduction.ROM_MAX_DOUBLE, values);

    public double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    public double Max(double value)
    {
        Max(new Span<double>(ref value));
        return value;
    }

    public long Sum(long value)
    {
        Reduce(RomReduction.ROM_SUM_INT64, new Span<long>(ref value));
        return value;
    }

    public bool Any(bool value) => Sum(value ? 1L : 0L) > 0;

    /// <summary>Every rank's items, in rank order. Their numbers may differ.</summary>
    public T[] AllGather<T>(ReadOnlySpan<T> mine) where T : unmanaged => Collect(mine, toAll: true);

    /// <summary>As <see cref="AllGather"/> on rank 0, and empty elsewhere.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> mine) where T : unmanaged => Collect(mine, toAll: false);

    /// <summary>Sends each rank in turn its count of the items. Gives what arrived in the same form.</summary>
    public (T[] Items, int[] Counts) AllToAll<T>(ReadOnlySpan<T> items, ReadOnlySpan<int> counts) where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(counts.Length, Size);
        int[] arriving = new int[Size];
        fixed (int* sent = counts, received = arriving, sentOffsets = new int[Size], offsets = new int[Size])
        {
            Check(RomCommSwapCounts(Handle, sent, received));
            ArgumentOutOfRangeException.ThrowIfNotEqual(Accumulate(sent, sentOffsets), items.Length);
            var all = new T[Accumulate(received, offsets)];
            fixed (T* source = items, target = all)
                Check(RomCommAllToAll(Handle, sizeof(T), source, sent, sentOffsets, target, received, offsets));
            return (all, arriving);
        }
    }

    public void Broadcast<T>(Span<T> items, int root = 0) where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)root, (uint)Size, nameof(root));
        fixed (T* start = items)
            Check(RomCommBroadcast(Handle, sizeof(T), start, items.Length, root));
    }

    public void Barrier() => Check(RomCommBarrier(Handle));

    /// <summary>Ends every rank of the job at once.</summary>
    public void Abort(int exitCode) => Check(RomCommAbort(Handle, exitCode));

    /// <summary>
    /// Whether every rank calls this within the wait. It is safe while other ranks are inside another collective call,
    /// so it tells an error that all ranks share from one that would leave the others hanging.
    /// </summary>
    public bool AllArrive(TimeSpan wait)
    {
        Petsc.RequireRunning();
        if (Size == 1)
            return true;
        for (var clock = Stopwatch.StartNew(); ; Thread.Sleep(1))
        {
            int arrived;
            Check(RomWorldPollArrival(&arrived));
            if (arrived != 0 || clock.Elapsed >= wait)
                return arrived != 0;
        }
    }

    private static Communicator Running(Communicator? communicator)
    {
        Petsc.RequireRunning();
        return communicator!;
    }

    private void Reduce<T>(RomReduction reduction, Span<T> values) where T : unmanaged
    {
        if (Size == 1 || values.IsEmpty)
            return;
        fixed (T* start = values)
            Check(RomCommReduce(Handle, reduction, start, values.Length));
    }

    /// <summary>Fills in where each rank's items start, and gives their total.</summary>
    private int Accumulate(int* counts, int* offsets)
    {
        int total = 0;
        for (int rank = 0; rank < Size; rank++)
            (offsets[rank], total) = (total, checked(total + counts[rank]));
        return total;
    }

    private T[] Collect<T>(ReadOnlySpan<T> mine, bool toAll) where T : unmanaged
    {
        fixed (int* counts = new int[Size], offsets = new int[Size])
        {
            Check(RomCommShareCounts(Handle, mine.Length, counts));
            int total = Accumulate(counts, offsets);
            T[] all = toAll || Rank == 0 ? new T[total] : [];
            fixed (T* source = mine, target = all)
                Check(RomCommGather(Handle, toAll ? 1 : 0, sizeof(T), source, mine.Length, target, counts, offsets));
            return all;
        }
    }
}

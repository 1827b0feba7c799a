namespace RomPetsc.Checkpoints;

/// <summary>Says when a checkpoint is due: at the user's interval in seconds, or else as often as is cheap.</summary>
internal sealed class CheckpointClock(double? interval, TimeProvider time)
{
    private const double LeastSeconds = 30, ShareOfRun = 0.03;

    private long lastEnded = time.GetTimestamp();
    private double lastCost;

    public bool IsDue =>
        time.GetElapsedTime(lastEnded).TotalSeconds >= (interval ?? Math.Max(LeastSeconds, lastCost / ShareOfRun));

    /// <summary>What all checkpoints have taken.</summary>
    public double Seconds { get; private set; }

    public void Time(Action write)
    {
        long start = time.GetTimestamp();
        write();
        lastEnded = time.GetTimestamp();
        lastCost = time.GetElapsedTime(start, lastEnded).TotalSeconds;
        Seconds += lastCost;
    }
}

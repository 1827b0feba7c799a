using System.Diagnostics;
using System.Globalization;
using RomPetsc.Output;

namespace RomPetsc.Checkpoints;

/// <summary>
/// Adds up the time of a training over the runs that resume it. The sum has a small file of its own beside the full solves,
/// because it also grows in runs that only reuse those.
/// </summary>
/// <param name="folder">That of the checkpoint. It is null if there is none, and on all ranks but the first.</param>
/// <param name="started">The <see cref="Stopwatch"/>'s time when this run began.</param>
internal sealed class TrainingClock(string? folder, long started)
{
    private readonly string? path = folder is null ? null : Path.Combine(folder, "training-seconds.txt");

    /// <summary>What the earlier runs took. One that was killed counts until its last finished solve.</summary>
    public double EarlierSeconds { get; private set; }

    /// <summary>The checkpoint of an earlier release has no such file. Its runs then count as nothing.</summary>
    public void Resume()
    {
        if (File.Exists(path) && double.TryParse(File.ReadAllText(path), CultureInfo.InvariantCulture, out double seconds)
            && double.IsFinite(seconds) && seconds > 0)
            EarlierSeconds = seconds;
    }

    /// <summary>The folder must exist by now.</summary>
    public void Save()
    {
        if (path is null)
            return;
        double seconds = EarlierSeconds + Stopwatch.GetElapsedTime(started).TotalSeconds;
        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.WriteLine(seconds.ToString(CultureInfo.InvariantCulture));
        });
    }
}

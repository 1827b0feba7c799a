using RomPetsc.Cases;
using RomPetsc.Output;

namespace RomPetsc.Jobs;

/// <summary>Chooses, as a solve goes, the reported times at which it writes its fields.</summary>
internal sealed class FrameSchedule(CaseDefinition definition, int frames)
{
    private readonly HashSet<int> wanted = [.. FieldFrame.Steps(frames, definition.Times.Length - 1)];

    /// <summary>Whether the last of the times reported so far gets a frame.</summary>
    public bool Includes(IReadOnlyList<double> times)
    {
        if (!definition.Time.ReportsEveryStep)
            return wanted.Contains(times.Count - 1);

        // Chosen steps tend to grow geometrically, and their number is not known, so frames are spaced the same way.
        double end = definition.Times[^1];
        return frames > 0 && times.Count > 1 && (times[^1] == end || (times.Count > 2 && Mark(times[^1]) > Mark(times[^2])));

        double Mark(double time) => Math.Floor(frames * Math.Log(time / times[1]) / Math.Log(end / times[1]));
    }
}

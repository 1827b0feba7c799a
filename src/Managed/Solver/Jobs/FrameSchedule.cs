using RomPetsc.Cases;
using RomPetsc.Output;
using RomPetsc.Time;

namespace RomPetsc.Jobs;

/// <summary>Chooses, as a solve goes, the reported times at which it writes its fields.</summary>
internal sealed class FrameSchedule(CaseDefinition definition, int frames)
{
    private readonly int[] wanted = FieldFrame.Steps(frames, definition.Times.Length - 1);

    /// <summary>A step must end at each of these.</summary>
    public IEnumerable<double> Stops => wanted.Select(index => definition.Times[index]);

    /// <summary>If the last of a run's steps so far gets a frame, its place among the reported times.</summary>
    /// <param name="times">Zero, and the end of each step.</param>
    public int? FrameAfter(ReadOnlySpan<double> times)
    {
        double now = times[^1], end = definition.Times[^1];
        if (!definition.ReportsChosenSteps)
        {
            int index = TimeGrid.StepTo(definition.Times, now);
            return definition.Times[index] <= now * (1 + 2 * Breakpoint.Rounding) && wanted.Contains(index) ? index : null;
        }
        if (frames == 0 || times.Length < 2)
            return null;
        // Chosen steps tend to grow geometrically, and their number is not known, so frames are spaced the same way.
        double first = times[1];
        return now == end || (times.Length > 2 && Mark(now) > Mark(times[^2])) ? times.Length - 1 : null;

        double Mark(double time) => Math.Floor(frames * Math.Log(time / first) / Math.Log(end / first));
    }
}

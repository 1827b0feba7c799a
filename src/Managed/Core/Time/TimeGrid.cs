namespace RomPetsc.Time;

/// <summary>Fixed steps with their stages. A trajectory has one state for t = 0 and one for each stage.</summary>
internal sealed class TimeGrid
{
    /// <param name="scheme">Gives each step its stages.</param>
    /// <param name="steps">The start, which for a whole run is zero, then the end of each step.</param>
    public TimeGrid(TimeScheme scheme, double[] steps)
    {
        (Scheme, Steps) = (scheme, steps);
        Stages = new Stage[1 + (steps.Length - 1) * scheme.StageCount];
        Stages[0] = new Stage(steps[0], 0);
        for (int index = 1; index < Stages.Length; index++)
        {
            var (step, stage) = Math.DivRem(index - 1, scheme.StageCount);
            Stages[index] = scheme.StageOf(stage, steps[step], steps[step + 1]);
        }
        Times = Array.ConvertAll(Stages, stage => stage.Time);
    }

    public TimeScheme Scheme { get; }

    public double[] Steps { get; }

    /// <summary>The instant at the start, then the stages of each step in turn.</summary>
    public Stage[] Stages { get; }

    /// <summary>Of the <see cref="Stages"/>.</summary>
    public double[] Times { get; }

    /// <summary>The same, with each step cut into two equal ones.</summary>
    public TimeGrid Halved => new(Scheme, Merge(Steps, Steps.Zip(Steps.Skip(1), (start, end) => (start + end) / 2)));

    /// <summary>The first of some ascending times that is no earlier than this one, but for rounding; or else the last.</summary>
    public static int StepTo(ReadOnlySpan<double> steps, double time)
    {
        int found = steps.BinarySearch(time * (1 - 2 * Breakpoint.Rounding));
        return Math.Min(found < 0 ? ~found : found, steps.Length - 1);
    }

    /// <summary>The stage that ends the step in which a time lies.</summary>
    public int StageAt(double time) => StepTo(Steps, time) * Scheme.StageCount;

    /// <summary>For one of the <see cref="Stages"/> after t = 0: its step, from 1, and its place within that.</summary>
    public (int Step, int Index) Locate(int stage) => ((stage - 1) / Scheme.StageCount + 1, (stage - 1) % Scheme.StageCount);

    /// <summary>Ascending times, with those others put in that lie between two of them by more than rounding.</summary>
    public static double[] Merge(double[] times, IEnumerable<double> others)
    {
        var merged = new List<double>(times.Length);
        using IEnumerator<double> extra = others.Where(time => time > 0).Order().GetEnumerator();
        bool more = extra.MoveNext();
        foreach (double time in times)
        {
            for (; more && extra.Current < time; more = extra.MoveNext())
            {
                if (Math.Min(extra.Current - merged[^1], time - extra.Current) > Breakpoint.Rounding * extra.Current)
                    merged.Add(extra.Current);
            }
            merged.Add(time);
        }
        return [.. merged];
    }
}

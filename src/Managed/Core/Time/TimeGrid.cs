namespace RomPetsc.Time;

/// <summary>Fixed steps with their stages. A trajectory has one state for t = 0 and one for each stage.</summary>
internal sealed class TimeGrid
{
    /// <param name="scheme">Gives each step its stages.</param>
    /// <param name="steps">The start, which for a whole run is zero, then the end of each step.</param>
    /// <param name="reportTimes">Those of the steps' times at which results are reported, from zero.</param>
    public TimeGrid(TimeScheme scheme, double[] steps, double[] reportTimes)
    {
        (Scheme, Steps, ReportTimes) = (scheme, steps, reportTimes);
        Stages = new Stage[1 + (steps.Length - 1) * scheme.StageCount];
        Stages[0] = new Stage(steps[0], 0);
        for (int index = 1; index < Stages.Length; index++)
        {
            var (step, stage) = Math.DivRem(index - 1, scheme.StageCount);
            Stages[index] = scheme.StageOf(stage, steps[step], steps[step + 1]);
        }
        Times = Array.ConvertAll(Stages, stage => stage.Time);
        ReportedStages = Array.ConvertAll(reportTimes, time => Array.BinarySearch(steps, time) * scheme.StageCount);
        if (ReportedStages.Any(index => index < 0))
            throw new ArgumentException("A step must end at each time that is reported.", nameof(reportTimes));
    }

    public TimeScheme Scheme { get; }

    public double[] Steps { get; }

    public double[] ReportTimes { get; }

    /// <summary>The instant at the start, then the stages of each step in turn.</summary>
    public Stage[] Stages { get; }

    /// <summary>Of the <see cref="Stages"/>.</summary>
    public double[] Times { get; }

    /// <summary>The index of the stage that ends at each of the <see cref="ReportTimes"/>.</summary>
    public int[] ReportedStages { get; }

    /// <summary>For one of the <see cref="Stages"/> after t = 0: its step, from 1, and its place within that.</summary>
    public (int Step, int Index) Locate(int stage) => ((stage - 1) / Scheme.StageCount + 1, (stage - 1) % Scheme.StageCount);

    /// <summary>Ascending times, with those others put in that lie between two of them by more than rounding.</summary>
    public static double[] Merge(double[] times, IEnumerable<double> others)
    {
        const double Rounding = 1e-12;
        var merged = new List<double>(times.Length);
        using IEnumerator<double> extra = others.Where(time => time > 0).Order().GetEnumerator();
        bool more = extra.MoveNext();
        foreach (double time in times)
        {
            for (; more && extra.Current < time; more = extra.MoveNext())
            {
                if (Math.Min(extra.Current - merged[^1], time - extra.Current) > Rounding * extra.Current)
                    merged.Add(extra.Current);
            }
            merged.Add(time);
        }
        return [.. merged];
    }
}

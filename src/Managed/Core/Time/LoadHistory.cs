namespace RomPetsc.Time;

/// <summary>
/// A load at one place as a function of time, sampled far more densely than any steps would. An estimate of the error in
/// time knows the loads only at the stages, so it cannot tell what happens between them.
/// </summary>
internal sealed class LoadHistory
{
    private const int EvenSamples = 1 << 14, SamplesPerDecade = 256, Decades = 9;

    // A line between two stops may miss the load by this share of its range.
    private const double AllowedMiss = 0.05;

    private readonly Func<double, double> load;
    private readonly double[] times, values;

    /// <param name="load">Its value at a time. What is not finite counts as zero; the run reports it if it gets there.</param>
    /// <param name="end">Of the run, in s.</param>
    public LoadHistory(Func<double, double> load, double end)
    {
        this.load = time => load(time) is var value && double.IsFinite(value) ? value : 0;
        times = TimeGrid.Merge(
            [.. Enumerable.Range(0, EvenSamples + 1).Select(sample => end * sample / EvenSamples)],
            Enumerable.Range(1, SamplesPerDecade * Decades)
                .Select(sample => end * Math.Pow(0.1, (double)sample / SamplesPerDecade)));
        values = Array.ConvertAll(times, time => this.load(time));
    }

    /// <summary>The stops, with more wherever a line between two would miss the load (Douglas and Peucker, 1973).</summary>
    public double[] Refine(double[] stops)
    {
        double allowed = AllowedMiss * (values.Max() - values.Min());
        var added = new List<double>();
        var intervals = new Stack<(double Start, double End)>(stops.Zip(stops.Skip(1)));
        while (allowed > 0 && intervals.TryPop(out var interval))
        {
            if (FarthestFromLine(interval.Start, interval.End, allowed) is not { } time)
                continue;
            added.Add(time);
            intervals.Push((interval.Start, time));
            intervals.Push((time, interval.End));
        }
        return TimeGrid.Merge(stops, added);
    }

    private double? FarthestFromLine(double start, double end, double allowed)
    {
        // A jump at the start belongs to the interval, so the line begins just after it.
        double inside = 1e-9 * (end - start) + 1e-11 * start, first = load(start + inside), last = load(end);
        double? farthest = null;
        int found = Array.BinarySearch(times, start + inside);
        for (int sample = found < 0 ? ~found : found; times[sample] < end - inside; sample++)
        {
            double miss = Math.Abs(values[sample] - first - (last - first) * (times[sample] - start) / (end - start));
            if (miss > allowed)
                (allowed, farthest) = (miss, times[sample]);
        }
        return farthest;
    }
}

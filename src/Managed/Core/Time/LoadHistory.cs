namespace RomPetsc.Time;

/// <summary>A load f over one step.</summary>
/// <param name="Integral">∫ f dt.</param>
/// <param name="Magnitude">∫ |f| dt.</param>
/// <param name="Applied">What the time scheme takes the integral to be.</param>
/// <param name="OffLine">∫ |f − the line between its values at the step's ends| dt.</param>
/// <param name="Overshoot">How far f goes beyond all the values that the step sees.</param>
internal readonly record struct LoadInStep(double Integral, double Magnitude, double Applied, double OffLine, double Overshoot);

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
    /// <param name="knots">Further times to sample, such as the rows of a table.</param>
    public LoadHistory(Func<double, double> load, double end, IEnumerable<double>? knots = null)
    {
        this.load = time => load(time) is var value && double.IsFinite(value) ? value : 0;
        times = TimeGrid.Merge(
            [.. Enumerable.Range(0, EvenSamples + 1).Select(sample => end * sample / EvenSamples)],
            Enumerable.Range(1, SamplesPerDecade * Decades)
                .Select(sample => end * Math.Pow(0.1, (double)sample / SamplesPerDecade))
                .Concat(knots ?? []));
        values = Array.ConvertAll(times, time => this.load(time));
    }

    /// <summary>Its highest value less its lowest.</summary>
    public double Range => values.Max() - values.Min();

    /// <summary>Compares the load within a step with what the stages see of it. Both ends must be among the knots.</summary>
    public LoadInStep Within(TimeScheme scheme, double start, double end)
    {
        double inside = JustAfter(start, end), first = load(start + inside), last = load(end);
        double applied = 0, low = Math.Min(first, last), high = Math.Max(first, last);
        for (int index = 0; index < scheme.StageCount; index++)
        {
            Stage stage = scheme.StageOf(index, start, end);
            double value = load(stage.Time);
            applied += scheme.ShareOfStep(index, isBalance: true) * stage.Weight * value;
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        }

        double integral = 0, magnitude = 0, offLine = 0, overshoot = 0, before = first;
        double endOrRounded = end * (1 + 1e-12);
        int next = Numerics.SortedKeys.LastUpTo(times, start + inside) + 1;
        for (int sample = next; sample < times.Length && times[sample] <= endOrRounded; sample++)
        {
            double from = Math.Max(start, times[sample - 1]), length = times[sample] - from, mean = (before + values[sample]) / 2;
            integral += length * mean;
            magnitude += length * Math.Abs(mean);
            offLine += length * Math.Abs(mean - first - (last - first) * (from + length / 2 - start) / (end - start));
            before = values[sample];
            overshoot = Math.Max(overshoot, Math.Max(before - high, low - before));
        }
        return new(integral, magnitude, applied, offLine, overshoot);
    }

    /// <summary>The stops, with more wherever a line between two would miss the load (Douglas and Peucker, 1973).</summary>
    public double[] Refine(double[] stops)
    {
        double allowed = AllowedMiss * Range;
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

    /// <summary>A jump at the start belongs to the interval, so the load is first read this much later.</summary>
    private static double JustAfter(double start, double end) => 1e-9 * (end - start) + 1e-11 * start;

    private double? FarthestFromLine(double start, double end, double allowed)
    {
        double inside = JustAfter(start, end), first = load(start + inside), last = load(end);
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

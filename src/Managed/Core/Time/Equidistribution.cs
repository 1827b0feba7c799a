namespace RomPetsc.Time;

/// <summary>Steps that are at each time about as short as the shortest that any of several runs took there.</summary>
internal static class Equidistribution
{
    // The way to a stop gets no further step for less than this share of one.
    private const double Slack = 0.1;

    /// <summary>Between two stops, each step holds an equal part of ∫ dt/h, where h is that shortest length.</summary>
    /// <param name="stops">Zero, and the times at which a step must end.</param>
    /// <param name="runs">For each: zero, and the end of each step. All end at the last stop.</param>
    public static double[] Steps(double[] stops, IReadOnlyList<double[]> runs)
    {
        double[] times = TimeGrid.Merge(stops, runs.SelectMany(run => run));
        double[] counts = new double[times.Length];
        for (int i = 1; i < times.Length; i++)
        {
            double middle = (times[i - 1] + times[i]) / 2;
            counts[i] = counts[i - 1] + (times[i] - times[i - 1]) / runs.Min(run => LengthAt(run, middle));
        }
        List<double> steps = [stops[0]];
        for (int stop = 1, from = 0; stop < stops.Length; stop++)
        {
            int to = Array.IndexOf(times, stops[stop], from);
            double whole = counts[to] - counts[from], parts = Math.Ceiling(whole - Slack);
            for (int part = 1; part < parts; part++)
                steps.Add(Interpolate(counts, times, counts[from] + whole * part / parts));
            steps.Add(stops[stop]);
            from = to;
        }
        return [.. steps];
    }

    private static double LengthAt(double[] steps, double time)
    {
        int end = EndOfInterval(steps, time);
        return steps[end] - steps[end - 1];
    }

    private static double Interpolate(double[] abscissas, double[] values, double at)
    {
        int end = EndOfInterval(abscissas, at);
        return double.Lerp(values[end - 1], values[end], (at - abscissas[end - 1]) / (abscissas[end] - abscissas[end - 1]));
    }

    private static int EndOfInterval(double[] ascending, double at) =>
        Array.BinarySearch(ascending, at) is var found && found < 0 ? ~found : found;
}

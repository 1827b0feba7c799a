namespace RomPetsc.Time;

/// <summary>
/// Places steps between any run's own breakpoints, about as short as the shortest that some pilot runs chose there. The first
/// half of an interval follows the pilots' steps after its first breakpoint, and the second half those before its last, so the
/// steps move with the breakpoints. An interval keeps the number of steps that the pilots needed most, which makes results a
/// continuous function of the parameters.
/// </summary>
internal sealed class StepDensity
{
    // An interval gets no further step for less than this fraction of one.
    private const double Slack = 0.1;

    // A step below this fraction of its time keeps too few digits.
    private const double ShortestStep = 1e-10;

    private readonly Dictionary<long, Profile> after, before;
    private readonly Dictionary<long, double> mostNeeded = [];

    // For a breakpoint that lay outside all the pilots' runs.
    private readonly Lazy<Profile> afterAny, beforeAny;

    /// <param name="pilots">For each, its breakpoints from t = 0 to the end, and zero and the end of each step.</param>
    public StepDensity(IReadOnlyList<(Breakpoint[] Stops, double[] Steps)> pilots)
    {
        (Breakpoint From, Breakpoint To, double[] Steps)[] intervals =
        [
            .. from pilot in pilots
               from pair in pilot.Stops.Zip(pilot.Stops.Skip(1))
               let inside =
                   pilot.Steps[TimeGrid.StepTo(pilot.Steps, pair.First.Time)..TimeGrid.StepTo(pilot.Steps, pair.Second.Time)]
               select (pair.First, pair.Second, TimeGrid.Merge([pair.First.Time, pair.Second.Time], inside)),
        ];
        double end = pilots[0].Steps[^1];
        var forward = intervals.ToLookup(each => each.From.Source, each => Array.ConvertAll(each.Steps, t => t - each.From.Time));
        var backward =
            intervals.ToLookup(each => each.To.Source, each => each.Steps.Select(t => each.To.Time - t).Reverse().ToArray());
        after = forward.ToDictionary(runs => runs.Key, runs => new Profile([.. runs], end));
        before = backward.ToDictionary(runs => runs.Key, runs => new Profile([.. runs], end));
        afterAny = new(() => new([.. forward.SelectMany(runs => runs)], end));
        beforeAny = new(() => new([.. backward.SelectMany(runs => runs)], end));
        foreach (var (stops, _) in pilots)
        {
            for (int index = 0; index < stops.Length - 1; index++)
            {
                mostNeeded[stops[index].Source] =
                    Math.Max(mostNeeded.GetValueOrDefault(stops[index].Source), Integrate(stops, index).Counts[^1]);
            }
        }
    }

    /// <summary>Zero, and the end of each step. Between two stops, each step holds an equal part of ∫ dt/h.</summary>
    /// <param name="stops">A run's breakpoints, from t = 0 to the end.</param>
    /// <param name="refinement">If given, the factor on the density at each time. The run then has a number of its own.</param>
    public double[] Steps(Breakpoint[] stops, Func<double, double>? refinement = null)
    {
        List<double> steps = [0];
        for (int index = 0; index < stops.Length - 1; index++)
        {
            var (times, counts) = Integrate(stops, index, refinement);
            // An interval gets more than the pilots' number only if it needs clearly more.
            double needed = refinement is null
                ? Math.Max(mostNeeded.GetValueOrDefault(stops[index].Source), counts[^1] / (1 + Slack))
                : counts[^1];
            double parts = Math.Min(Math.Ceiling(needed - Slack), MostSteps(times[0], times[^1]));
            for (int part = 1; part < parts; part++)
            {
                double count = counts[^1] * part / parts;
                int end = Math.Max(1, TimeGrid.StepTo(counts, count));
                double time =
                    double.Lerp(times[end - 1], times[end], (count - counts[end - 1]) / (counts[end] - counts[end - 1]));
                if (Math.Min(time - steps[^1], times[^1] - time) > 4 * Breakpoint.Rounding * time)
                    steps.Add(time);
            }
            steps.Add(times[^1]);
        }
        return [.. steps];
    }

    private static double MostSteps(double start, double end) => Math.Floor((end - start) / (ShortestStep * end));

    /// <summary>∫ dt/h from one stop, up to each time at which h changes on the way to the next.</summary>
    private (double[] Times, double[] Counts) Integrate(Breakpoint[] stops, int index, Func<double, double>? refinement = null)
    {
        var (from, to) = (stops[index], stops[index + 1]);
        Profile first = after.GetValueOrDefault(from.Source) ?? afterAny.Value;
        Profile second = before.GetValueOrDefault(to.Source) ?? beforeAny.Value;
        // What a jump sets off goes on past a kink that follows it sooner than it did in the pilots.
        Breakpoint jump = stops[Array.FindLastIndex(stops, index, stop => stop.IsJump)];
        Profile? ongoing = from.IsJump ? null : after.GetValueOrDefault(jump.Source);
        double middle = (from.Time + to.Time) / 2;
        double[] times = TimeGrid.Merge(
            [from.Time, to.Time],
            first.Offsets.Select(offset => from.Time + offset).TakeWhile(time => time < middle)
                .Concat(second.Offsets.Select(offset => to.Time - offset).TakeWhile(time => time > middle))
                .Concat(ongoing?.Offsets.Select(offset => jump.Time + offset) ?? [])
                .Append(middle).Where(time => time > from.Time));
        double[] counts = new double[times.Length];
        for (int i = 1; i < times.Length; i++)
        {
            double time = (times[i - 1] + times[i]) / 2;
            double length = time < middle ? first.LengthAt(time - from.Time) : second.LengthAt(to.Time - time);
            if (time - jump.Time < ongoing?.Reach)
                length = Math.Min(length, ongoing.LengthAt(time - jump.Time));
            counts[i] = counts[i - 1] + (refinement?.Invoke(time) ?? 1) * (times[i] - times[i - 1]) / length;
        }
        return (times, counts);
    }

    /// <summary>The shortest step of any pilot, against the distance from one breakpoint.</summary>
    private sealed class Profile
    {
        private readonly double[] lengths;

        /// <param name="runs">For each interval at the breakpoint, the distances of its steps' ends, from zero.</param>
        /// <param name="end">Of the run. Beyond the pilots' reach, steps grow in proportion to the distance.</param>
        public Profile(double[][] runs, double end)
        {
            double[] longest = runs.MaxBy(run => run[^1])!;
            Reach = longest[^1] / 2;
            double[] known = TimeGrid.Merge([0, Reach], runs.SelectMany(run => run.Append(run[^1] / 2)));
            List<double> offsets = [.. known], shortest = [double.NaN];
            for (int i = 1; i < known.Length; i++)
            {
                double offset = (known[i - 1] + known[i]) / 2;
                shortest.Add(runs.Where(run => offset < run[^1] / 2).Min(run => StepLength(run, offset)));
            }
            for (double ratio = shortest[^1] / Reach; offsets[^1] < end; offsets.Add(2 * offsets[^1]))
                shortest.Add(ratio * offsets[^1]);
            (Offsets, lengths) = ([.. offsets], [.. shortest]);
        }

        /// <summary>The distances at which the length changes.</summary>
        public double[] Offsets { get; }

        /// <summary>Half the longest interval of the pilots.</summary>
        public double Reach { get; }

        public double LengthAt(double offset) => lengths[Math.Max(1, TimeGrid.StepTo(Offsets, offset))];

        private static double StepLength(double[] ends, double at)
        {
            int step = Math.Max(1, TimeGrid.StepTo(ends, at));
            return ends[step] - ends[step - 1];
        }
    }
}

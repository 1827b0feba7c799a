namespace RomPetsc.Time;

/// <summary>
/// A run, cut wherever something begins or ends. Within a phase the materials and the Dirichlet constraints stay the same. The
/// first holds the initial state, and nothing else if something begins or ends at t = 0.
/// </summary>
internal sealed class Phases
{
    private readonly Period[] periods;

    /// <param name="bounds">The times at which something begins or ends, in any order.</param>
    /// <param name="end">Of the run, in s.</param>
    public Phases(IReadOnlyList<(double Time, IMovingTime? Moving)> bounds, double end)
    {
        double[] times = [.. bounds.Select(bound => bound.Time)];
        double[] ends = TimeGrid.Merge([0, end], times)[(times.Contains(0) ? 0 : 1)..];
        periods = [.. ends.Prepend(double.NegativeInfinity).Zip(ends, (from, until) => new Period(from, until)
        {
            MovingFrom = bounds.FirstOrDefault(bound => bound.Time == from).Moving,
            MovingUntil = bounds.FirstOrDefault(bound => bound.Time == until).Moving,
        })];
    }

    private Phases(Period[] periods) => this.periods = periods;

    public int Count => periods.Length;

    public IEnumerable<int> All => Enumerable.Range(0, Count);

    public Period this[int phase] => periods[phase];

    /// <summary>The same phases, with the bounds that they have in a run.</summary>
    public Phases For(double[] parameters) => Array.Exists(periods, period => period.Moves)
        ? new(Array.ConvertAll(periods, period => period.At(parameters)))
        : this;

    /// <summary>For each phase, how many steps have been taken by its end. The steps start with zero.</summary>
    public int[] LastSteps(double[] steps) => Array.ConvertAll(periods, period => TimeGrid.StepTo(steps, period.Until));

    /// <summary>That of a step that ends at this time.</summary>
    public int At(double time)
    {
        int phase = 0;
        while (phase < Count - 1 && !periods[phase].Contains(time))
            phase++;
        return phase;
    }

    /// <summary>Those in which something of this period acts.</summary>
    public IEnumerable<int> During(Period period) => All.Where(phase => periods[phase].Overlaps(period));
}

namespace RomPetsc.Time;

/// <summary>
/// The times after <paramref name="From"/> and no later than <paramref name="Until"/>, in s. Bounds that move with the
/// parameters are given at the parameters' own values. That serves to compare periods, since their order never changes, but a
/// run must ask for the period <see cref="At"/> its parameters.
/// </summary>
internal readonly record struct Period(double From, double Until)
{
    // A step that ends on a bound but for rounding is taken to end on it.
    private const double Rounding = Breakpoint.Rounding;

    public static Period Always => new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Null if that bound is fixed.</summary>
    public IMovingTime? MovingFrom { get; init; }

    /// <inheritdoc cref="MovingFrom"/>
    public IMovingTime? MovingUntil { get; init; }

    public bool Moves => MovingFrom is not null || MovingUntil is not null;

    /// <summary>Those that are finite.</summary>
    public IEnumerable<(double Time, IMovingTime? Moving)> Bounds =>
        new (double Time, IMovingTime?)[] { (From, MovingFrom), (Until, MovingUntil) }.Where(each => double.IsFinite(each.Time));

    /// <summary>All times after it.</summary>
    public Period After => Always with { From = Until, MovingFrom = MovingUntil };

    public Period At(ReadOnlySpan<double> parameters) =>
        new(MovingFrom?.At(parameters) ?? From, MovingUntil?.At(parameters) ?? Until);

    public bool Contains(double time) => time - Rounding * time > From && time - Rounding * time <= Until;

    public bool HasEndedBy(double time) => time - Rounding * time > Until;

    public bool Overlaps(Period other) => Within(other) is var (from, until) && from < until * (1 - 2 * Rounding);

    public Period Within(Period other) => new(Math.Max(From, other.From), Math.Min(Until, other.Until))
    {
        MovingFrom = From >= other.From ? MovingFrom : other.MovingFrom,
        MovingUntil = Until <= other.Until ? MovingUntil : other.MovingUntil,
    };
}

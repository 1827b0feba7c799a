namespace RomPetsc.Time;

/// <summary>The times after <paramref name="From"/> and no later than <paramref name="Until"/>, in s.</summary>
internal readonly record struct Period(double From, double Until)
{
    // A step that ends on a bound but for rounding is taken to end on it.
    private const double Rounding = 1e-12;

    public static Period Always => new(double.NegativeInfinity, double.PositiveInfinity);

    public IEnumerable<double> Bounds => new[] { From, Until }.Where(double.IsFinite);

    public bool Contains(double time) => time - Rounding * time > From && time - Rounding * time <= Until;

    public bool HasEndedBy(double time) => time - Rounding * time > Until;

    public bool Overlaps(Period other) => Within(other) is var (from, until) && from < until * (1 - 2 * Rounding);

    public Period Within(Period other) => new(Math.Max(From, other.From), Math.Min(Until, other.Until));
}

namespace RomPetsc.Numerics;

/// <summary>
/// Interval arithmetic: bounds on all the values that an operation takes over intervals of its operands. Both bounds are NaN
/// where it has no value at all.
/// </summary>
internal readonly record struct Enclosure(double Low, double High)
{
    private static Enclosure Any => new(double.NegativeInfinity, double.PositiveInfinity);

    private bool HoldsZero => Low <= 0 && High >= 0;

    /// <summary>Every function of one operand is monotone on either side of zero, but for the periodic ones.</summary>
    private double NearestToZero => HoldsZero ? 0 : Low;

    public static Enclosure Apply(Operation operation, Enclosure a)
    {
        double atLow = Operations.Apply(operation, a.Low), atHigh = Operations.Apply(operation, a.High);
        return operation switch
        {
            Operation.Sin => Wave(a, atLow, atHigh, crest: 0.25),
            Operation.Cos => Wave(a, atLow, atHigh, crest: 0),
            Operation.Tan when a.High - a.Low >= Math.PI || atLow > atHigh => Any,
            _ => Hull([atLow, atHigh, Operations.Apply(operation, a.NearestToZero)]),
        };
    }

    public static Enclosure Apply(Operation operation, Enclosure a, Enclosure b)
    {
        if (operation == Operation.Mod)
        {
            Enclosure periods = Apply(Operation.Floor, Apply(Operation.Divide, a, b));
            return periods.Low < periods.High
                ? new(Math.Min(0, b.Low), Math.Max(0, b.High))
                : Apply(Operation.Subtract, a, Apply(Operation.Multiply, b, periods));
        }
        if ((operation == Operation.Divide && b.HoldsZero) || (operation == Operation.Power && a.HoldsZero && b.Low < 0)
            || (operation == Operation.Atan2 && a.HoldsZero && b.Low <= 0))
        {
            return Any;
        }
        Span<double> values = stackalloc double[9];
        int count = 0;
        foreach (double left in (ReadOnlySpan<double>)[a.Low, a.NearestToZero, a.High])
        {
            foreach (double right in (ReadOnlySpan<double>)[b.Low, b.NearestToZero, b.High])
                values[count++] = Operations.Apply(operation, left, right);
        }
        return double.IsInfinity(a.High - a.Low + b.High - b.Low) && values.Contains(double.NaN) ? Any : Hull(values);
    }

    /// <summary>Of a sine whose crest lies at this fraction of its period.</summary>
    private static Enclosure Wave(Enclosure a, double atLow, double atHigh, double crest)
    {
        bool Passes(double phase) => Math.Floor(a.High / Math.Tau - phase) >= a.Low / Math.Tau - phase;
        return new(Passes(crest + 0.5) ? -1 : Math.Min(atLow, atHigh), Passes(crest) ? 1 : Math.Max(atLow, atHigh));
    }

    /// <summary>Where only some values are defined, those between them are not known.</summary>
    private static Enclosure Hull(ReadOnlySpan<double> values)
    {
        var (low, high) = (values[0], values[0]);
        foreach (double value in values)
            (low, high) = (Math.Min(low, value), Math.Max(high, value));
        return double.IsNaN(low) && values.ContainsAnyExcept(double.NaN) ? Any : new(low, high);
    }
}

namespace RomPetsc.Time;

/// <summary>Ordered by how abruptly a load changes there.</summary>
internal enum BreakpointKind
{
    /// <summary>The load is smooth, but its formula counts time from here, as a bell curve does from its middle.</summary>
    Origin,
    Kink,
    Jump,
}

/// <summary>A time, in s, at which a chosen step must end because of a load or a stage.</summary>
internal readonly record struct Breakpoint(double Time, BreakpointKind Kind)
{
    /// <summary>Times that differ by less than this fraction are taken to be the same.</summary>
    public const double Rounding = 1e-12;

    /// <summary>Tells which row, function or stage causes it, and is the same at all values of the parameters.</summary>
    public long Source { get; init; }

    /// <summary>Whether it was found by analysing a formula. Given steps take no notice of those.</summary>
    public bool IsInFormula { get; init; }

    public bool IsJump => Kind == BreakpointKind.Jump;

    /// <summary>The most abrupt of those that lie at this time, or null. The breakpoints must be in order.</summary>
    public static Breakpoint? At(Breakpoint[] breakpoints, double time)
    {
        var (low, high) = (0, breakpoints.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = breakpoints[middle].Time < time * (1 - 2 * Rounding) ? (middle + 1, high) : (low, middle);
        }
        Breakpoint? found = null;
        for (; low < breakpoints.Length && breakpoints[low].Time <= time * (1 + 2 * Rounding); low++)
        {
            if (found is not { } best || (breakpoints[low].Kind, best.Source).CompareTo((best.Kind, breakpoints[low].Source)) > 0)
                found = breakpoints[low];
        }
        return found;
    }
}

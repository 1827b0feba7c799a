namespace RomPetsc.Time;

/// <summary>A function of time that is linear between some times, and may jump at them.</summary>
/// <param name="Times">Ascending, in s.</param>
/// <param name="Pieces">The values at the start and at the end of each interval between them.</param>
internal sealed record Polyline(double[] Times, (double Start, double End)[] Pieces)
{
    /// <summary>Those at its inner times.</summary>
    public IEnumerable<Breakpoint> Breakpoints => Enumerable.Range(1, Pieces.Length - 1).Select(index => new Breakpoint(
        Times[index], Pieces[index].Start == Pieces[index - 1].End ? BreakpointKind.Kink : BreakpointKind.Jump)
    { Source = index });

    /// <summary>A jump takes effect just after its time.</summary>
    public double At(double time)
    {
        int end = Math.Max(1, TimeGrid.StepTo(Times, time));
        double fraction = Math.Clamp((time - Times[end - 1]) / (Times[end] - Times[end - 1]), 0, 1);
        return double.Lerp(Pieces[end - 1].Start, Pieces[end - 1].End, fraction);
    }
}

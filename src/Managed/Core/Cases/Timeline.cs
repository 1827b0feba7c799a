using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// The times at which a case's loads and stages change, for any values of its parameters. Threads may share one.
/// </summary>
internal sealed class Timeline
{
    // The sources of one value's breakpoints are numbered within this.
    private const long SourcesOfValue = 1L << 32;

    private readonly CaseDefinition definition;
    private readonly Period[] periods;
    private readonly (int Index, CaseValue Value)[] moving;
    private readonly Breakpoint[] fixedOnes;

    public Timeline(CaseDefinition definition)
    {
        (this.definition, periods) = (definition, [.. definition.Periods.Where(period => period != Period.Always)]);
        var timed = CaseValue.All(definition).Index().Where(each => each.Item.Formula.Dependence.HasFlag(Dependence.Time))
            .ToLookup(each => each.Item.Formula.HasMovingBreakpoints || each.Item.Period.Moves);
        (moving, StagesMove) = ([.. timed[true]], periods.Any(period => period.Moves));
        double[] own = definition.OwnValues;
        fixedOnes = [.. Of(timed[false], own).Concat(StagesMove ? [] : OfStages(own)).OrderBy(each => each.Time)];
    }

    /// <summary>Whether a <c>from</c> or an <c>until</c> depends on the parameters.</summary>
    public bool StagesMove { get; }

    /// <summary>Whether any breakpoint does.</summary>
    public bool Moves => StagesMove || moving.Length > 0;

    private double End => definition.Times[^1];

    /// <summary>Those of all loads and stages, in order.</summary>
    public Breakpoint[] Breakpoints(double[] parameters) => !Moves ? fixedOnes
        : [.. fixedOnes.Concat(Of(moving, parameters)).Concat(StagesMove ? OfStages(parameters) : []).OrderBy(each => each.Time)];

    /// <summary>Zero, each distinct breakpoint within the run, and the end: the times at which a chosen step must end.</summary>
    public Breakpoint[] Stops(double[] parameters)
    {
        Breakpoint[] all = Breakpoints(parameters);
        // Of times that differ by rounding, that of a stage is kept.
        double[] times = TimeGrid.Merge(TimeGrid.Merge([0, End], StageTimes(parameters)), all.Select(each => each.Time));
        return
        [
            new(0, BreakpointKind.Jump) { Source = -1 },
            .. times[1..^1].Select(time => Breakpoint.At(all, time)!.Value with { Time = time }),
            new(End, BreakpointKind.Kink) { Source = -2 },
        ];
    }

    /// <summary>Zero, and the end of each step of a case that has no tolerance.</summary>
    public double[] GivenSteps(double[] parameters) => definition.Time.Scheme.WithShortStarts(
        TimeGrid.Merge(definition.Times, StageTimes(parameters)),
        Breakpoints(parameters).Where(each => each is { IsJump: true, IsInFormula: false }).Select(jump => jump.Time).Append(0));

    private IEnumerable<double> StageTimes(double[] parameters) =>
        periods.SelectMany(period => period.At(parameters).Bounds, (_, bound) => bound.Time);

    private IEnumerable<Breakpoint> OfStages(double[] parameters) =>
        StageTimes(parameters).Select((time, index) => new Breakpoint(time, BreakpointKind.Jump) { Source = index });

    private IEnumerable<Breakpoint> Of(IEnumerable<(int Index, CaseValue Value)> values, double[] parameters) =>
        from each in values
        from breakpoint in each.Value.Formula.Breakpoints(parameters, End)
        where !breakpoint.IsInFormula || each.Value.Period.At(parameters).Contains(breakpoint.Time)
        select breakpoint with { Source = (each.Index + 1) * SourcesOfValue + breakpoint.Source };
}

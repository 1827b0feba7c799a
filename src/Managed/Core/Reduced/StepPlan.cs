using RomPetsc.Cases;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>The steps that a full solve chose at some parameters: zero, and then the end of each.</summary>
internal sealed record PilotRun(double[] Parameters, double[] Steps);

/// <summary>Gives the steps of a reduced run at any parameters. Threads may share one.</summary>
/// <param name="Case">Whose breakpoints they follow.</param>
/// <param name="Pilots">Under a tolerance on time, the runs whose density they follow. None for given steps.</param>
internal sealed record StepPlan(CaseDefinition Case, IReadOnlyList<PilotRun> Pilots)
{
    private readonly StepDensity? density =
        Pilots.Count == 0 ? null : new([.. Pilots.Select(run => (Case.Timeline.Stops(run.Parameters), run.Steps))]);

    /// <summary>
    /// Set in a training. Each phase then has just so many steps at all parameters, so that the states of the runs line up, and
    /// they are of the scheme that full solves take.
    /// </summary>
    public int[]? StepsInPhases { get; init; }

    /// <summary>That of a finished model.</summary>
    public static TimeScheme SchemeAt(CaseDefinition definition, double[] parameters) =>
        definition.Time is { Tolerance: not null, Scheme.Order: > 1 }
            ? TimeScheme.InRootOfTime(
                [.. definition.Timeline.Stops(parameters).Where(stop => stop.IsJump).Select(stop => stop.Time)])
            : definition.Time.Scheme;

    public TimeGrid At(double[] parameters)
    {
        double[] steps = density?.Steps(Case.Timeline.Stops(parameters)) ?? Case.Timeline.GivenSteps(parameters);
        if (StepsInPhases is null)
            return new(SchemeAt(Case, parameters), density is null ? steps : WithReportsAfterJumps(steps, parameters));
        int[] ends = Case.Phases.For(parameters).LastSteps(steps);
        return new(
            Case.Time.Scheme,
            [0, .. ends.Prepend(0).Zip(ends, StepsInPhases)
                .SelectMany(each => Resized(steps[each.First..(each.Second + 1)], each.Third))]);
    }

    /// <summary>A plan whose density is this one's times a factor for each step. There must be pilots.</summary>
    /// <param name="factors">Spread evenly over the steps of a run, however many it has.</param>
    public StepPlan Refined(double[] factors) => new(Case, [.. Pilots.Take(Case.Timeline.Moves ? Pilots.Count : 1).Select(pilot =>
    {
        Breakpoint[] stops = Case.Timeline.Stops(pilot.Parameters);
        double[] steps = density!.Steps(stops);
        return pilot with
        {
            Steps = density.Steps(
                stops, time => factors[(int)((TimeGrid.StepTo(steps, time) - 0.5) * factors.Length / (steps.Length - 1))]),
        };
    })]);

    /// <summary>How many of some steps lie in each phase.</summary>
    public int[] CountInPhases(double[] parameters, double[] steps)
    {
        int[] ends = Case.Phases.For(parameters).LastSteps(steps);
        return [.. ends.Prepend(0).Zip(ends, (first, last) => last - first)];
    }

    /// <summary>
    /// Nothing can be read within the first step after a jump, so that step is shortened to end at a reported time.
    /// </summary>
    private double[] WithReportsAfterJumps(double[] steps, double[] parameters)
    {
        Breakpoint[] stops = Case.Timeline.Stops(parameters);
        foreach (var (jump, next) in stops.Zip(stops.Skip(1)).Where(pair => pair.First.IsJump))
        {
            int first = TimeGrid.StepTo(steps, jump.Time) + 1;
            double report = Case.Times[TimeGrid.StepTo(Case.Times, Math.Max(double.Epsilon, jump.Time * (1 + 1e-10)))];
            if (report > jump.Time && steps[first] < next.Time)
                steps[first] = Math.Min(steps[first], report);
        }
        return steps;
    }

    /// <summary>The ends of so many steps, made by cutting or joining these ones at even intervals.</summary>
    private static IEnumerable<double> Resized(double[] steps, int count)
    {
        int had = steps.Length - 1;
        if (count <= had)
            return Enumerable.Range(1, count).Select(step => steps[(int)((long)step * had / count)]);
        return from step in Enumerable.Range(1, had)
               let parts = (int)((long)step * count / had - (long)(step - 1) * count / had)
               from part in Enumerable.Range(1, parts)
               select part == parts ? steps[step] : double.Lerp(steps[step - 1], steps[step], (double)part / parts);
    }
}

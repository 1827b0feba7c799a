using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Sampling;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Steps;

/// <summary>Plans the steps of a training, of which windows and rough steps are made, from its first accurate solves.</summary>
internal static class TrainingSteps
{
    // Where breakpoints move with the parameters, the steps are also fitted to this many corners that lie far apart.
    private const int Corners = 3;

    // Up to so many more are added where an interval between two breakpoints is this many times longer than in any pilot.
    private const int MostAdded = 4;
    private const double MuchLonger = 1.5;

    public static StepPlan Plan(CaseDefinition definition, ParameterSpace space, IEnumerable<FullRun> pilots)
    {
        PilotRun[] chosen = [.. pilots.Select(run => new PilotRun(run.Parameters, run.Grid.Steps))];
        var plan = new StepPlan(definition, definition.Time.Tolerance is null ? [] : chosen);
        IEnumerable<int[]> counts = space.Candidates.Take(definition.Timeline.Moves ? int.MaxValue : 0).Append(space.First)
            .Select(each => plan.CountInPhases(each, plan.At(each).Steps));
        return plan with { StepsInPhases = counts.Aggregate((most, each) => [.. most.Zip(each, Math.Max)]) };
    }

    /// <summary>The steps that some accurate solves chose; none where the steps are given.</summary>
    public static PilotRun[] Pilots(CaseDefinition definition, IEnumerable<ArchivedRun> runs) =>
        definition.Time.Tolerance is null
            ? []
            : [.. runs.Where(run => !run.IsRough).Select(run => new PilotRun(run.Parameters, run.Grid.Steps))];

    /// <summary>Those of the first solves.</summary>
    public static List<double[]> PilotParameters(CaseDefinition definition, ParameterSpace space)
    {
        if (definition.Time.Tolerance is null || !definition.Timeline.Moves)
            return [space.First];
        List<double[]> pilots = [space.First, .. space.Spread(Corners)];
        var longest = space.Candidates.SelectMany(Intervals)
            .GroupBy(each => each.Source, (_, all) => all.MaxBy(each => each.Length));
        int most = pilots.Count + MostAdded;
        foreach (var (source, length, parameters) in longest)
        {
            bool isCovered = pilots.SelectMany(Intervals).Any(each => each.Source == source && MuchLonger * each.Length > length);
            if (pilots.Count < most && !isCovered)
                pilots.Add(parameters);
        }
        return pilots;

        IEnumerable<(long Source, double Length, double[] Parameters)> Intervals(double[] parameters)
        {
            Breakpoint[] stops = definition.Timeline.Stops(parameters);
            return stops.Zip(stops.Skip(1), (from, to) => (from.Source, to.Time - from.Time, parameters));
        }
    }
}

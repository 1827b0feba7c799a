using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Steps;

/// <summary>
/// Plans the steps of a training. A full solve and a reduced run at the same parameters take the same steps, so the error of the
/// reduction can be measured, and made small, apart from that of the steps.
/// </summary>
internal static class TrainingSteps
{
    // Beside the first parameters, the steps are fitted to this many corners of the ranges that lie far apart.
    private const int Corners = 3;

    // Up to so many more are added where an interval between two breakpoints is this many times longer than in any pilot.
    private const int MostAdded = 4;
    private const double MuchLonger = 1.5;

    /// <summary>
    /// Collective. Under a tolerance, a few solves choose steps, unless the stored solves say how theirs were planned.
    /// </summary>
    public static StepPlan Choose(FullOrderModel unmoved, ParameterSpace space, SolveStore? store, IProgressSink progress)
    {
        CaseDefinition definition = unmoved.Mesh.Case;
        IReadOnlyList<PilotRun> pilots = definition.Time.Tolerance is null ? []
            : store?.Pilots is [_, ..] stored ? stored
            : [.. PilotParameters(definition, space).Select(parameters => Solve(unmoved, parameters, progress))];
        var plan = new StepPlan(definition, pilots);
        IEnumerable<int[]> counts = store?.First is { } first
            ? [plan.CountInPhases(first.Parameters, first.Steps)]
            : space.Candidates.Take(definition.Timeline.Moves ? int.MaxValue : 0).Append(space.First)
                .Select(each => plan.CountInPhases(each, plan.At(each).Steps));
        return plan with { StepsInPhases = counts.Aggregate((most, each) => [.. most.Zip(each, Math.Max)]) };
    }

    private static List<double[]> PilotParameters(CaseDefinition definition, ParameterSpace space)
    {
        List<double[]> pilots = [space.First, .. space.Spread(Corners)];
        if (!definition.Timeline.Moves)
            return pilots;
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

    private static PilotRun Solve(FullOrderModel unmoved, double[] parameters, IProgressSink progress)
    {
        using var moved = new MovedModel(unmoved, parameters);
        FullOrderModel model = moved.Model;
        for (Attempt? attempt = Attempt.First; attempt is not null; attempt = model.Policy.NextAttempt())
        {
            model.Start(parameters, attempt);
            using IProgressTask task = progress.Begin("Choosing the time steps", model.Progress.Total);
            for (; !model.IsFinished; task.Advance(model.Progress.Done))
                model.Step();
        }
        return new(parameters, model.Recorder.Steps.Times.ToArray());
    }
}

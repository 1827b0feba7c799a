using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>Cuts the steps of a run into time windows.</summary>
internal static class WindowPartition
{
    // Each window costs a Jacobian, and a replay of the run so far at its points. More of them no longer pay for that.
    private const int StepsPerWindow = 10, MostWindows = 8;

    // Local bases need more full solves, and make a file that is slower to load. A basis this small gains nothing from them.
    private const int MostModesOfOne = 120;

    /// <summary>Zero, and then the last step of each window, given how many modes one basis for all steps would need.</summary>
    public static int[] Ends(CaseDefinition definition, TimeGrid grid, ArchivedRun run, int modes)
    {
        TrainingSettings settings = definition.Training;
        int steps = grid.Steps.Length - 1;
        bool isAutomatic = modes > MostModesOfOne
            && settings is { Indicator: IndicatorKind.Hierarchical, AdaptsBasis: true, Quadrature: not QuadratureKind.Full };
        int windows = settings.Windows ?? (isAutomatic ? Math.Clamp(steps / StepsPerWindow, 1, MostWindows) : 1);
        // Each phase has windows of its own, in proportion to its steps. The jump into it is no turn within them.
        return
        [
            0,
            .. from phase in Enumerable.Range(1, steps).GroupBy(step => definition.Phases.At(grid.Steps[step]))
               let turns = phase.Select((step, index) => index == 0 ? 0 : Turn(run, grid, step)).ToArray()
               from end in Ends(turns, Math.Max(1, (int)Math.Round((double)windows * turns.Length / steps))).Skip(1)
               select phase.First() - 1 + end,
        ];
    }

    /// <summary>
    /// A window's basis grows with how far the solution turns in it, and its cost also with its steps. Each window gets
    /// an equal part of the two together.
    /// </summary>
    public static int[] Ends(double[] turns, int windows)
    {
        double whole = turns.Sum(), reached = 0;
        List<int> ends = [0];
        for (int step = 1; step < turns.Length; step++)
        {
            reached += whole > 0 ? 0.5 / turns.Length + 0.5 * turns[step - 1] / whole : 1.0 / turns.Length;
            if (reached * windows >= ends.Count - 1e-9 && ends.Count < windows)
                ends.Add(step);
        }
        return [.. ends, turns.Length];
    }

    /// <summary>The angle between the states at the two ends of a step, summed over the fields.</summary>
    private static double Turn(ArchivedRun run, TimeGrid grid, int step) => run.States.Sum(states =>
    {
        Span<double> start = states[(step - 1) * grid.Scheme.StageCount], end = states[step * grid.Scheme.StageCount];
        return Dense.Norm(start) * Dense.Norm(end) is > 0 and var norms
            ? Math.Acos(Math.Clamp(Dense.Dot(start, end) / norms, -1, 1))
            : 0;
    });
}

using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Bases;

/// <summary>Cuts the steps of a training's plan into time windows, by how one accurate solve changes in them.</summary>
internal sealed class WindowPartition(TrainingProblem problem, ArchivedRun run)
{
    // Each window costs a Jacobian, and a replay of the run so far at its points. More of them no longer pay for that.
    private const int StepsPerWindow = 10, MostWindows = 8;

    // Local bases need more full solves, and make a file that is slower to load. A basis this small gains nothing from them.
    private const int MostModesOfOne = 120;

    private readonly double[] angles = Angles(problem, run);

    /// <summary>Zero, and then the last step of each window, given how many modes one basis for all steps would need.</summary>
    public int[] Ends(int modes)
    {
        TrainingSettings settings = problem.Settings;
        bool isAutomatic = modes > MostModesOfOne && settings is { FollowsPaper: false, Quadrature: not QuadratureKind.Full };
        int windows = settings.Windows ?? (isAutomatic ? Math.Clamp(angles.Length / StepsPerWindow, 1, MostWindows) : 1);
        // Each phase has windows of its own, in proportion to its steps.
        var phases = Enumerable.Range(1, angles.Length).GroupBy(step => problem.Case.Phases.At(problem.Grid.Steps[step]));
        return Divide([0, .. phases.Select(phase => phase.Last())], (double)windows / angles.Length, shift: 0);
    }

    /// <summary>The ends of the windows of a large basis, and between them those of about this fraction of the steps.</summary>
    public int[] Divide(double fraction, double shift) => Divide(Ends(int.MaxValue), fraction, shift);

    /// <summary>
    /// Zero, and then the last step of each part. A window's basis grows with the angle through which the state turns in it, and
    /// its cost also with its steps. So each part gets an equal portion of the two together.
    /// </summary>
    /// <param name="angles">Between the states at the two ends of each step.</param>
    /// <param name="parts">How many are wanted.</param>
    /// <param name="shift">Moves all ends but the last by this fraction of a part.</param>
    public static int[] Ends(double[] angles, int parts, double shift = 0)
    {
        double whole = angles.Sum(), reached = 0;
        List<int> ends = [0];
        for (int step = 1; step < angles.Length; step++)
        {
            reached += whole > 0 ? 0.5 / angles.Length + 0.5 * angles[step - 1] / whole : 1.0 / angles.Length;
            if (reached * parts >= ends.Count + shift - 1e-9 && ends.Count < parts)
                ends.Add(step);
        }
        return [.. ends, angles.Length];
    }

    private int[] Divide(int[] ends, double fraction, double shift) =>
    [
        0,
        .. from piece in ends.Zip(ends.Skip(1))
           let parts = Math.Max(1, (int)Math.Round(fraction * (piece.Second - piece.First)))
           from end in Ends(angles[piece.First..piece.Second], parts, shift).Skip(1)
           select piece.First + end,
    ];

    /// <summary>For each step of the plan, summed over the fields. The jump into a new phase does not count.</summary>
    private static double[] Angles(TrainingProblem problem, ArchivedRun run)
    {
        double[] planned = problem.GridAt(run.Parameters).Steps;
        Phases phases = problem.Case.Phases.For(run.Parameters);
        return [.. planned.Zip(planned.Skip(1), (start, end) => phases.At(start) != phases.At(end) ? 0 : run.States.Sum(states =>
        {
            Span<double> before = states[run.Grid.StageAt(start)], after = states[run.Grid.StageAt(end)];
            return Dense.Norm(before) * Dense.Norm(after) is > 0 and var norms
                ? Math.Acos(Math.Clamp(Dense.Dot(before, after) / norms, -1, 1))
                : 0;
        }))];
    }
}

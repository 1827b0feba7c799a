using RomPetsc.Time;
using RomPetsc.Training.Bases;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training.Steps;

/// <summary>
/// Chooses the steps of rough solves by joining those of the training's plan. Long implicit steps span the true history even
/// where they miss it in time. They still end wherever a window or a smooth piece of the loads does, and the first step after a
/// jump stays short, since nothing else shows the thin layers that form there.
/// </summary>
/// <param name="problem">Has the plan.</param>
/// <param name="first">An accurate solve, which tells where the state changes fastest.</param>
internal sealed class RoughSteps(TrainingProblem problem, ArchivedRun first)
{
    // A rough run makes a quarter of the plan's implicit solves. Each long step costs more, so joining fewer steps saves little.
    // Under the least number windows would lack snapshots, and so no steps are joined. Over the most, they add few modes.
    private const double Fraction = 0.25, LeastStages = 16, MostStages = 32;

    // The ends move by up to this fraction of a step in all, so that no step vanishes.
    private const double MostShift = 0.8;

    private readonly WindowPartition partition = new(problem, first);

    // About how many implicit solves a rough run makes. Variants that the paper defines take their snapshots from all steps.
    private double stages = problem.Settings.FollowsPaper || Fraction * problem.Grid.Stages.Length < LeastStages
        ? double.PositiveInfinity
        : Math.Min(Fraction * problem.Grid.Stages.Length, MostStages);

    /// <summary>Halves their length.</summary>
    public void Refine() => stages *= 2;

    /// <summary>Zero, and the end of each step. Solves of other numbers get times in the gaps between these.</summary>
    public double[] At(double[] parameters, int number)
    {
        const double GoldenRatio = 0.6180339887498949;
        double[] planned = problem.GridAt(parameters).Steps;
        double fraction = stages / (problem.Grid.Stages.Length - 1);
        double shift = MostShift * (number * GoldenRatio % 1 - 0.5);
        if (fraction >= 1)
            return planned;
        IEnumerable<int> atStops =
            from stop in problem.Case.Timeline.Stops(parameters)
            let step = TimeGrid.StepTo(planned, stop.Time)
            from end in stop.IsJump ? (int[])[step, step + 1] : [step]
            select Math.Min(end, planned.Length - 1);
        return [.. partition.Divide(fraction, shift).Union(atStops).Order().Select(step => planned[step])];
    }
}

using RomPetsc.FullOrder;
using RomPetsc.Reduced;
using RomPetsc.Training.Outputs;
using RomPetsc.Training.Steps;

namespace RomPetsc.Training.Snapshots;

/// <summary>The full solves of a training, each with its outputs and in the archive's coordinates. All is collective.</summary>
/// <param name="problem">Whose archive takes them.</param>
/// <param name="model">Reads their outputs, and collects their warnings.</param>
/// <param name="solver">Makes them.</param>
/// <param name="forOtherRanges">How many were made before the ranges changed, and so do not count towards the limit.</param>
internal sealed class FullSolves(TrainingProblem problem, FullOrderModel model, FullSolver solver, int forOtherRanges)
    : IFullModel<ArchivedRun>
{
    private readonly List<ArchivedRun> runs = [];
    private RoughSteps RoughSteps => field ??= new(problem, runs[0]);

    public IReadOnlyList<ArchivedRun> Runs => runs;

    /// <summary>The largest estimate of the error in time of any solve that has one.</summary>
    public TimeError TimeError { get; private set; } = TimeError.Of(double.NaN);

    /// <summary>
    /// For the <see cref="SolveRequest.NewtonTolerance"/>. An output that is small beside its field needs it smaller too.
    /// </summary>
    public double RoughNewton =>
        problem.Budget.FullNewton * Math.Min(1, FullOutputs.LeastShare * runs[0].Outputs!.LeastOverFloor);

    public int SolvesLeft => Math.Clamp(
        forOtherRanges + problem.Settings.MaxFullSolves - runs.Count, 0,
        problem.Space.Unsolved([.. runs.Select(run => run.Parameters)]).Count);

    public IReadOnlyList<ArchivedRun> SolveRoughly(IReadOnlyList<double[]> parameters) =>
        Add(solver.Solve([.. parameters.Select((at, index) => Rough(at, runs.Count + index))]));

    public IReadOnlyList<ArchivedRun> SolveAccurately(IReadOnlyList<double[]> parameters) =>
        Add(solver.Solve([.. parameters.Select(at => new SolveRequest(at))]));

    public void Refine() => RoughSteps.Refine();

    /// <summary>Takes in solves that are made, or were made, elsewhere.</summary>
    public IReadOnlyList<ArchivedRun> Add(IEnumerable<FullRun> solved) => [.. solved.Select(Add)];

    /// <summary>Where the case prescribes so few steps that none are joined, the solve is an accurate one.</summary>
    private SolveRequest Rough(double[] parameters, int number)
    {
        double[] steps = RoughSteps.At(parameters, number);
        bool isAccurate = problem.Case.Time.Tolerance is null && steps.Length == problem.GridAt(parameters).Steps.Length;
        return new(parameters, isAccurate ? null : steps) { NewtonTolerance = RoughNewton };
    }

    private ArchivedRun Add(FullRun run)
    {
        using var moved = new MovedModel(model, run.Parameters);
        moved.Model.StartOnSteps(run.Parameters, run.Grid.Steps);
        moved.Model.Checks.Restore(run.Breaches);
        moved.Model.Checks.EndRun(run.Parameters);
        TimeError = run.TimeError.Size > TimeError.Size || double.IsNaN(TimeError.Size) ? run.TimeError : TimeError;
        OutputScales outputs = FullOutputs.Of(run, moved.Model);

        // The paper's tolerance on the POD keeps its meaning.
        double[][]? importance = problem.Settings.PodTolerance is null ? FullOutputs.Importance(outputs, run.Grid) : null;
        runs.Add(problem.Archive.Add(run, importance) with { Outputs = outputs });
        return runs[^1];
    }
}

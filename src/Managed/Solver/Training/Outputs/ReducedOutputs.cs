using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training.Outputs;

/// <summary>Reads reduced runs at every output point of the mesh. The modes are rows of nodal values for each field.</summary>
internal sealed class ReducedOutputs
{
    private readonly TrainingProblem problem;
    private readonly int[] counts;
    private readonly ReplayedBatch[] replayed;
    private readonly Action<Trajectory, InitialTangents, StepOutputs>[] outflows;

    public ReducedOutputs(TrainingProblem problem, Matrix[] modes, IEnumerable<OutflowRule> rules)
        : this(
            problem, [.. modes.Take(Physics.Field.Count).Select(ofField => ofField.Rows)],
            [.. problem.Mesh.OutputPoints.Select(all => all with { Points = ModalBatch.Of(all.Points, modes) })], rules)
    {
    }

    private ReducedOutputs(TrainingProblem problem, int[] counts, OutputGroup[] groups, IEnumerable<OutflowRule> rules)
    {
        (this.problem, this.counts, Groups) = (problem, counts, groups);
        replayed = Array.ConvertAll(Groups, group => new ReplayedBatch(((ModalBatch)group.Points).Movable()));
        Recorder = new OutputRecorder([.. Groups.Zip(replayed, (group, points) => group with { Points = points })]);
        outflows = [.. rules.Select(rule => rule.Evaluator(counts, problem.Case))];
    }

    /// <summary>This rank's points, with the modes there.</summary>
    public OutputGroup[] Groups { get; }

    public OutputRecorder Recorder { get; }

    /// <summary>Reads only these points, which have the same modes, and no outflows.</summary>
    public ReducedOutputs On(OutputGroup[] groups) => new(problem, counts, groups, []);

    /// <summary>Collective. Null for a run that failed.</summary>
    public History? Of(Trajectory? trajectory, bool peaksAtSteps = false)
    {
        if (trajectory is null)
            return null;
        var instance = new CaseInstance(problem.Case, trajectory.Parameters);
        Matrix[] states = [.. counts.Select((count, field) => trajectory.States.CopyOfColumns(counts[..field].Sum(), count))];
        Array.ForEach(replayed, points => points.Start(instance.Geometry, states));
        Recorder.Replay(instance, trajectory.InitialDisplacement, trajectory.Grid,
            () => new FieldVector([1, 1, 1]), (stage, state) => Array.Fill(state.Values, stage));
        Array.ForEach(outflows, offer => offer(trajectory, new(instance, problem.Mesh.Strains), Recorder.Steps));
        return new(Recorder.Steps.Combined(problem.Ranks), peaksAtSteps);
    }
}

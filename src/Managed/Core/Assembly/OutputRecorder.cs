using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>Follows the probes and the quantities of interest through a run. Each output point has a state of its own.</summary>
internal sealed class OutputRecorder(IReadOnlyList<OutputGroup> groups)
{
    private readonly MaterialPoints points = new([.. groups.Select(group => group.Points)]);
    private (int Batch, int Point)[] peakPoints = [];
    private History? history;

    public History History => history ?? throw new InvalidOperationException("The recorder has not been started.");

    public MaterialPoints Points => points;

    /// <summary>Where the quantity's peak so far was read.</summary>
    public (int Batch, int Point) PointOfPeak(int quantity) => peakPoints[quantity];

    /// <summary>Begins a new history with the outputs at t = 0.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement, FieldVector zeroState)
    {
        history = new History(instance.Case);
        peakPoints = new (int, int)[instance.Case.Quantities.Count];
        points.Start(instance, initialDisplacement);
        EndStep(default, zeroState, isReported: true);
    }

    /// <summary>Follows an accepted step, given the solution of each of its stages.</summary>
    public void Advance(TimeScheme scheme, double start, double end, IReadOnlyList<FieldVector> stages, bool isReported)
    {
        for (int stage = 0; stage < stages.Count - 1; stage++)
            points.Advance(scheme.StageOf(stage, start, end), stages[stage]);
        EndStep(scheme.StageOf(stages.Count - 1, start, end), stages[^1], isReported);
    }

    /// <summary>Peaks are sought at the end of every step, reported or not.</summary>
    private void EndStep(in Stage stage, FieldVector state, bool isReported)
    {
        if (isReported)
            History.AddTime(stage.Time);
        points.BeginStage(stage);
        for (int batch = 0; batch < groups.Count; batch++)
        {
            Span<double> rows = points.Outputs(batch, state);
            int stride = groups[batch].Points.Points;
            for (int point = 0; point < groups[batch].Roles.Count; point++)
            {
                OutputRole role = groups[batch].Roles[point];
                if (isReported && role.Probe is { } probe)
                    PointOutputs.CopyPoint(rows[point..], stride, History.At(History.Times.Count - 1, probe));
                foreach (int quantity in role.Quantities)
                {
                    QuantityOfInterest wanted = History.Case.Quantities[quantity];
                    if (History.Offer(quantity, new Peak(PointOutputs.Read(rows[point..], stride, wanted.Output), stage.Time)))
                        peakPoints[quantity] = (batch, point);
                }
            }
        }
        points.Commit();
    }
}

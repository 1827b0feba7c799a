using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// Follows the probes and the quantities of interest through a run. Each output point has its own internal variables.
/// </summary>
internal sealed class OutputRecorder(IReadOnlyList<OutputGroup> outputPoints)
{
    private readonly MaterialPoints points = new([.. outputPoints.Select(batch => batch.Points)]);
    private (int Batch, int Point)[] peakPoints = [];
    private History? history;

    public History History => history ?? throw new InvalidOperationException("The observer has not been started.");

    public MaterialPoints Points => points;

    /// <summary>Where the quantity's peak so far was read.</summary>
    public (int Batch, int Point) PointOfPeak(int quantity) => peakPoints[quantity];

    /// <summary>Begins a new history with the outputs at t = 0.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement, FieldVector zeroState)
    {
        history = new History(instance.Case);
        peakPoints = new (int, int)[instance.Case.Quantities.Count];
        points.Start(instance, initialDisplacement);
        Advance(0, 0, 0, zeroState);
    }

    /// <summary>
    /// Reads a converged state that belongs to this step. Of a step that was cut, the last part stays on record.
    /// </summary>
    public void Advance(int step, double time, double dt, FieldVector state)
    {
        Span<double> unrecorded = stackalloc double[PointOutputs.Count];
        for (int batch = 0; batch < outputPoints.Count; batch++)
        {
            Span<double> rows = points.Read(batch, state, dt);
            int stride = outputPoints[batch].Points.Points;
            for (int point = 0; point < outputPoints[batch].Roles.Count; point++)
            {
                OutputRole role = outputPoints[batch].Roles[point];
                Span<double> outputs = role.Probe is { } probe ? History.At(step, probe) : unrecorded;
                for (int output = 0; output < outputs.Length; output++)
                    outputs[output] = rows[output * stride + point];
                PointOutputs.SetPrincipalStresses(outputs);
                foreach (int quantity in role.Quantities)
                {
                    QuantityOfInterest wanted = History.Case.Quantities[quantity];
                    if (History.Offer(quantity, new Peak(outputs[wanted.Output], time)))
                        peakPoints[quantity] = (batch, point);
                }
            }
        }
        points.Commit();
    }
}

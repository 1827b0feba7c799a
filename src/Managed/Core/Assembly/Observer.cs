using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>
/// Follows the probes and the quantities of interest through a run. Each station has its own internal variables.
/// </summary>
internal sealed class Observer(IReadOnlyList<StationGroup> stations)
{
    private readonly PointHistory points = new([.. stations.Select(batch => batch.Points)]);
    private (int Batch, int Point)[] peakStations = [];
    private History? history;

    public History History => history ?? throw new InvalidOperationException("The observer has not been started.");

    public PointHistory Points => points;

    /// <summary>Where the quantity's peak so far was read.</summary>
    public (int Batch, int Point) StationOfPeak(int quantity) => peakStations[quantity];

    /// <summary>Begins a new history with the readings at t = 0.</summary>
    public void Start(CaseInstance instance, ReadOnlySpan<double> initialDisplacement, FieldVector zeroState)
    {
        history = new History(instance.Case);
        peakStations = new (int, int)[instance.Case.Quantities.Count];
        points.Start(instance, initialDisplacement);
        Advance(0, 0, 0, zeroState);
    }

    /// <summary>
    /// Reads a converged state that belongs to this step. Of a step that was cut, the last part stays on record.
    /// </summary>
    public void Advance(int step, double time, double dt, FieldVector state)
    {
        Span<double> unrecorded = stackalloc double[Readings.Count];
        for (int batch = 0; batch < stations.Count; batch++)
        {
            Span<double> rows = points.Read(batch, state, dt);
            int stride = stations[batch].Points.Points;
            for (int point = 0; point < stations[batch].Roles.Count; point++)
            {
                StationRole role = stations[batch].Roles[point];
                Span<double> readings = role.Probe is { } probe ? History.At(step, probe) : unrecorded;
                for (int reading = 0; reading < readings.Length; reading++)
                    readings[reading] = rows[reading * stride + point];
                Readings.SetPrincipalStresses(readings);
                foreach (int quantity in role.Quantities)
                {
                    QuantityOfInterest wanted = History.Case.Quantities[quantity];
                    if (History.Offer(quantity, new Peak(readings[wanted.Reading], time)))
                        peakStations[quantity] = (batch, point);
                }
            }
        }
        points.Commit();
    }
}

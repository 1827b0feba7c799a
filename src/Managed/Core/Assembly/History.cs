using System.Runtime.InteropServices;
using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The extreme of a quantity of interest, and the time in seconds when it was first reached.</summary>
internal readonly record struct Peak(double Value, double Time);

/// <summary>What a run, full or reduced, gives at the probes and for the quantities of interest.</summary>
internal sealed class History(CaseDefinition definition)
{
    private readonly int valuesPerTime = definition.Probes.Count * PointOutputs.Count;
    private readonly List<double> times = new(definition.Times.Length);
    private readonly List<double> values = new(definition.Times.Length * definition.Probes.Count * PointOutputs.Count);

    public CaseDefinition Case => definition;

    /// <summary>The times that have been reported so far, from zero.</summary>
    public IReadOnlyList<double> Times => times;

    /// <summary>Every output of every probe at every time, in the order of <see cref="At"/>.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>NaN until an output point has been read.</summary>
    public Peak[] Peaks { get; } = [.. definition.Quantities.Select(_ => new Peak(double.NaN, double.NaN))];

    /// <summary>The value of each quantity at t = 0.</summary>
    public double[] InitialPeaks { get; } = new double[definition.Quantities.Count];

    /// <summary>
    /// Of a prediction, the estimated errors in the outputs' own units: of the probes' u, p, T and stress, and then of each
    /// quantity. Null for a full solve.
    /// </summary>
    public double[]? Errors { get; set; }

    /// <summary>The <see cref="PointOutputs"/> of a probe at one of the <see cref="Times"/>.</summary>
    public Span<double> At(int time, int probe) =>
        Values.Slice(time * valuesPerTime + probe * PointOutputs.Count, PointOutputs.Count);

    /// <summary>Adds a time at which all outputs are zero.</summary>
    public void AddTime(double time)
    {
        times.Add(time);
        CollectionsMarshal.SetCount(values, times.Count * valuesPerTime);
        Values[^valuesPerTime..].Clear();
    }

    /// <summary>One output of one probe, at each of the <see cref="Times"/>.</summary>
    public double[] Series(int probe, int output) =>
        [.. Enumerable.Range(0, times.Count).Select(time => At(time, probe)[output])];

    /// <summary>Keeps the candidate if it beats the peak so far.</summary>
    public void Offer(int quantity, Peak candidate)
    {
        Peak best = Peaks[quantity];
        bool beats = double.IsNaN(best.Value) || (candidate.Value == best.Value
            ? candidate.Time < best.Time
            : definition.Quantities[quantity].Lowest ? candidate.Value < best.Value : candidate.Value > best.Value);
        if (beats)
            Peaks[quantity] = candidate;
    }
}

using RomPetsc.Cases;
using RomPetsc.Physics;

namespace RomPetsc.Assembly;

/// <summary>The extreme of a quantity of interest, and the time in seconds when it was first reached.</summary>
internal readonly record struct Peak(double Value, double Time);

/// <summary>What a run, full or reduced, gives at the probes and for the quantities of interest.</summary>
internal sealed class History(CaseDefinition definition)
{
    public CaseDefinition Case => definition;

    /// <summary>Every output of every probe at every time, in the order of <see cref="At"/>.</summary>
    public double[] Values { get; } = new double[definition.Times.Length * definition.Probes.Count * PointOutputs.Count];

    /// <summary>NaN until an output point has been read.</summary>
    public Peak[] Peaks { get; } = [.. definition.Quantities.Select(_ => new Peak(double.NaN, double.NaN))];

    /// <summary>The <see cref="PointOutputs"/> of a probe at the end of a step. Step 0 is t = 0.</summary>
    public Span<double> At(int step, int probe) =>
        Values.AsSpan((step * definition.Probes.Count + probe) * PointOutputs.Count, PointOutputs.Count);

    /// <summary>Keeps the candidate, and says so, if it beats the peak so far.</summary>
    public bool Offer(int quantity, Peak candidate)
    {
        Peak best = Peaks[quantity];
        bool beats = double.IsNaN(best.Value) || (candidate.Value == best.Value
            ? candidate.Time < best.Time
            : definition.Quantities[quantity].Lowest ? candidate.Value < best.Value : candidate.Value > best.Value);
        if (beats)
            Peaks[quantity] = candidate;
        return beats;
    }
}

using System.Runtime.InteropServices;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>
/// What has been read at t = 0 and at the end of each step of a run: a row with every output of every probe, and then each
/// quantity's extreme at that time with its position. A <see cref="History"/> is interpolated from it.
/// </summary>
internal sealed class StepOutputs(CaseInstance instance)
{
    // A value, and its three coordinates.
    private const int PerQuantity = 4;

    private readonly List<double> times = [], values = [];

    public CaseInstance Instance => instance;

    public ReadOnlySpan<double> Times => CollectionsMarshal.AsSpan(times);

    /// <summary>The rows, one after the other.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>How many of a row's values are of the probes.</summary>
    public int ProbeWidth { get; } = instance.Case.Probes.Count * PointOutputs.Count;

    public int Width => ProbeWidth + PerQuantity * Case.Quantities.Count;

    /// <summary>Each quantity's peak in steps that have no rows, as after resuming from a checkpoint of format 1 or 2.</summary>
    public Peak[] EarlierPeaks { get; set; } = [];

    private CaseDefinition Case => instance.Case;

    public Span<double> Probes(int step) => Values.Slice(step * Width, ProbeWidth);

    /// <summary>The <see cref="PointOutputs"/> of a probe.</summary>
    public Span<double> At(int step, int probe) => Probes(step).Slice(probe * PointOutputs.Count, PointOutputs.Count);

    /// <summary>The place of a quantity's value in a row.</summary>
    public int ColumnOf(int quantity) => ProbeWidth + PerQuantity * quantity;

    /// <summary>NaN where nothing has been read.</summary>
    public (double Value, Point3 Position) Extreme(int step, int quantity) =>
        Values.Slice(step * Width + ColumnOf(quantity), PerQuantity) is var at ? (at[0], new(at[1], at[2], at[3])) : default;

    /// <summary>Adds a row in which the probes read zero and the quantities nothing.</summary>
    public void AddStep(double time)
    {
        times.Add(time);
        CollectionsMarshal.SetCount(values, times.Count * Width);
        Values[^Width..].Fill(double.NaN);
        Probes(times.Count - 1).Clear();
    }

    public void RemoveLastStep()
    {
        times.RemoveAt(times.Count - 1);
        CollectionsMarshal.SetCount(values, times.Count * Width);
    }

    /// <summary>Keeps the value if it beats the quantity's extreme in that step so far.</summary>
    public void Offer(int step, int quantity, double value, Point3 position)
    {
        Span<double> best = Values.Slice(step * Width + ColumnOf(quantity), PerQuantity);
        if (double.IsNaN(best[0]) || (Case.Quantities[quantity].Lowest ? value < best[0] : value > best[0]))
            (best[0], best[1], best[2], best[3]) = (value, position.X, position.Y, position.Z);
    }

    /// <summary>Likewise for a value that has no position, in the step that ends at this time.</summary>
    public void Offer(double time, int quantity, double value) =>
        Offer(TimeGrid.StepTo(Times, time), quantity, value, Peak.Nowhere);
}

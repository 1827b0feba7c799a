using System.Runtime.InteropServices;
using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>
/// What has been read at t = 0 and at the end of each step of a run: a row with every output of every probe, and then each
/// quantity's extreme at that time with its position, or its mean or integral. A <see cref="History"/> is interpolated from it.
/// </summary>
internal sealed class StepOutputs(CaseInstance instance)
{
    // A value, and its three coordinates. A mean or an integral has instead the integral and the volume or area so far.
    private const int PerQuantity = 4, Integral = 1, Measure = 2;

    private readonly List<double> times = [], values = [];

    public CaseInstance Instance => instance;

    public ReadOnlySpan<double> Times => CollectionsMarshal.AsSpan(times);

    /// <summary>The rows, one after the other.</summary>
    public Span<double> Values => CollectionsMarshal.AsSpan(values);

    /// <summary>How many of a row's values are of the probes.</summary>
    public int ProbeWidth { get; } = (instance.Case.Probes.Count + instance.Case.PointsOfLines) * PointOutputs.Count;

    /// <summary>With the points of the lines, which come last.</summary>
    public int ProbeCount => ProbeWidth / PointOutputs.Count;

    /// <summary>Where the points of the lines lie in this run, since parameters may move them.</summary>
    public Point3[] LinePositions { get; } = instance.Case.Lines.Count == 0 ? [] : new Point3[instance.Case.PointsOfLines];

    public int Width => field > 0 ? field : field = ProbeWidth + PerQuantity * Case.Quantities.Count;

    /// <summary>Each quantity's peak in steps that have no rows, as after resuming from a checkpoint of format 1 or 2.</summary>
    public Peak[] EarlierPeaks { get; set; } = [];

    private CaseDefinition Case => instance.Case;

    public Span<double> Probes(int step) => Values.Slice(step * Width, ProbeWidth);

    /// <summary>The rest of a row.</summary>
    public Span<double> Quantities(int step) => Values.Slice(step * Width + ProbeWidth, Width - ProbeWidth);

    /// <summary>The <see cref="PointOutputs"/> of a probe.</summary>
    public Span<double> At(int step, int probe) => Probes(step).Slice(probe * PointOutputs.Count, PointOutputs.Count);

    /// <summary>The place of a quantity's value in a row.</summary>
    public int ColumnOf(int quantity) => ProbeWidth + PerQuantity * quantity;

    /// <summary>NaN where nothing has been read.</summary>
    public (double Value, Point3 Position) Extreme(int step, int quantity) =>
        Entry(step, quantity) is var at && Case.Quantities[quantity].Over is null
            ? (at[0], new(at[1], at[2], at[3]))
            : (at[0], Peak.Nowhere);

    /// <summary>The volume or area of a mean or an integral; NaN where nothing has been read.</summary>
    public double MeasureOf(int step, int quantity) => Entry(step, quantity)[Measure];

    /// <summary>
    /// What turns an error at every point into one of the quantity: for an integral its largest measure, and else one.
    /// </summary>
    public double Extent(int quantity) => Case.Quantities[quantity].Over is { IsMean: false }
        ? Enumerable.Range(0, times.Count).Select(step => MeasureOf(step, quantity)).Aggregate(0.0, double.MaxNumber)
        : 1;

    /// <summary>Makes room for so many rows at once, which spares copying them as they grow.</summary>
    public void Reserve(int steps) => values.EnsureCapacity(steps * Width);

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
        Span<double> best = Entry(step, quantity);
        if (double.IsNaN(best[0]) || (Case.Quantities[quantity].Lowest ? value < best[0] : value > best[0]))
            (best[0], best[1], best[2], best[3]) = (value, position.X, position.Y, position.Z);
    }

    /// <summary>Likewise for a value that has no position, in the step that ends at this time.</summary>
    public void Offer(double time, int quantity, double value) =>
        Offer(TimeGrid.StepTo(Times, time), quantity, value, Peak.Nowhere);

    /// <summary>Adds a part of its group to a mean or an integral: the integral over that part, and its volume or area.</summary>
    public void Add(int step, int quantity, double integral, double measure)
    {
        Span<double> sum = Entry(step, quantity);
        bool isFirst = double.IsNaN(sum[Measure]);
        (sum[Integral], sum[Measure]) = isFirst ? (integral, measure) : (sum[Integral] + integral, sum[Measure] + measure);
        sum[0] = Case.Quantities[quantity].Over!.IsMean ? sum[Integral] / sum[Measure] : sum[Integral];
    }

    /// <summary>Takes in what other points have given the quantities in a step, which is the end of their own row.</summary>
    public void Include(int step, ReadOnlySpan<double> ofQuantities)
    {
        for (int quantity = 0; quantity < Case.Quantities.Count; quantity++)
        {
            ReadOnlySpan<double> other = ofQuantities.Slice(PerQuantity * quantity, PerQuantity);
            if (Case.Quantities[quantity].Over is null)
                Offer(step, quantity, other[0], new(other[1], other[2], other[3]));
            else if (!double.IsNaN(other[Measure]))
                Add(step, quantity, other[Integral], other[Measure]);
        }
    }

    private Span<double> Entry(int step, int quantity) => Values.Slice(step * Width + ColumnOf(quantity), PerQuantity);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using static System.FormattableString;

namespace RomPetsc.Assembly;

/// <summary>Follows a run, full or reduced, and keeps where it went farthest beyond each limit of its laws.</summary>
internal sealed class RangeWatch : IWatch
{
    // By term: indices into the limits.
    private int[][] ofTerms = [];
    private CaseInstance run = null!;

    /// <summary>Those of all the case's terms, in an order that depends on the case alone.</summary>
    public Limit[] Limits { get; private set; } = [];

    /// <summary>One for each of the <see cref="Limits"/>.</summary>
    public Breach[] Breaches { get; private set; } = [];

    /// <summary>Begins a run. All runs must be of one case.</summary>
    public void Start(CaseInstance instance)
    {
        if (ofTerms.Length == 0)
        {
            Limit[][] byTerm = [.. instance.Case.Terms.Select((_, term) => instance.Limits(term))];
            // Checkpoints of format 2 have the others, in this order.
            Limits = [.. byTerm.SelectMany(limits => limits).Distinct().OrderBy(limit => limit.Gauge == Gauge.Softening)];
            ofTerms = [.. byTerm.Select(limits => Array.ConvertAll(limits, limit => Array.IndexOf(Limits, limit)))];
        }
        (run, Breaches) = (instance, new Breach[Limits.Length]);
    }

    /// <summary>The points must last have been evaluated at the solution for this time.</summary>
    public void Read(MaterialPoints points, double time)
    {
        for (int set = 0; set < points.Sets.Count; set++)
            Read(points.Sets[set].Term, points.States[set].Gauges, points.Sets[set].Positions, time);
    }

    /// <summary>Likewise, but where no law was run, as for the peak of a field, p and T are taken from the state.</summary>
    public void Read(MaterialPoints points, FieldVector state, double time)
    {
        for (int set = 0; set < points.Sets.Count; set++)
        {
            if (!double.IsNaN(points.States[set].Gauges[Gauge.SquaredStrain, 0]))
                continue;
            Fill(set, Gauge.Temperature, Field.Temperature);
            Fill(set, Gauge.Pressure, Field.Pressure);
        }
        Read(points, time);

        void Fill(int set, int gauge, int field)
        {
            Span<double> row = points.States[set].Gauges[gauge];
            points.Sets[set].InterpolateOne(Strain.ValueOf(field), state[field], row);
            points.States[set].AddStart(field, time, row);
        }
    }

    /// <summary>Reads some points of a term: a row for each of the first few gauges, over whole SIMD tiles.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Read<TValue>(int term, RowMajor<TValue> gauges, Point3[] positions, double time)
        where TValue : unmanaged, INumber<TValue>
    {
        foreach (int index in run.PeriodOf(term).Contains(time) ? ofTerms[term] : [])
        {
            Limit limit = Limits[index];
            if (limit.Gauge >= gauges.Rows)
                continue;

            // The extremes of the rows bound the excess at every point, so that few sets need a closer look.
            ReadOnlySpan<TValue> values = gauges[limit.Gauge], pressures = gauges[Gauge.Pressure];
            double extreme = Extreme(values, limit.IsUpper), record = Breaches[index].Excess;
            if (!(limit.IsUpper ? extreme - limit.Bound > record : limit.Bound - extreme > record)
                || !(limit.Excess(extreme, Extreme(pressures, highest: false)) > record))
            {
                continue;
            }
            ref Breach worst = ref Breaches[index];
            for (int point = 0; point < values.Length; point++)
            {
                double value = double.CreateTruncating(values[point]), pressure = double.CreateTruncating(pressures[point]);
                if (limit.Excess(value, pressure) is var excess && excess > worst.Excess)
                    worst = worst.With(new(excess, value, pressure, positions[point], time, time));
            }
        }
    }

    public string InWords(int index, Breach breach, int dimension) =>
        Invariant($"{Limits[index].Name} from t = {breach.Since:G4} s: ")
            + Invariant(Limits[index].Reading(breach.Value, breach.Pressure))
            + $" at {breach.WhereAndWhen(dimension)}. {Limits[index].Advice}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Extreme<TValue>(ReadOnlySpan<TValue> row, bool highest)
        where TValue : unmanaged, INumber<TValue>
    {
        ReadOnlySpan<Vector<TValue>> packs = MemoryMarshal.Cast<TValue, Vector<TValue>>(row);
        Vector<TValue> extremes = packs[0];
        foreach (Vector<TValue> pack in packs)
            extremes = highest ? Vector.MaxNative(extremes, pack) : Vector.MinNative(extremes, pack);
        double extreme = double.CreateTruncating(extremes[0]);
        for (int lane = 1; lane < Vector<TValue>.Count; lane++)
        {
            double other = double.CreateTruncating(extremes[lane]);
            extreme = highest ? double.MaxNative(extreme, other) : double.MinNative(extreme, other);
        }
        return extreme;
    }
}

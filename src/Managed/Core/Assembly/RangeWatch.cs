using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics;
using RomPetsc.Physics.Laws;
using static System.FormattableString;

namespace RomPetsc.Assembly;

/// <summary>The farthest that a run went beyond one limit. The excess is zero while it stays within.</summary>
internal readonly record struct Breach(double Excess, double Value, double Pressure, Point3 Place, double Time, double Since)
{
    /// <summary>The worse of two, since the earlier of their beginnings.</summary>
    public Breach With(Breach other) => other.Excess == 0 ? this
        : Excess == 0 ? other
        : (other.Excess > Excess ? other : this) with { Since = Math.Min(Since, other.Since) };

    public string InWords(Limit limit, int dimension)
    {
        string place = dimension == 3 ? $"{Place}" : Invariant($"({Place.X:G6}, {Place.Y:G6})");
        return Invariant($"{limit.Name} from t = {Since:G4} s: {Invariant(limit.Reading(Value, Pressure))} ")
            + Invariant($"at {place} and t = {Time:G4} s. {limit.Advice}");
    }
}

/// <summary>Follows a run, full or reduced, and keeps where it went farthest beyond each limit of its laws.</summary>
internal sealed class RangeWatch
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
            Limits = [.. byTerm.SelectMany(limits => limits).Distinct()];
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
            Fill(set, Gauge.Temperature, Strain.T, InitialRow.Temperature);
            Fill(set, Gauge.Pressure, Strain.P, InitialRow.Pressure);
        }
        Read(points, time);

        void Fill(int set, int gauge, int strain, int initial)
        {
            Span<double> row = points.States[set].Gauges[gauge];
            points.Sets[set].InterpolateOne(strain, state[Strain.FieldOf(strain)], row);
            Dense.AddScaled(1, points.States[set].Initial[initial], row);
        }
    }

    /// <summary>Reads some points of a term: a row for each of the first few gauges, over whole SIMD tiles.</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Read(int term, Matrix gauges, Point3[] positions, double time)
    {
        foreach (int index in run.PeriodOf(term).Contains(time) ? ofTerms[term] : [])
        {
            Limit limit = Limits[index];
            if (limit.Gauge >= gauges.Rows)
                continue;

            // The extremes of the rows bound the excess at every point, so that few sets need a closer look.
            ReadOnlySpan<double> values = gauges[limit.Gauge], pressures = gauges[Gauge.Pressure];
            double extreme = Extreme(values, limit.IsUpper), record = Breaches[index].Excess;
            if (!(limit.IsUpper ? extreme - limit.Bound > record : limit.Bound - extreme > record)
                || !(limit.Excess(extreme, Extreme(pressures, highest: false)) > record))
            {
                continue;
            }
            ref Breach worst = ref Breaches[index];
            for (int point = 0; point < values.Length; point++)
            {
                if (limit.Excess(values[point], pressures[point]) is var excess && excess > worst.Excess)
                    worst = worst.With(new(excess, values[point], pressures[point], positions[point], time, time));
            }
        }
    }

    /// <summary>One for each limit that the run has gone beyond.</summary>
    public string[] Warnings(int dimension) => Warnings(Breaches, dimension);

    /// <summary>Likewise for other breaches of the same limits, such as those of all ranks.</summary>
    public string[] Warnings(Breach[] breaches, int dimension) =>
        [.. breaches.Zip(Limits).Where(each => each.First.Excess > 0).Select(each => each.First.InWords(each.Second, dimension))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Extreme(ReadOnlySpan<double> row, bool highest)
    {
        ReadOnlySpan<Vector<double>> packs = MemoryMarshal.Cast<double, Vector<double>>(row);
        Vector<double> extremes = packs[0];
        foreach (Vector<double> pack in packs)
            extremes = highest ? Vector.MaxNative(extremes, pack) : Vector.MinNative(extremes, pack);
        double extreme = extremes[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
            extreme = highest ? double.MaxNative(extreme, extremes[lane]) : double.MinNative(extreme, extremes[lane]);
        return extreme;
    }
}

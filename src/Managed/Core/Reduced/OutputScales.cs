using RomPetsc.Assembly;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// What the errors of a run's outputs count against: for the probes, the largest change since t = 0 among their columns of
/// one kind, and for a quantity, its own change. Scales and errors are listed by kind, and then by quantity.
/// </summary>
internal sealed class OutputScales
{
    /// <summary>The kinds are the three fields, and then this.</summary>
    public const int Stress = Field.Count, Kinds = Field.Count + 1;

    // A peak that hardly leaves its initial value counts against this share of its kind's change.
    private const double LeastShareOfKind = 1e-2;

    private readonly History reference;

    // By probe: the first of the times at which a material is there. Its change counts from then.
    private readonly int[] firstTimes;

    /// <param name="reference">The run.</param>
    /// <param name="floors">For each kind, the least scale: probes far from all that happens see only noise.</param>
    public OutputScales(History reference, IReadOnlyList<double> floors)
    {
        (this.reference, Floors) = (reference, floors);
        firstTimes = [.. Enumerable.Range(0, reference.Case.Probes.Count).Select(probe =>
            Enumerable.Range(0, reference.Times.Count).FirstOrDefault(time => !double.IsNaN(reference.At(time, probe)[0])))];
        Values = [.. floors, .. reference.Peaks.Zip(reference.InitialPeaks, (peak, initial) => Gap(peak.Value, initial))];
        for (int time = 1; time < reference.Times.Count; time++)
            RaiseToChange(Values, time);
        foreach (var (index, quantity) in reference.Case.Quantities.Index())
        {
            // A placed material has no value at t = 0. Its p and T count against the probes', and all else from zero.
            if (double.IsNaN(reference.InitialPeaks[index]))
            {
                Values[Kinds + index] = KindOf(quantity.Output) is { } field && Field.Evolves(field)
                    ? Values[field]
                    : Gap(reference.Peaks[index].Value, 0);
            }
            // Other outputs, such as the porosity, have no probe columns to be judged by.
            double least = KindOf(quantity.Output) is { } kind
                ? Math.Max(floors[kind], LeastShareOfKind * Values[kind])
                : 1e-6 * Gap(reference.InitialPeaks[index], 0);
            Values[Kinds + index] = Math.Max(Values[Kinds + index], least);
        }
    }

    public static IReadOnlyList<string> KindNames { get; } = [.. Field.Symbols, "stress"];

    public History Run => reference;

    public IReadOnlyList<double> Floors { get; }

    /// <summary>In the outputs' own units.</summary>
    public double[] Values { get; }

    /// <summary>Null for an output that is neither a field nor a stress.</summary>
    public static int? KindOf(int output) => output switch
    {
        < PointOutputs.Pressure => Field.Displacement,
        PointOutputs.Pressure => Field.Pressure,
        PointOutputs.Temperature => Field.Temperature,
        < PointOutputs.Porosity => Stress,
        _ => null,
    };

    /// <summary>
    /// The largest differences of another run, over all times, as shares of the scales. NaN for a run that failed.
    /// </summary>
    public double[] ErrorsOf(History? other)
    {
        if (other is null)
            return Array.ConvertAll(Values, _ => double.NaN);
        double[] errors = [.. new double[Kinds], .. reference.Peaks.Zip(other.Peaks, (a, b) => Gap(a.Value, b.Value))];
        for (int time = 0; time < reference.Times.Count; time++)
        {
            for (int probe = 0; probe < firstTimes.Length; probe++)
                RaiseToDifference(errors, reference.At(time, probe), other.At(time, probe));
        }
        return [.. errors.Zip(Values, (error, scale) => error == 0 ? 0 : error / scale)];
    }

    /// <summary>The probes at which a stress of another run is off by more than this share of the scale.</summary>
    public IEnumerable<int> ProbesOffInStress(History other, double share) =>
        Enumerable.Range(0, reference.Case.Probes.Count).Where(probe => Enumerable.Range(0, reference.Times.Count).Any(time =>
        {
            double[] differences = new double[Kinds];
            RaiseToDifference(differences, reference.At(time, probe), other.At(time, probe));
            return differences[Stress] > share * Values[Stress];
        }));

    /// <summary>For each kind, how far the probes have come at a time, as a share of their scale.</summary>
    public double[] ChangeAt(int time)
    {
        double[] changes = new double[Kinds];
        RaiseToChange(changes, time);
        return [.. changes.Zip(Values, (change, scale) => change == 0 ? 0 : change / scale)];
    }

    /// <summary>A reference of NaN says that no material is there, so there is nothing to miss.</summary>
    private static double Gap(double reference, double other) => double.IsNaN(reference) ? 0 : Math.Abs(reference - other);

    private void RaiseToChange(double[] byKind, int time)
    {
        for (int probe = 0; probe < firstTimes.Length; probe++)
            RaiseToDifference(byKind, reference.At(time, probe), reference.At(firstTimes[probe], probe));
    }

    private static void RaiseToDifference(double[] byKind, ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        for (int output = 0; output < PointOutputs.TotalStressMax; output++)
        {
            ref double largest = ref byKind[KindOf(output)!.Value];
            largest = Math.Max(largest, Gap(one[output], other[output]));
        }
    }
}

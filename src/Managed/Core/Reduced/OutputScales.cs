using System.Numerics.Tensors;
using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>
/// What the errors of a run's outputs count against: for the probes, the largest change since t = 0 among their columns of
/// one kind, and for a quantity, its own change. Scales and errors are listed by kind, then by quantity, and last, if rock can
/// desaturate, for the probes' saturation.
/// </summary>
internal sealed class OutputScales
{
    /// <summary>The kinds are the three fields, and then this.</summary>
    public const int Stress = Field.Count, Kinds = Field.Count + 1;

    // A peak that hardly leaves its initial value counts against this share of its kind's change.
    private const double LeastShareOfKind = 1e-2;

    // The saturation is a fraction, and so counts against no less than this.
    private const double LeastSaturation = 1e-3;

    // The kind of each output that probes are judged by.
    private static readonly int[] KindsOfColumns =
        [.. Enumerable.Range(0, PointOutputs.TotalStressMax).Select(output => KindOf(output)!.Value)];

    private readonly History reference;

    // By probe: the first of the steps after which a material is there. Its change counts from then.
    private readonly int[] firstSteps;

    /// <param name="reference">The run.</param>
    /// <param name="floors">For each kind, the least scale: probes far from all that happens see only noise.</param>
    public OutputScales(History reference, IReadOnlyList<double> floors)
    {
        (this.reference, Floors) = (reference, floors);
        firstSteps = [.. Enumerable.Range(0, Steps.ProbeCount).Select(probe =>
            Enumerable.Range(0, Steps.Times.Length).FirstOrDefault(step => !double.IsNaN(Steps.At(step, probe)[0])))];
        Values =
        [
            .. floors, .. reference.Peaks.Zip(reference.InitialPeaks, (peak, initial) => Gap(peak.Value, initial)),
            .. Enumerable.Repeat(LeastSaturation, SaturationIn(reference.Case) is null ? 0 : 1),
        ];
        int? saturation = SaturationIn(reference.Case);
        for (int step = 1; step < Steps.Times.Length; step++)
            RaiseToChange(Values, step, saturation);
        foreach (var (index, quantity) in reference.Case.Quantities.Index())
        {
            // A placed material has no value at t = 0. Its p and T count against the probes', and all else from zero.
            if (double.IsNaN(reference.InitialPeaks[index]))
            {
                Values[Kinds + index] = KindOf(quantity.Output) is { } field && Field.Evolves(field)
                    ? Values[field] * Steps.Extent(index)
                    : Gap(reference.Peaks[index].Value, 0);
            }
            // Other outputs, such as the porosity, have no probe columns to be judged by.
            double least = OfColumn(reference.Case, quantity.Output) is { } kind
                ? Math.Max(kind < Kinds ? floors[kind] : 0, LeastShareOfKind * Values[kind]) * Steps.Extent(index)
                : 1e-6 * Gap(reference.InitialPeaks[index], 0);
            Values[Kinds + index] = Math.Max(Values[Kinds + index], least);
        }
    }

    public static IReadOnlyList<string> KindNames { get; } = [.. Field.Symbols, "stress"];

    public History Run => reference;

    public IReadOnlyList<double> Floors { get; }

    /// <summary>In the outputs' own units.</summary>
    public double[] Values { get; }

    /// <summary>The least ratio of the scale of a field or a stress, at the probes or in a quantity, to its floor.</summary>
    public double LeastOverFloor => Floors.Zip(Values, (floor, scale) => scale / floor).Where(_ => Steps.ProbeCount > 0)
        .Concat(reference.Case.Quantities.Select((quantity, index) =>
            KindOf(quantity.Output) is { } kind ? Values[Kinds + index] / Steps.Extent(index) / Floors[kind] : double.NaN))
        .Aggregate(double.PositiveInfinity, double.MinNumber);

    private StepOutputs Steps => reference.Steps;

    /// <summary>Null for an output that is neither a field nor a stress.</summary>
    public static int? KindOf(int output) => output switch
    {
        < PointOutputs.Pressure => Field.Displacement,
        PointOutputs.Pressure => Field.Pressure,
        PointOutputs.Temperature => Field.Temperature,
        < PointOutputs.Porosity => Stress,
        _ => null,
    };

    /// <summary>How many scales and errors a case has.</summary>
    public static int CountIn(CaseDefinition definition) =>
        Kinds + definition.Quantities.Count + (definition.CanDesaturate ? 1 : 0);

    /// <summary>The place of the scale that a probe's column counts against; null for an output that has no column.</summary>
    public static int? OfColumn(CaseDefinition definition, int output) =>
        output == PointOutputs.Saturation ? SaturationIn(definition) : KindOf(output);

    /// <summary>The places of the probes' scales, each with its name and its unit.</summary>
    public static IEnumerable<(int Place, string Name, string Unit)> OfProbes(CaseDefinition definition) =>
        from output in Enumerable.Range(0, PointOutputs.Count).DistinctBy(output => OfColumn(definition, output))
        let place = OfColumn(definition, output)
        where place is not null
        select (place.Value, place < Kinds ? KindNames[place.Value] : PointOutputs.Names[output], PointOutputs.UnitOf(output));

    /// <summary>That of the quantity or the kind of column whose scale has this place.</summary>
    public static string NameAt(CaseDefinition definition, int place) =>
        QuantityAt(definition, place)?.Name ?? OfProbes(definition).Single(each => each.Place == place).Name;

    /// <summary>The quantity whose scale has this place; null for one of the probes'.</summary>
    public static QuantityOfInterest? QuantityAt(CaseDefinition definition, int place) =>
        definition.Quantities.ElementAtOrDefault(place - Kinds);

    /// <summary>
    /// In the outputs' own units: the largest differences between two runs at some times, and those of their peaks.
    /// </summary>
    public static double[] Differences(History reference, History other, IEnumerable<double> times)
    {
        double[] errors = new double[CountIn(reference.Case)];
        foreach (var (quantity, peak) in reference.Peaks.Index())
            errors[Kinds + quantity] = Gap(peak.Value, other.Peaks[quantity].Value);
        foreach (var (_, _, ofProbe) in DifferencesOfProbes(reference, other, times))
            TensorPrimitives.Max<double>(errors, ofProbe, errors);
        return errors;
    }

    /// <summary>For each time and probe, the largest difference for each scale. Those of the quantities are zero.</summary>
    public static IEnumerable<(double Time, int Probe, double[] ByKind)> DifferencesOfProbes(
        History reference, History other, IEnumerable<double> times)
    {
        double[] one = new double[reference.Steps.ProbeWidth], another = new double[one.Length];
        var (count, saturation) = (CountIn(reference.Case), SaturationIn(reference.Case));
        foreach (double time in times)
        {
            reference.Read(time, one);
            other.Read(time, another);
            for (int probe = 0; probe < reference.Steps.ProbeCount; probe++)
            {
                double[] byKind = new double[count];
                RaiseToDifference(
                    byKind, one.AsSpan(probe * PointOutputs.Count), another.AsSpan(probe * PointOutputs.Count), saturation);
                yield return (time, probe, byKind);
            }
        }
    }

    /// <summary>
    /// The differences of another run as shares of the scales, by default at the reported times and at the end of every step.
    /// NaN for a run that failed.
    /// </summary>
    public double[] ErrorsOf(History? other, IEnumerable<double>? times = null) => other is null
        ? Array.ConvertAll(Values, _ => double.NaN)
        : Relative(Differences(reference, other, times ?? TimesToCompare(other)));

    /// <summary>In the same measure, the differences between two other runs.</summary>
    public double[] DifferencesOf(History one, History other) => Relative(Differences(one, other, TimesToCompare(other)));

    /// <summary>Errors in the outputs' own units, as shares of the scales.</summary>
    public double[] Relative(double[] errors) => [.. errors.Zip(Values, (error, scale) => error == 0 ? 0 : error / scale)];

    /// <summary>The probes at which a stress of another run is off by more than this share of the scale.</summary>
    public IEnumerable<int> ProbesOffInStress(History other, double share) =>
        DifferencesOfProbes(reference, other, TimesToCompare(other))
            .Where(each => each.ByKind[Stress] > share * Values[Stress]).Select(each => each.Probe).Distinct().Order();

    /// <summary>
    /// For each kind, how far the probes have come in a step that ends at this time, as a share of their scale.
    /// </summary>
    public double[] ChangeAt(double time)
    {
        double[] changes = new double[Kinds];
        RaiseToChange(changes, TimeGrid.StepTo(Steps.Times, time), saturation: null);
        return [.. changes.Zip(Values, (change, scale) => change == 0 ? 0 : change / scale)];
    }

    private static int? SaturationIn(CaseDefinition definition) => definition.CanDesaturate ? CountIn(definition) - 1 : null;

    /// <summary>A reference of NaN says that no material is there, so there is nothing to miss.</summary>
    private static double Gap(double reference, double other) => double.IsNaN(reference) ? 0 : Math.Abs(reference - other);

    /// <summary>A run whose steps are too long to seek peaks between their ends is not read there either.</summary>
    private IEnumerable<double> TimesToCompare(History other) =>
        Steps.Times.ToArray().Union(reference.HasPeaksAtSteps ? [] : reference.Times).Where(time => !other.FollowsJump(time));

    private void RaiseToChange(double[] byKind, int step, int? saturation)
    {
        for (int probe = 0; probe < firstSteps.Length; probe++)
            RaiseToDifference(byKind, Steps.At(step, probe), Steps.At(firstSteps[probe], probe), saturation);
    }

    private static void RaiseToDifference(double[] byKind, ReadOnlySpan<double> one, ReadOnlySpan<double> other, int? saturation)
    {
        if (saturation is { } place)
            byKind[place] = Math.Max(byKind[place], Gap(one[PointOutputs.Saturation], other[PointOutputs.Saturation]));
        for (int output = 0; output < KindsOfColumns.Length; output++)
        {
            ref double largest = ref byKind[KindsOfColumns[output]];
            if (Gap(one[output], other[output]) is var gap && (gap > largest || double.IsNaN(gap)))
                largest = gap;
        }
    }
}

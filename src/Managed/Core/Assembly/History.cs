using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Assembly;

/// <summary>The extreme of a quantity of interest, and the time in seconds when it was first reached.</summary>
internal readonly record struct Peak(double Value, double Time)
{
    public static Point3 Nowhere => new(double.NaN, double.NaN, double.NaN);

    /// <summary><see cref="Nowhere"/> for what has no one place, such as an outflow.</summary>
    public Point3 Position { get; init; } = Nowhere;

    /// <summary>About how far the value may be off because it lies between the ends of two steps.</summary>
    public double InterpolationError { get; init; }
}

/// <summary>What a run, full or reduced, gives at the probes and for the quantities of interest, as functions of time.</summary>
internal sealed class History
{
    public const string WhyWithoutValue =
        "Its formula is never a number, or no material that has what it reads is at its place when its peak is sought.";

    private readonly DenseOutput curves;

    /// <param name="steps">Of the whole mesh. They must not change any more.</param>
    /// <param name="peaksAtSteps">Whether peaks are sought at the ends of steps alone, as models of formats 1 to 4 do.</param>
    /// <param name="isLinear">Whether values are linear between those ends; by default, on given steps of first order.</param>
    public History(StepOutputs steps, bool peaksAtSteps = false, bool? isLinear = null)
    {
        (Steps, HasPeaksAtSteps) = (steps, peaksAtSteps);
        double[] ends = steps.Times.ToArray();
        curves = new(ends, steps.Instance.Breakpoints, isLinear ?? Case.Time is { Tolerance: null, Scheme.Order: 1 });
        PeakCurves = peaksAtSteps ? new(ends, [], isLinear: true) : curves;
        // A run that collapsed has not reached all its times.
        Times = Case.ReportsChosenSteps ? ends
            : ends[^1] == Case.Times[^1] ? Case.Times
            : Array.FindAll(Case.Times, time => time <= ends[^1] * (1 + Breakpoint.Rounding));
        Peaks = [.. Case.Quantities.Select((_, quantity) => FindPeak(quantity))];
        InitialPeaks = [.. Case.Quantities.Select((_, quantity) => steps.Extreme(0, quantity).Value)];
    }

    public CaseDefinition Case => Steps.Instance.Case;

    public StepOutputs Steps { get; }

    /// <summary>Whether peaks are sought at the ends of steps alone.</summary>
    public bool HasPeaksAtSteps { get; }

    /// <summary>Those that are reported, from zero.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>NaN where no output point was ever there.</summary>
    public Peak[] Peaks { get; }

    /// <summary>The names of the quantities that are never a number.</summary>
    public string[] WithoutValue =>
        [.. Case.Quantities.Where((_, quantity) => double.IsNaN(Peaks[quantity].Value)).Select(quantity => quantity.Name)];

    /// <summary>One for each of those, and for each other peak that may not be what was meant.</summary>
    public IEnumerable<string> Warnings => WithoutValue.Select(name => $"The quantity '{name}' has no value. {WhyWithoutValue}")
        .Concat(Peaks.Select((_, quantity) => WarningOfGap(quantity) ?? WarningOfJump(quantity)).OfType<string>());

    /// <summary>The value of each quantity at t = 0.</summary>
    public double[] InitialPeaks { get; }

    /// <summary>What is known of the errors of its outputs.</summary>
    public OutputErrors Errors { get; set; } = new();

    /// <summary>Every output of every probe at every reported time, in the order of <see cref="At"/>.</summary>
    public double[] Values => field ??= ReadReportedTimes();

    private DenseOutput PeakCurves { get; }

    private DenseOutput.Reading[] Readings => field ??= curves.ReadingsAt(Times);

    /// <summary>The <see cref="PointOutputs"/> of a probe at one of the <see cref="Times"/>.</summary>
    public ReadOnlySpan<double> At(int time, int probe) =>
        Values.AsSpan(time * Steps.ProbeWidth + probe * PointOutputs.Count, PointOutputs.Count);

    /// <summary>One output of one probe, at each of the <see cref="Times"/>.</summary>
    public double[] Series(int probe, int output)
    {
        double[] series = new double[Times.Count];
        ReadSeries(probe, output, series);
        return series;
    }

    /// <inheritdoc cref="Series"/>
    public void ReadSeries(int probe, int output, Span<double> series) =>
        curves.At(Steps.Values[(probe * PointOutputs.Count + output)..], Steps.Width, Readings, series);

    /// <summary>One output of one probe at any time of the run, in s. NaN while no material is there.</summary>
    public double Read(double time, int probe, int output) =>
        curves.At(Steps.Values[(probe * PointOutputs.Count + output)..], Steps.Width, time);

    /// <summary>Likewise all outputs of all probes, one probe after the other.</summary>
    public void Read(double time, Span<double> outputs) => curves.At(Steps.Values, Steps.Width, time, outputs);

    /// <inheritdoc cref="DenseOutput.FollowsJump"/>
    public bool FollowsJump(double time) => curves.FollowsJump(time);

    /// <summary>The highest or lowest value of one output of one probe.</summary>
    public Peak PeakOf(int probe, int output, bool lowest)
    {
        var (value, time, error) = PeakCurves.Peak(Steps.Values[(probe * PointOutputs.Count + output)..], Steps.Width, lowest);
        return new(value, time) { InterpolationError = error };
    }

    private double[] ReadReportedTimes()
    {
        double[] values = new double[Times.Count * Steps.ProbeWidth];
        for (int time = 0; time < Times.Count; time++)
            Read(Times[time], values.AsSpan(time * Steps.ProbeWidth, Steps.ProbeWidth));
        return values;
    }

    private string? WarningOfGap(int quantity)
    {
        QuantityOfInterest wanted = Case.Quantities[quantity];
        for (int step = 0; wanted.Over is not null && !double.IsNaN(Peaks[quantity].Value) && step < Steps.Times.Length; step++)
        {
            if (double.IsNaN(Steps.Extreme(step, quantity).Value) && Steps.MeasureOf(step, quantity) > 0
                && wanted.PeriodAt(Steps.Instance.Parameters) is var (from, until)
                && Steps.Times[step] >= from && Steps.Times[step] <= until)
            {
                return $"At t = {Wording.Of(Steps.Times[step], "s")} the formula of '{wanted.Name}' is no number in a part "
                    + $"of its group, so it has no {wanted.Over.Name}. Its peak leaves out all such times.";
            }
        }
        return null;
    }

    /// <summary>A period that begins at a jump, or in the step after it, takes in what was there before.</summary>
    private string? WarningOfJump(int quantity)
    {
        var (wanted, time) = (Case.Quantities[quantity], Peaks[quantity].Time);
        if (wanted.From is null)
            return null;
        var (from, until) = wanted.PeriodAt(Steps.Instance.Parameters);

        // A period of no length asks for the value at its time, which may well be the last before a jump.
        double justAfter = Math.Min(until, from * (1 + 100 * Breakpoint.Rounding));
        return !(from > 0 && time <= justAfter && FollowsJump(justAfter)) ? null
            : $"The quantity '{wanted.Name}' peaks where its period begins, at t = {Wording.Of(time, "s")}. A load or a stage "
                + "jumps at or just before that time, so the value is wholly or partly that before the jump. To leave that out, "
                + $"begin at the end of the step, {Wording.Of(Steps.Times[curves.Locate(justAfter).Step], "s")}.";
    }

    private Peak FindPeak(int quantity)
    {
        bool lowest = Case.Quantities[quantity].Lowest;
        var (from, until) = Case.Quantities[quantity].PeriodAt(Steps.Instance.Parameters);
        var (value, time, error) = PeakCurves.Peak(Steps.Values[Steps.ColumnOf(quantity)..], Steps.Width, lowest, from, until);
        if (Steps.EarlierPeaks is [_, ..] && Steps.EarlierPeaks[quantity] is { Value: not double.NaN } earlier
            && !(lowest ? value < earlier.Value : value > earlier.Value))
        {
            return earlier;
        }
        if (double.IsNaN(value))
            return new(value, time);
        int step = TimeGrid.StepTo(Steps.Times, time);
        bool isNearerStart = step > 0 && time - Steps.Times[step - 1] < Steps.Times[step] - time;
        step -= isNearerStart && !double.IsNaN(Steps.Extreme(step - 1, quantity).Value) ? 1 : 0;
        return new(value, time) { Position = Steps.Extreme(step, quantity).Position, InterpolationError = error };
    }
}

using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>Values at ascending times, held constant beyond the ends, times a scale. Both may depend on the parameters.</summary>
internal sealed class TabulatedLoad(string text, Formula[] times, Formula[] values, Formula scale, bool stepwise, Origin origin)
    : Formula(
        text, values.Concat(times).Aggregate(Dependence.Time | scale.Dependence, (all, each) => all | each.Dependence), origin)
{
    /// <summary>Those of the rows.</summary>
    public IReadOnlyList<Formula> Times => times;

    public bool TimesMove { get; } = Array.Exists(times, time => time is not ConstantFormula);

    /// <summary>If set, runs follow this in place of the rows.</summary>
    public LoadSmoothing? Smoothing { get; private set; }

    public override TabulatedLoad Table => this;

    public override bool HasMovingBreakpoints => TimesMove || scale.HasMovingBreakpoints;

    public override IReadOnlyList<int> ParametersUsed =>
        [.. values.Concat(times).Append(scale).SelectMany(value => value.ParametersUsed).Distinct()];

    public override string Canonical =>
        $"{(stepwise ? "step" : "linear")} table of {times.Length} rows "
        + $"({Digest.Of(times.Concat(values).Select(each => each.Canonical))}), scale {scale.Canonical}";

    private int[] AbruptRows => field ??= [.. Enumerable.Range(0, times.Length).Where(row => !IsSmoothAt(row))];

    public override IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) =>
        (Smoothing?.Smoothed.Breakpoints ?? AbruptRows.Select(row =>
            new Breakpoint(times[row].Evaluate(parameters), stepwise ? BreakpointKind.Jump : BreakpointKind.Kink)
            { Source = row }))
        .Concat(scale.Breakpoints(parameters, end, place).Select(each => each with { Source = times.Length + 2 + each.Source }));

    /// <summary>Takes on a <see cref="Smoothing"/> of a long table of numbers, if that at least halves its breakpoints.</summary>
    public void Smooth(double end, double tolerance, bool isRate)
    {
        if (TimesMove || !Array.TrueForAll(values, value => value is ConstantFormula))
            return;
        int breakpoints = AbruptRows.Count(row => times[row].Evaluate([]) is > 0 and var time && time < end);
        if (breakpoints < LoadSmoothing.LeastRows)
            return;
        double[] knots = TimeGrid.Merge([0, end], times.Select(time => time.Evaluate([])));
        var log = new Polyline(
            knots, [.. knots.Zip(knots.Skip(1), (from, to) => (Interpolate([], stepwise ? to : from), Interpolate([], to)))]);
        var smoothing = new LoadSmoothing(log, tolerance, isRate);
        Smoothing = 2 * smoothing.Smoothed.Pieces.Length <= breakpoints ? smoothing : null;
    }

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        (time > 0 && Smoothing is { } smoothing ? smoothing.Smoothed.At(time) : Interpolate(parameters, time))
        * scale.Evaluate(parameters, position, time);

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) =>
        Interpolate(parameters, 0) * scale.Gradient(parameters, position);

    /// <summary>Rows that only continue a line or a level, as in a table of measurements, need no step to end at them.</summary>
    private bool IsSmoothAt(int row)
    {
        int previous = Math.Max(row - 1, 0), next = Math.Min(row + 1, times.Length - 1);
        if ((values[previous], values[row], values[next])
            is not (ConstantFormula before, ConstantFormula at, ConstantFormula after))
            return false;
        if (stepwise || TimesMove)
            return before.Value == at.Value && (stepwise || at.Value == after.Value);
        double Length(int from) => times[from + 1].Evaluate([]) - times[from].Evaluate([]);
        double left = previous == row ? 0 : (at.Value - before.Value) / Length(previous);
        double right = next == row ? 0 : (after.Value - at.Value) / Length(row);
        return Math.Abs(left - right) <= 1e-9 * Math.Abs(left);
    }

    // A step that ends on a jump, but for rounding, must not feel it, so a jump takes effect just after its time.
    private double Interpolate(ReadOnlySpan<double> parameters, double time)
    {
        double sought = stepwise ? time - Breakpoint.Rounding * Math.Abs(time) : time;
        int after = 0;
        for (int high = times.Length; after < high;)
        {
            int middle = (after + high) / 2;
            (after, high) = times[middle].Evaluate(parameters) < sought ? (middle + 1, high) : (after, middle);
        }
        double before = values[Math.Max(after - 1, 0)].Evaluate(parameters);
        if (stepwise || after == 0 || after == times.Length)
            return before;
        double start = times[after - 1].Evaluate(parameters);
        double share = (time - start) / (times[after].Evaluate(parameters) - start);
        double following = values[after].Evaluate(parameters);
        return share == 1 ? following : before + share * (following - before);
    }
}

using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>Values at ascending times, held constant beyond the ends, times a scale.</summary>
internal sealed class TabulatedLoad(string text, double[] times, Formula[] values, Formula scale, bool stepwise, Origin origin)
    : Formula(text, values.Aggregate(Dependence.Time | scale.Dependence, (all, value) => all | value.Dependence), origin)
{
    /// <summary>A step of the run that ends on a row's time but for rounding is taken to end on it.</summary>
    private const double Rounding = 1e-12;

    public override IReadOnlyList<int> ParametersUsed =>
        [.. values.Append(scale).SelectMany(value => value.ParametersUsed).Distinct()];

    public override string Canonical =>
        $"{(stepwise ? "step" : "linear")} table of {times.Length} rows "
        + $"({Digest.Of(times.Select(ConstantFormula.Spell).Concat(values.Select(value => value.Canonical)))}), "
        + $"scale {scale.Canonical}";

    public override IEnumerable<Breakpoint> Breakpoints =>
        Enumerable.Range(0, times.Length).Where(row => !IsSmoothAt(row)).Select(row => new Breakpoint(times[row], stepwise));

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        Interpolate(parameters, time) * scale.Evaluate(parameters, position, time);

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) =>
        Interpolate(parameters, 0) * scale.Gradient(parameters, position);

    /// <summary>Rows that only continue a line or a level, as in a table of measurements, need no step to end at them.</summary>
    private bool IsSmoothAt(int row)
    {
        int previous = Math.Max(row - 1, 0), next = Math.Min(row + 1, times.Length - 1);
        if ((values[previous], values[row], values[next])
            is not (ConstantFormula before, ConstantFormula at, ConstantFormula after))
            return false;
        if (stepwise)
            return before.Value == at.Value;
        double left = previous == row ? 0 : (at.Value - before.Value) / (times[row] - times[previous]);
        double right = next == row ? 0 : (after.Value - at.Value) / (times[next] - times[row]);
        return Math.Abs(left - right) <= 1e-9 * Math.Abs(left);
    }

    // A step that ends on a jump must not feel it, so a jump takes effect just after its time.
    private double Interpolate(ReadOnlySpan<double> parameters, double time)
    {
        int found = Array.BinarySearch(times, stepwise ? time - Rounding * Math.Abs(time) : time);
        int after = found < 0 ? ~found : found;
        double before = values[Math.Max(after - 1, 0)].Evaluate(parameters);
        if (stepwise || after == 0 || after == times.Length)
            return before;
        double share = (time - times[after - 1]) / (times[after] - times[after - 1]);
        double following = values[after].Evaluate(parameters);
        return share == 1 ? following : before + share * (following - before);
    }
}

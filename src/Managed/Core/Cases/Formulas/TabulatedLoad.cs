using RomPetsc.Input;
using RomPetsc.Numerics;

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

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        Interpolate(parameters, time) * scale.Evaluate(parameters, position, time);

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) =>
        Interpolate(parameters, 0) * scale.Gradient(parameters, position);

    // Implicit Euler applies a load's value at the end of a step to the whole step, so a jump takes effect just after its time.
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

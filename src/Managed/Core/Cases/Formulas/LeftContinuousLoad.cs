using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>
/// A formula whose jumps take effect just after their times, as a table's do: a step that ends on one must not feel it.
/// </summary>
internal sealed class LeftContinuousLoad(Formula load) : Formula(load.Text, load.Dependence, load.Origin)
{
    public override string Canonical => load.Canonical;

    public override IReadOnlyList<int> ParametersUsed => load.ParametersUsed;

    public override bool HasMovingBreakpoints => load.HasMovingBreakpoints;

    public override IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) =>
        load.Breakpoints(parameters, end, place);

    // The step may end on another breakpoint that differs from the jump by rounding.
    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        load.Evaluate(parameters, position, time * (1 - 2 * Breakpoint.Rounding));

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) => load.Gradient(parameters, position);
}

using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A load that is zero outside a period.</summary>
internal sealed class WindowedLoad(Formula load, Period period)
    : Formula(load.Text, load.Dependence | Dependence.Time | (period.Moves ? Dependence.Parameters : 0), load.Origin)
{
    /// <summary>The load itself where the period makes no difference to it.</summary>
    public static Formula Of(Formula load, Period period) =>
        period == Period.Always || load is ConstantFormula { Value: 0 } || load == Unreadable
            ? load
            : new WindowedLoad(load, period);

    public override string Canonical => load.Canonical;

    public override IReadOnlyList<int> ParametersUsed => load.ParametersUsed;

    public override bool HasMovingBreakpoints => load.HasMovingBreakpoints;

    public override TabulatedLoad? Table => load.Table;

    public override IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) =>
        load.Breakpoints(parameters, end, place).Where(each => period.At(parameters).Contains(each.Time));

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        period.At(parameters).Contains(time) ? load.Evaluate(parameters, position, time) : 0;

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position) =>
        period.Contains(0) ? load.Gradient(parameters, position) : default;
}

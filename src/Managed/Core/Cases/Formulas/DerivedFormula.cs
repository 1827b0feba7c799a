using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A value that the program works out from some of a case's formulas, as a pressure from a humidity.</summary>
/// <param name="name">Says what it is.</param>
/// <param name="operands">All that the function reads. Errors are put down to the first.</param>
/// <param name="function">Gives the value.</param>
internal sealed class DerivedFormula(string name, Formula[] operands, DerivedFormula.Function function) : Formula(
    $"{name}({string.Join(", ", operands.Select(operand => operand.Text))})",
    operands.Aggregate(Dependence.None, (all, operand) => all | operand.Dependence) & ~Dependence.Variables, operands[0].Origin)
{
    // Of a central difference, in m.
    private const double Step = 1e-5;

    internal delegate double Function(ReadOnlySpan<double> parameters, Point3 position, double time);

    public override IReadOnlyList<int> ParametersUsed { get; } = [.. operands.SelectMany(each => each.ParametersUsed).Distinct()];

    public override bool HasMovingBreakpoints => operands.Any(operand => operand.HasMovingBreakpoints);

    public override IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) =>
        operands.SelectMany(operand => operand.Breakpoints(parameters, end, place));

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        function(parameters, position, time);

    /// <summary>Only checks read it, so a difference will do.</summary>
    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position)
    {
        Point3 gradient = default;
        for (int axis = 0; axis < 3 && Dependence.HasFlag(Dependence.Position); axis++)
        {
            Point3 step = Step * Point3.Axis(axis);
            double rise = function(parameters, position + step, 0) - function(parameters, position - step, 0);
            gradient += rise / (2 * Step) * Point3.Axis(axis);
        }
        return gradient;
    }
}

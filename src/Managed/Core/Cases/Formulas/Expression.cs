using RomPetsc.Input;
using RomPetsc.Numerics;

namespace RomPetsc.Cases.Formulas;

/// <summary>A formula as a program for a stack machine, so that no length of formula makes evaluation recurse.</summary>
internal sealed class Expression(string text, string canonical, Instruction[] program, Origin origin)
    : Formula(text, DependenceOf(program), origin)
{
    private readonly int stackSize = Operations.StackSize(program);

    public override string Canonical => canonical;

    public override IReadOnlyList<int> ParametersUsed { get; } = ParametersOf(program);

    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0)
    {
        Span<double> stack = stackalloc double[stackSize];
        int top = -1;
        foreach (Instruction step in program)
        {
            switch (Operations.Operands(step.Operation))
            {
                case 0:
                    stack[++top] = Load(step, parameters, position, time);
                    break;
                case 1:
                    stack[top] = Operations.Apply(step.Operation, stack[top]);
                    break;
                default:
                    top--;
                    stack[top] = Operations.Apply(step.Operation, stack[top], stack[top + 1]);
                    break;
            }
        }
        return stack[0];
    }

    public override Point3 Gradient(ReadOnlySpan<double> parameters, Point3 position)
    {
        if ((Dependence & Dependence.Position) == 0)
            return default;
        Span<(double Value, Point3 Gradient)> stack = stackalloc (double, Point3)[stackSize];
        int top = -1;
        foreach (Instruction step in program)
        {
            int operands = Operations.Operands(step.Operation);
            top += 1 - operands;
            var (a, gradientA) = stack[top];
            if (operands == 0)
            {
                Point3 gradient = step.Operation == Operation.Coordinate ? Point3.Axis(step.Index) : default;
                stack[top] = (Load(step, parameters, position, 0), gradient);
            }
            else if (operands == 1)
            {
                double f = Operations.Apply(step.Operation, a);
                stack[top] = (f, Chain(Operations.Slope(step.Operation, a, f), gradientA));
            }
            else
            {
                var (b, gradientB) = stack[top + 1];
                double f = Operations.Apply(step.Operation, a, b);
                var slopes = Operations.Slopes(step.Operation, a, b, f);
                stack[top] = (f, Chain(slopes.A, gradientA) + Chain(slopes.B, gradientB));
            }
        }
        return stack[0].Gradient;
    }

    /// <summary>The chain rule, in which a zero wins over an infinite or undefined factor: x^2 has a slope at x = −1.</summary>
    private static Point3 Chain(double slope, Point3 inner) => slope == 0
        ? default
        : new(inner.X == 0 ? 0 : slope * inner.X, inner.Y == 0 ? 0 : slope * inner.Y, inner.Z == 0 ? 0 : slope * inner.Z);

    private static double Load(Instruction step, ReadOnlySpan<double> parameters, Point3 at, double time) => step.Operation switch
    {
        Operation.Number => step.Number,
        Operation.Parameter => parameters[step.Index],
        Operation.Coordinate => at[step.Index],
        _ => time,
    };

    private static Dependence DependenceOf(Instruction[] program)
    {
        var dependence = Dependence.None;
        foreach (Instruction step in program)
        {
            dependence |= step.Operation switch
            {
                Operation.Parameter => Dependence.Parameters,
                Operation.Coordinate => Dependence.Position,
                Operation.Time => Dependence.Time,
                _ => Dependence.None,
            };
        }
        return dependence;
    }

    private static List<int> ParametersOf(Instruction[] program)
    {
        List<int> used = [];
        foreach (Instruction step in program)
        {
            if (step.Operation == Operation.Parameter && !used.Contains(step.Index))
                used.Add(step.Index);
        }
        return used;
    }
}

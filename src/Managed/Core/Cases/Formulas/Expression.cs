using RomPetsc.Input;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Formulas;

/// <summary>A formula as a program for a stack machine, so that no length of formula makes evaluation recurse.</summary>
internal sealed class Expression(string text, string canonical, Instruction[] program, Origin origin)
    : Formula(text, DependenceOf(program), origin)
{
    private readonly int stackSize = Operations.StackSize(program);

    public override string Canonical => canonical;

    public override IReadOnlyList<int> ParametersUsed { get; } = ParametersOf(program);

    /// <summary>The indices of the variables that it names.</summary>
    public IEnumerable<int> VariablesUsed =>
        program.Where(step => step.Operation == Operation.Variable).Select(step => step.Index).Distinct();

    public override bool HasMovingBreakpoints =>
        Switches.Exists(each => each.Argument.Dependence.HasFlag(Dependence.Parameters));

    /// <summary>Whether it can jump in time.</summary>
    public bool Jumps => Switches.Exists(each => each.Kind == BreakpointKind.Jump);

    private Instruction[] Program => program;

    private List<Switch> Switches => field ??= Switch.In(program, argument => new(Text, canonical, argument, Origin));

    public override IEnumerable<Breakpoint> Breakpoints(double[] parameters, double end, Point3? place = null) =>
        from each in Switches.Index()
        where place is not null || !each.Item.Argument.Dependence.HasFlag(Dependence.Position)
        from time in each.Item.Times(parameters, place ?? default, end)
            // No step can end where the formula has no value, as at the middle of sin(t − a)/(t − a). A jump is read just before
            // it.
        where each.Item.Kind == BreakpointKind.Jump || double.IsFinite(Evaluate(parameters, place ?? default, time))
        select new Breakpoint(time, each.Item.Kind) { Source = each.Index, IsInFormula = true };

    /// <summary>Bounds on its values over some times. It must read no variables.</summary>
    public Enclosure Enclose(ReadOnlySpan<double> parameters, Point3 position, Enclosure times)
    {
        Span<Enclosure> stack = stackalloc Enclosure[stackSize];
        int top = -1;
        foreach (Instruction step in program)
        {
            int operands = Operations.Operands(step.Operation);
            top += 1 - operands;
            stack[top] = operands switch
            {
                0 => new(Load(step, parameters, position, times.Low), Load(step, parameters, position, times.High)),
                1 => Enclosure.Apply(step.Operation, stack[top]),
                _ => Enclosure.Apply(step.Operation, stack[top], stack[top + 1]),
            };
        }
        return stack[0];
    }

    /// <summary>Any variables are NaN.</summary>
    public override double Evaluate(ReadOnlySpan<double> parameters, Point3 position = default, double time = 0) =>
        Evaluate(parameters, position, time, []);

    public double Evaluate(ReadOnlySpan<double> parameters, Point3 position, double time, ReadOnlySpan<double> variables)
    {
        Span<double> stack = stackalloc double[stackSize];
        int top = -1;
        foreach (Instruction step in program)
        {
            switch (Operations.Operands(step.Operation))
            {
                case 0 when step.Operation == Operation.Variable:
                    stack[++top] = variables.IsEmpty ? double.NaN : variables[step.Index];
                    break;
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

    /// <summary>
    /// Takes out each largest part that reads no variable and is not a plain number. In the program that is left, those parts
    /// are variables too, numbered on from the given index.
    /// </summary>
    public (Instruction[] Program, Formula[] Constants) SplitOffConstants(int firstIndex)
    {
        // Of the part that ends with each step: where it starts, whether it reads a variable, and whether its parent does.
        var parts = new (int Start, bool Reads, bool IsReadBy)[program.Length];
        for (int end = 0; end < program.Length; end++)
        {
            int operands = Operations.Operands(program[end].Operation), last = end - 1;
            if (operands == 0)
            {
                parts[end] = (end, program[end].Operation == Operation.Variable, false);
                continue;
            }
            int first = operands == 1 ? last : parts[last].Start - 1;
            parts[end] = (parts[first].Start, parts[first].Reads || parts[last].Reads, false);
            parts[first].IsReadBy = parts[last].IsReadBy = parts[end].Reads;
        }
        List<Instruction> left = [];
        List<Formula> constants = [];
        foreach (var (end, (start, reads, isReadBy)) in parts.Index())
        {
            if (reads || (isReadBy && program[end].Operation == Operation.Number))
                left.Add(program[end]);
            else if (isReadBy)
            {
                left.Add(new(Operation.Variable, firstIndex + constants.Count));
                constants.Add(new Expression(Text, canonical, program[start..(end + 1)], Origin));
            }
        }
        return ([.. left], [.. constants]);
    }

    /// <summary>Puts numbers or expressions in place of its variables from one index on.</summary>
    public Expression With(int firstIndex, IReadOnlyList<Formula> values, Origin given) => new(
        Text, canonical,
        [
            .. program.SelectMany(step => step.Operation != Operation.Variable || step.Index < firstIndex ? [step]
                : values[step.Index - firstIndex] is Expression inner ? inner.Program
                : [new Instruction(Operation.Number, Number: values[step.Index - firstIndex].Evaluate([]))]),
        ],
        given);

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
                Operation.Variable => Dependence.Variables,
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

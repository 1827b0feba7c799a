using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>A formula of numbers and variables, run on a whole register of points at once, or on dual numbers.</summary>
[SkipLocalsInit]
internal sealed class PackProgram(Instruction[] program)
{
    // Whole powers up to this are taken by multiplying.
    private const int MostFactors = 16;

    private readonly int stackSize = Operations.StackSize(program);

    /// <summary>The indices of the variables that it reads.</summary>
    public IEnumerable<int> Variables => program.Where(step => step.Operation == Operation.Variable).Select(step => step.Index);

    /// <summary>The constants are numbered on from the variables.</summary>
    [MethodImpl(Lanes.Kernel)]
    public T Evaluate<T>(ReadOnlySpan<T> variables, ReadOnlySpan<T> constants)
        where T : unmanaged, IReal<T>
    {
        Span<T> stack = stackalloc T[stackSize];
        int top = -1;
        for (int index = 0; index < program.Length; index++)
        {
            Instruction step = program[index];
            if (step is { Operation: Operation.Number, Number: >= 1 and <= MostFactors } && double.IsInteger(step.Number)
                && program[index + 1].Operation == Operation.Power)
            {
                stack[top] = WholePower(stack[top], (int)step.Number);
                index++;
                continue;
            }
            int operands = Operations.Operands(step.Operation);
            top += 1 - operands;
            stack[top] = step.Operation switch
            {
                Operation.Add => stack[top] + stack[top + 1],
                Operation.Subtract => stack[top] - stack[top + 1],
                Operation.Multiply => stack[top] * stack[top + 1],
                Operation.Divide => stack[top] / stack[top + 1],
                Operation.Number => T.Of(step.Number),
                Operation.Variable when step.Index < variables.Length => variables[step.Index],
                Operation.Variable => constants[step.Index - variables.Length],
                _ => operands == 2 ? Apply(step.Operation, stack[top], stack[top + 1]) : Apply(step.Operation, stack[top]),
            };
        }
        return stack[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T WholePower<T>(T x, int exponent)
        where T : unmanaged, IReal<T>
    {
        T power = x;
        for (int factors = 1; factors < exponent; factors++)
            power *= x;
        return power;
    }

    [MethodImpl(Lanes.Kernel)]
    private static T Apply<T>(Operation operation, T a)
        where T : unmanaged, IReal<T> =>
        operation switch
        {
            Operation.Negate => -1 * a,
            Operation.Exp when T.AllWithin(a, 700) => T.Exp(a),
            Operation.Log when IsOrdinary(a) => T.Log(a),
            Operation.Sqrt when IsOrdinary(a) => T.Sqrt(a),
            Operation.Abs => T.SelectGreater(a, default, a, -1 * a),
            Operation.Step => T.SelectGreater(a, default, T.Of(1), T.SelectGreater(T.Of(1), a, default, a)),
            _ => T.ByLane(operation, a, a),
        };

    /// <summary>Min and max pass NaN on.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static T Apply<T>(Operation operation, T a, T b)
        where T : unmanaged, IReal<T> =>
        operation switch
        {
            Operation.Min => T.SelectGreater(a, b, b, T.SelectGreater(b, a, a, 0.5 * (a + b))),
            Operation.Max => T.SelectGreater(a, b, a, T.SelectGreater(b, a, b, 0.5 * (a + b))),
            Operation.Power when IsOrdinary(a) => Apply(Operation.Exp, b * T.Log(a)),
            _ => T.ByLane(operation, a, b),
        };

    /// <summary>Whether every lane is positive, and far from underflow and overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary<T>(T x)
        where T : unmanaged, IReal<T> =>
        Real.AllPositive(-1e-300 + x) && T.AllWithin(x, 1e300);
}

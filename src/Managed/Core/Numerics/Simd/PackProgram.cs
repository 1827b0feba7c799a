using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>A formula of numbers and variables, run on a whole register of points at once, or on dual numbers.</summary>
[SkipLocalsInit]
internal sealed class PackProgram(Instruction[] program)
{
    private readonly int stackSize = Operations.StackSize(program);

    /// <summary>The indices of the variables that it reads.</summary>
    public IEnumerable<int> Variables => program.Where(step => step.Operation == Operation.Variable).Select(step => step.Index);

    [MethodImpl(Lanes.Kernel)]
    public T Evaluate<T>(ReadOnlySpan<T> variables)
        where T : unmanaged, IReal<T>
    {
        Span<T> stack = stackalloc T[stackSize];
        int top = -1;
        foreach (Instruction step in program)
        {
            int operands = Operations.Operands(step.Operation);
            top += 1 - operands;
            stack[top] = operands == 2 ? Apply(step.Operation, stack[top], stack[top + 1])
                : operands == 1 ? Apply(step.Operation, stack[top])
                : step.Operation == Operation.Variable ? variables[step.Index]
                : T.Of(step.Number);
        }
        return stack[0];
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
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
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

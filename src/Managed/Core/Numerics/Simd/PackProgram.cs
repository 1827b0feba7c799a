using System.Runtime.CompilerServices;

namespace RomPetsc.Numerics.Simd;

/// <summary>A formula of numbers and variables, run on a whole register of points at once, or on dual numbers.</summary>
[SkipLocalsInit]
internal sealed class PackProgram(Instruction[] program)
{
    // Whole powers up to this are taken by multiplying.
    private const int MostFactors = 16;

    private readonly int stackSize = Operations.StackSize(program);
    private readonly Step[] steps = Decode(program);

    /// <summary>The indices of the variables that it reads.</summary>
    public IEnumerable<int> Variables => program.Where(step => step.Operation == Operation.Variable).Select(step => step.Index);

    /// <summary>The constants are numbered on from the variables.</summary>
    [MethodImpl(Lanes.Kernel)]
    public unsafe T Evaluate<T>(ReadOnlySpan<T> variables, ReadOnlySpan<T> constants)
        where T : unmanaged, IReal<T>
    {
        // A register that straddles two cache lines is slow to store and to read back.
        byte* unaligned = stackalloc byte[stackSize * sizeof(T) + Lanes.TileBytes];
        var stack = (T*)(((nint)unaligned + Lanes.TileBytes - 1) & -Lanes.TileBytes);
        foreach (ref readonly Step step in steps.AsSpan())
        {
            T* top = stack + step.Place;
            switch (step.Operation)
            {
                case Operation.Add: *top += top[1]; break;
                case Operation.Subtract: *top -= top[1]; break;
                case Operation.Multiply: *top *= top[1]; break;
                case Operation.Divide: *top /= top[1]; break;
                case Operation.Negate: *top = -1 * *top; break;
                case Operation.Number: *top = T.Of(step.Number); break;
                case Operation.Variable when step.Index < variables.Length: *top = variables[step.Index]; break;
                case Operation.Variable: *top = constants[step.Index - variables.Length]; break;
                case Operation.Power when step.Index > 0: *top = WholePower(*top, step.Index); break;
                default: Apply(step.Operation, ref *top, in top[step.Operands - 1]); break;
            }
        }
        return *stack;
    }

    private static Step[] Decode(Instruction[] program)
    {
        List<Step> decoded = [];
        for (int index = 0, top = -1; index < program.Length; index++)
        {
            Instruction next = program[index];
            int operands = Operations.Operands(next.Operation);
            if (next is { Operation: Operation.Number, Number: >= 1 and <= MostFactors } && double.IsInteger(next.Number)
                && index + 1 < program.Length && program[index + 1].Operation == Operation.Power)
            {
                decoded.Add(new(program[++index].Operation, top, Operands: 1, (int)next.Number, Number: 0));
                continue;
            }
            top += 1 - operands;
            decoded.Add(new(next.Operation, top, operands, next.Operation == Operation.Variable ? next.Index : 0, next.Number));
        }
        return [.. decoded];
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

    /// <summary>Puts the result in the place of the first operand. Min and max pass NaN on.</summary>
    [MethodImpl(Lanes.Kernel)]
    private static void Apply<T>(Operation operation, ref T a, in T b)
        where T : unmanaged, IReal<T>
    {
        if (operation == Operation.Power && IsOrdinary(a))
            (operation, a) = (Operation.Exp, b * T.Log(a));
        a = operation switch
        {
            Operation.Exp when T.AllWithin(a, 700) => T.Exp(a),
            Operation.Log when IsOrdinary(a) => T.Log(a),
            Operation.Sqrt when IsOrdinary(a) => T.Sqrt(a),
            Operation.Abs => T.SelectGreater(a, default, a, -1 * a),
            Operation.Step => T.SelectGreater(a, default, T.Of(1), T.SelectGreater(T.Of(1), a, default, a)),
            Operation.Min => T.SelectGreater(a, b, b, T.SelectGreater(b, a, a, 0.5 * (a + b))),
            Operation.Max => T.SelectGreater(a, b, a, T.SelectGreater(b, a, b, 0.5 * (a + b))),
            _ => T.ByLane(operation, a, b),
        };
    }

    /// <summary>Whether every lane is positive, and far from underflow and overflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsOrdinary<T>(T x)
        where T : unmanaged, IReal<T> =>
        Real.AllPositive(-1e-300 + x) && T.AllWithin(x, 1e300);

    /// <summary>An instruction that knows where on the stack its result goes.</summary>
    /// <param name="Operation">What it does.</param>
    /// <param name="Place">That of its result and of its first operand. A second one follows.</param>
    /// <param name="Operands">How many it takes from the stack.</param>
    /// <param name="Index">That of a variable, or the exponent of a whole power. Otherwise zero.</param>
    /// <param name="Number">The value of a number.</param>
    private readonly record struct Step(Operation Operation, int Place, int Operands, int Index, double Number);
}

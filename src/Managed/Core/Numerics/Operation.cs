using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace RomPetsc.Numerics;

/// <summary>Ordered by the number of operands: none, one from <see cref="Negate"/>, two from <see cref="Add"/>.</summary>
internal enum Operation
{
    Number, Parameter, Coordinate, Time, Variable,
    Negate, Exp, Log, Log10, Log2, Sqrt, Cbrt, Abs, Sign, Step, Floor, Ceil, Round,
    Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, Erf, Erfc,
    Add, Subtract, Multiply, Divide, Power, Atan2, Hypot, Mod, Min, Max,
}

/// <summary>One step of a formula in postfix order. The index is that of a parameter, an axis or a variable.</summary>
internal readonly record struct Instruction(Operation Operation, int Index = 0, double Number = 0);

/// <summary>The names, values and derivatives of the operations. Each passes NaN on, so that no error is hidden.</summary>
internal static class Operations
{
    public static IReadOnlyDictionary<string, Operation> Functions { get; } = new Dictionary<string, Operation>
    {
        ["exp"] = Operation.Exp,
        ["log"] = Operation.Log,
        ["ln"] = Operation.Log,
        ["log10"] = Operation.Log10,
        ["log2"] = Operation.Log2,
        ["sqrt"] = Operation.Sqrt,
        ["cbrt"] = Operation.Cbrt,
        ["abs"] = Operation.Abs,
        ["sign"] = Operation.Sign,
        ["step"] = Operation.Step,
        ["floor"] = Operation.Floor,
        ["ceil"] = Operation.Ceil,
        ["round"] = Operation.Round,
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["tan"] = Operation.Tan,
        ["asin"] = Operation.Asin,
        ["acos"] = Operation.Acos,
        ["atan"] = Operation.Atan,
        ["sinh"] = Operation.Sinh,
        ["cosh"] = Operation.Cosh,
        ["tanh"] = Operation.Tanh,
        ["asinh"] = Operation.Asinh,
        ["acosh"] = Operation.Acosh,
        ["atanh"] = Operation.Atanh,
        ["erf"] = Operation.Erf,
        ["erfc"] = Operation.Erfc,
        ["pow"] = Operation.Power,
        ["atan2"] = Operation.Atan2,
        ["hypot"] = Operation.Hypot,
        ["mod"] = Operation.Mod,
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
    };

    public static int Operands(Operation operation) => operation >= Operation.Add ? 2 : operation >= Operation.Negate ? 1 : 0;

    public static int StackSize(Instruction[] program)
    {
        int size = 0, most = 0;
        foreach (Instruction step in program)
            most = Math.Max(most, size += 1 - Operands(step.Operation));
        return most;
    }

    public static double Apply(Operation operation, double a) => operation switch
    {
        Operation.Negate => -a,
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Log10 => Math.Log10(a),
        Operation.Log2 => Math.Log2(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Cbrt => Math.Cbrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Operation.Step => a > 0 ? 1 : a <= 0 ? 0 : a,
        Operation.Floor => Math.Floor(a),
        Operation.Ceil => Math.Ceiling(a),
        Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Asinh => Math.Asinh(a),
        Operation.Acosh => Math.Acosh(a),
        Operation.Atanh => Math.Atanh(a),
        Operation.Erf or Operation.Erfc => ErrorFunction(a, complement: operation == Operation.Erfc),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    public static double Apply(Operation operation, double a, double b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : b == 2 ? a * a : Math.Pow(a, b),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Hypot => double.Hypot(a, b),
        Operation.Mod => a - b * Math.Floor(a / b),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>f′(a), given f = f(a). Zero at a jump.</summary>
    public static double Slope(Operation operation, double a, double f) => operation switch
    {
        Operation.Negate => -1,
        Operation.Exp => f,
        Operation.Log => 1 / a,
        Operation.Log10 => 1 / (a * Math.Log(10)),
        Operation.Log2 => 1 / (a * Math.Log(2)),
        Operation.Sqrt => 1 / (2 * f),
        Operation.Cbrt => 1 / (3 * f * f),
        Operation.Abs => Apply(Operation.Sign, a),
        Operation.Sign or Operation.Step or Operation.Floor or Operation.Ceil or Operation.Round => 0,
        Operation.Sin => Math.Cos(a),
        Operation.Cos => -Math.Sin(a),
        Operation.Tan => 1 + f * f,
        Operation.Asin => 1 / Math.Sqrt(1 - a * a),
        Operation.Acos => -1 / Math.Sqrt(1 - a * a),
        Operation.Atan => 1 / (1 + a * a),
        Operation.Sinh => Math.Cosh(a),
        Operation.Cosh => Math.Sinh(a),
        Operation.Tanh => 1 - f * f,
        Operation.Asinh => 1 / Math.Sqrt(a * a + 1),
        Operation.Acosh => 1 / Math.Sqrt(a * a - 1),
        Operation.Atanh => 1 / (1 - a * a),
        Operation.Erf => 2 / Math.Sqrt(Math.PI) * Math.Exp(-a * a),
        Operation.Erfc => -2 / Math.Sqrt(Math.PI) * Math.Exp(-a * a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>∂f/∂a and ∂f/∂b, given f = f(a, b).</summary>
    public static (double A, double B) Slopes(Operation operation, double a, double b, double f) => operation switch
    {
        Operation.Add => (1, 1),
        Operation.Subtract => (1, -1),
        Operation.Multiply => (b, a),
        Operation.Divide => (1 / b, -f / b),
        Operation.Power => (b == 0 ? 0 : b * Math.Pow(a, b - 1), f == 0 ? 0 : f * Math.Log(a)),
        Operation.Atan2 => (b / (a * a + b * b), -a / (a * a + b * b)),
        Operation.Hypot => f == 0 ? (0, 0) : (a / f, b / f),
        Operation.Mod => (1, -Math.Floor(a / b)),
        Operation.Min or Operation.Max => f == a ? (1, 0) : (0, 1),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    // Kept apart so that only formulas that use it pay for loading MathNet.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ErrorFunction(double a, bool complement) =>
        complement ? SpecialFunctions.Erfc(a) : SpecialFunctions.Erf(a);
}

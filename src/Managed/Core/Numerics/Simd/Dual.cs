using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

/// <summary>A value with its derivative in one direction.</summary>
internal readonly struct Dual<T>(T value, T slope) : IReal<Dual<T>>
    where T : unmanaged, IPack<T>
{
    public readonly T Value = value;
    public readonly T Slope = slope;

    public static bool IsSingle => T.IsSingle;

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator +(Dual<T> a, Dual<T> b) => new(a.Value + b.Value, a.Slope + b.Slope);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator -(Dual<T> a, Dual<T> b) => new(a.Value - b.Value, a.Slope - b.Slope);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator *(Dual<T> a, Dual<T> b) =>
        new(a.Value * b.Value, T.MultiplyAdd(a.Slope, b.Value, a.Value * b.Slope));

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator /(Dual<T> a, Dual<T> b)
    {
        T quotient = a.Value / b.Value;
        return new(quotient, (a.Slope - quotient * b.Slope) / b.Value);
    }

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator +(double a, Dual<T> b) => new(a + b.Value, b.Slope);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> operator *(double a, Dual<T> b) => new(a * b.Value, a * b.Slope);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> Of(double value) => new(T.Of(value), default);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> Exp(Dual<T> x)
    {
        T exp = T.Exp(x.Value);
        return new(exp, exp * x.Slope);
    }

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> ExpMinusOne(Dual<T> x)
    {
        T growth = T.ExpMinusOne(x.Value);
        return new(growth, T.MultiplyAdd(growth, x.Slope, x.Slope));
    }

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> Log(Dual<T> x) => new(T.Log(x.Value), x.Slope / x.Value);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> Sqrt(Dual<T> x)
    {
        T root = T.Sqrt(x.Value);
        return new(root, 0.5 * x.Slope / root);
    }

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> SelectGreater(Dual<T> a, Dual<T> b, Dual<T> whereGreater, Dual<T> elsewhere) => new(
        T.SelectGreater(a.Value, b.Value, whereGreater.Value, elsewhere.Value),
        T.SelectGreater(a.Value, b.Value, whereGreater.Slope, elsewhere.Slope));

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Dual<T> x, double limit) => T.AllWithin(x.Value, limit);

    [MethodImpl(AggressiveInlining)]
    public static Dual<T> Frozen(Dual<T> x) => new(x.Value, default);

    /// <summary>In the chain rule a zero wins over an infinite or undefined factor, as at the root of a constant zero.</summary>
    [MethodImpl(Lanes.Kernel)]
    public static unsafe Dual<T> ByLane(Operation operation, Dual<T> a, Dual<T> b)
    {
        T value = T.ByLane(operation, a.Value, b.Value), slope = default;
        double* f = (double*)&value, x = (double*)&a.Value, y = (double*)&b.Value;
        double* df = (double*)&slope, dx = (double*)&a.Slope, dy = (double*)&b.Slope;
        for (int lane = 0; lane < T.Width; lane++)
        {
            var (byA, byB) = Operations.Operands(operation) == 1
                ? (Operations.Slope(operation, x[lane], f[lane]), 0)
                : Operations.Slopes(operation, x[lane], y[lane], f[lane]);
            df[lane] = (byA == 0 || dx[lane] == 0 ? 0 : byA * dx[lane]) + (byB == 0 || dy[lane] == 0 ? 0 : byB * dy[lane]);
        }
        return new(value, slope);
    }
}

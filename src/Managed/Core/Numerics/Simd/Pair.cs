using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

/// <summary>
/// Two registers as one pack. A long chain of dependent operations, as in a law, then keeps the processor twice as busy.
/// </summary>
internal readonly unsafe struct Pair<T>(T low, T high) : IPack<Pair<T>>
    where T : unmanaged, IPack<T>
{
    private readonly T low = low, high = high;

    public static int Width => 2 * T.Width;

    public static bool IsSingle => T.IsSingle;

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator +(Pair<T> a, Pair<T> b) => new(a.low + b.low, a.high + b.high);
    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator -(Pair<T> a, Pair<T> b) => new(a.low - b.low, a.high - b.high);
    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator *(Pair<T> a, Pair<T> b) => new(a.low * b.low, a.high * b.high);
    [MethodImpl(AggressiveInlining)]
    public static Pair<T> operator /(Pair<T> a, Pair<T> b) => new(a.low / b.low, a.high / b.high);
    [MethodImpl(AggressiveInlining)] public static Pair<T> operator +(double a, Pair<T> b) => new(a + b.low, a + b.high);
    [MethodImpl(AggressiveInlining)] public static Pair<T> operator *(double a, Pair<T> b) => new(a * b.low, a * b.high);
    [MethodImpl(AggressiveInlining)] public static Pair<T> Of(double value) => new(T.Of(value), T.Of(value));
    [MethodImpl(AggressiveInlining)] public static Pair<T> Load(void* from) => new(T.Load(from), T.Load((T*)from + 1));
    [MethodImpl(AggressiveInlining)] public static Pair<T> Widen(float* from) => new(T.Widen(from), T.Widen(from + T.Width));
    [MethodImpl(AggressiveInlining)] public static Pair<T> Broadcast(void* from) => new(T.Broadcast(from), T.Broadcast(from));
    [MethodImpl(AggressiveInlining)] public static double Sum(Pair<T> x) => T.Sum(x.low + x.high);
    [MethodImpl(Lanes.Kernel)] public static Pair<T> Exp(Pair<T> x) => PackMath.Exp(x);
    [MethodImpl(Lanes.Kernel)] public static Pair<T> ExpMinusOne(Pair<T> x) => PackMath.ExpMinusOne(x);
    [MethodImpl(Lanes.Kernel)] public static Pair<T> Log(Pair<T> x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pair<T> Sqrt(Pair<T> x) => new(T.Sqrt(x.low), T.Sqrt(x.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> SelectGreater(Pair<T> a, Pair<T> b, Pair<T> whereGreater, Pair<T> elsewhere) => new(
        T.SelectGreater(a.low, b.low, whereGreater.low, elsewhere.low),
        T.SelectGreater(a.high, b.high, whereGreater.high, elsewhere.high));

    [MethodImpl(AggressiveInlining)]
    public static void Store(void* to, Pair<T> value)
    {
        T.Store(to, value.low);
        T.Store((T*)to + 1, value.high);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> MultiplyAdd(Pair<T> a, Pair<T> b, Pair<T> c) =>
        new(T.MultiplyAdd(a.low, b.low, c.low), T.MultiplyAdd(a.high, b.high, c.high));

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(void* to, Pair<T> a, Pair<T> b, Pair<T> c, Pair<T> d) =>
        T.AddSums(to, a.low + a.high, b.low + b.high, c.low + c.high, d.low + d.high);

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pair<T> x, double limit) => T.AllWithin(x.low, limit) && T.AllWithin(x.high, limit);

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> Clamp(Pair<T> x, double low, double high) => new(T.Clamp(x.low, low, high), T.Clamp(x.high, low, high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> ShiftIntoExponent(Pair<T> x) => new(T.ShiftIntoExponent(x.low), T.ShiftIntoExponent(x.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> ShiftOutOfExponent(Pair<T> x) => new(T.ShiftOutOfExponent(x.low), T.ShiftOutOfExponent(x.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> AddBits(Pair<T> a, Pair<T> b) => new(T.AddBits(a.low, b.low), T.AddBits(a.high, b.high));

    [MethodImpl(AggressiveInlining)]
    public static Pair<T> SubtractBits(Pair<T> a, Pair<T> b) => new(T.SubtractBits(a.low, b.low), T.SubtractBits(a.high, b.high));
}

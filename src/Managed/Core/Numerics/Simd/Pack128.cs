using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack128<TLane>(Vector128<TLane> lanes) : IPack<Pack128<TLane>>
    where TLane : unmanaged
{
    private readonly Vector128<TLane> lanes = lanes;

    public static int Width
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector128<TLane>.Count;
    }

    public static bool IsSingle
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(TLane) == typeof(float);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> operator +(Pack128<TLane> a, Pack128<TLane> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> operator -(Pack128<TLane> a, Pack128<TLane> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> operator *(Pack128<TLane> a, Pack128<TLane> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> operator /(Pack128<TLane> a, Pack128<TLane> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> operator +(double a, Pack128<TLane> b) => new(All(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> operator *(double a, Pack128<TLane> b) => new(All(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Of(double value) => new(All(value));
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Load(void* from) => new(Vector128.Load((TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Broadcast(void* from) => new(Vector128.Create(*(TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Exp(Pack128<TLane> x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> ExpMinusOne(Pack128<TLane> x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Log(Pack128<TLane> x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack128<TLane> Sqrt(Pack128<TLane> x) => new(Vector128.Sqrt(x.lanes));
    [MethodImpl(AggressiveInlining)] public static void Store(void* to, Pack128<TLane> value) => value.lanes.Store((TLane*)to);

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> Widen(float* from) => IsSingle ? Load(from) : new(
        Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(double*)from).AsSingle()).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Pack128<TLane> x) =>
        IsSingle ? Vector128.Sum(x.lanes.AsSingle()) : Vector128.Sum(x.lanes.AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> SelectGreater(
        Pack128<TLane> a, Pack128<TLane> b, Pack128<TLane> whereGreater, Pack128<TLane> elsewhere) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> MultiplyAdd(Pack128<TLane> a, Pack128<TLane> b, Pack128<TLane> c) => new(
        typeof(TLane) == typeof(float)
        ? Vector128.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, TLane>()
        : Vector128.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(void* to, Pack128<TLane> a, Pack128<TLane> b, Pack128<TLane> c, Pack128<TLane> d)
    {
        if (!IsSingle)
        {
            var sums = (double*)to;
            (sums[0], sums[1], sums[2], sums[3]) = (sums[0] + Sum(a), sums[1] + Sum(b), sums[2] + Sum(c), sums[3] + Sum(d));
            return;
        }
        Vector128<float> w = a.lanes.AsSingle(), x = b.lanes.AsSingle(), y = c.lanes.AsSingle(), z = d.lanes.AsSingle();
        Vector128<float> four;
        if (Sse.IsSupported)
        {
            Vector128<float> ab = Sse.UnpackLow(w, x) + Sse.UnpackHigh(w, x), cd = Sse.UnpackLow(y, z) + Sse.UnpackHigh(y, z);
            four = Sse.MoveLowToHigh(ab, cd) + Sse.MoveHighToLow(cd, ab);
        }
        else
            four = Vector128.Create(Vector128.Sum(w), Vector128.Sum(x), Vector128.Sum(y), Vector128.Sum(z));
        (Vector128.Load((float*)to) + four).Store((float*)to);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack128<TLane> x, double limit) => Vector128.LessThanAll(Vector128.Abs(x.lanes), All(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> Clamp(Pack128<TLane> x, double low, double high) =>
        new(Vector128.ClampNative(x.lanes, All(low), All(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> ShiftIntoExponent(Pack128<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() << 23).As<uint, TLane>() : (x.lanes.AsUInt64() << 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> ShiftOutOfExponent(Pack128<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() >> 23).As<uint, TLane>() : (x.lanes.AsUInt64() >> 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> AddBits(Pack128<TLane> a, Pack128<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() + b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() + b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack128<TLane> SubtractBits(Pack128<TLane> a, Pack128<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() - b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() - b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    private static Vector128<TLane> All(double value) => typeof(TLane) == typeof(float)
        ? Vector128.Create((float)value).As<float, TLane>()
        : Vector128.Create(value).As<double, TLane>();
}

/// <summary>Lets a law's own arithmetic work on a single number, in a pack whose lanes are equal.</summary>
internal static class Pack128
{
    [MethodImpl(AggressiveInlining)] public static Pack128<double> Of(double value) => Pack128<double>.Of(value);
    [MethodImpl(AggressiveInlining)] public static double Scalar(Pack128<double> equal) => Pack128<double>.Sum(equal) / 2;
}

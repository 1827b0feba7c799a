using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack512<TLane>(Vector512<TLane> lanes) : IPack<Pack512<TLane>>
    where TLane : unmanaged
{
    private readonly Vector512<TLane> lanes = lanes;

    public static int Width
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector512<TLane>.Count;
    }

    public static bool IsSingle
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(TLane) == typeof(float);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> operator +(Pack512<TLane> a, Pack512<TLane> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> operator -(Pack512<TLane> a, Pack512<TLane> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> operator *(Pack512<TLane> a, Pack512<TLane> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> operator /(Pack512<TLane> a, Pack512<TLane> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> operator +(double a, Pack512<TLane> b) => new(All(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> operator *(double a, Pack512<TLane> b) => new(All(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Of(double value) => new(All(value));
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Load(void* from) => new(Vector512.Load((TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Broadcast(void* from) => new(Vector512.Create(*(TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Exp(Pack512<TLane> x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> ExpMinusOne(Pack512<TLane> x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Log(Pack512<TLane> x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack512<TLane> Sqrt(Pack512<TLane> x) => new(Vector512.Sqrt(x.lanes));
    [MethodImpl(AggressiveInlining)] public static void Store(void* to, Pack512<TLane> value) => value.lanes.Store((TLane*)to);

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> Widen(float* from) => IsSingle ? Load(from) : new(
        (Avx512F.IsSupported
            ? Avx512F.ConvertToVector512Double(Vector256.Load(from))
            : Vector512.WidenLower(Vector256.Load(from).ToVector512Unsafe())).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Pack512<TLane> x) =>
        IsSingle ? Vector512.Sum(x.lanes.AsSingle()) : Vector512.Sum(x.lanes.AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> SelectGreater(
        Pack512<TLane> a, Pack512<TLane> b, Pack512<TLane> whereGreater, Pack512<TLane> elsewhere) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> MultiplyAdd(Pack512<TLane> a, Pack512<TLane> b, Pack512<TLane> c) => new(
        typeof(TLane) == typeof(float)
        ? Vector512.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, TLane>()
        : Vector512.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(void* to, Pack512<TLane> a, Pack512<TLane> b, Pack512<TLane> c, Pack512<TLane> d) =>
        Pack256<TLane>.AddSums(to, Halved(a), Halved(b), Halved(c), Halved(d));

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack512<TLane> x, double limit) => Vector512.LessThanAll(Vector512.Abs(x.lanes), All(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> Clamp(Pack512<TLane> x, double low, double high) =>
        new(Vector512.ClampNative(x.lanes, All(low), All(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> ShiftIntoExponent(Pack512<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() << 23).As<uint, TLane>() : (x.lanes.AsUInt64() << 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> ShiftOutOfExponent(Pack512<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() >> 23).As<uint, TLane>() : (x.lanes.AsUInt64() >> 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> AddBits(Pack512<TLane> a, Pack512<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() + b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() + b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack512<TLane> SubtractBits(Pack512<TLane> a, Pack512<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() - b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() - b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    private static Vector512<TLane> All(double value) => typeof(TLane) == typeof(float)
        ? Vector512.Create((float)value).As<float, TLane>()
        : Vector512.Create(value).As<double, TLane>();

    [MethodImpl(AggressiveInlining)]
    private static Pack256<TLane> Halved(Pack512<TLane> x) => new(x.lanes.GetLower() + x.lanes.GetUpper());
}

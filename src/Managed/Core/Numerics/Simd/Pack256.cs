using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack256<TLane>(Vector256<TLane> lanes) : IPack<Pack256<TLane>>
    where TLane : unmanaged
{
    private readonly Vector256<TLane> lanes = lanes;

    public static int Width
    {
        [MethodImpl(AggressiveInlining)]
        get => Vector256<TLane>.Count;
    }

    public static bool IsSingle
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(TLane) == typeof(float);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> operator +(Pack256<TLane> a, Pack256<TLane> b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> operator -(Pack256<TLane> a, Pack256<TLane> b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> operator *(Pack256<TLane> a, Pack256<TLane> b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> operator /(Pack256<TLane> a, Pack256<TLane> b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> operator +(double a, Pack256<TLane> b) => new(All(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> operator *(double a, Pack256<TLane> b) => new(All(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Of(double value) => new(All(value));
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Load(void* from) => new(Vector256.Load((TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Broadcast(void* from) => new(Vector256.Create(*(TLane*)from));
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Exp(Pack256<TLane> x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> ExpMinusOne(Pack256<TLane> x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Log(Pack256<TLane> x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack256<TLane> Sqrt(Pack256<TLane> x) => new(Vector256.Sqrt(x.lanes));
    [MethodImpl(AggressiveInlining)] public static void Store(void* to, Pack256<TLane> value) => value.lanes.Store((TLane*)to);

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> Widen(float* from) => IsSingle ? Load(from) : new(
        (Avx.IsSupported
            ? Avx.ConvertToVector256Double(Vector128.Load(from))
            : Vector256.WidenLower(Vector128.Load(from).ToVector256Unsafe())).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static double Sum(Pack256<TLane> x) =>
        IsSingle ? Vector256.Sum(x.lanes.AsSingle()) : Vector256.Sum(x.lanes.AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> SelectGreater(
        Pack256<TLane> a, Pack256<TLane> b, Pack256<TLane> whereGreater, Pack256<TLane> elsewhere) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> MultiplyAdd(Pack256<TLane> a, Pack256<TLane> b, Pack256<TLane> c) => new(
        typeof(TLane) == typeof(float)
        ? Vector256.MultiplyAddEstimate(a.lanes.AsSingle(), b.lanes.AsSingle(), c.lanes.AsSingle()).As<float, TLane>()
        : Vector256.MultiplyAddEstimate(a.lanes.AsDouble(), b.lanes.AsDouble(), c.lanes.AsDouble()).As<double, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(void* to, Pack256<TLane> a, Pack256<TLane> b, Pack256<TLane> c, Pack256<TLane> d)
    {
        if (IsSingle || !Avx.IsSupported)
        {
            Pack128<TLane>.AddSums(to, Halved(a), Halved(b), Halved(c), Halved(d));
            return;
        }
        Vector256<double> w = a.lanes.AsDouble(), x = b.lanes.AsDouble(), y = c.lanes.AsDouble(), z = d.lanes.AsDouble();
        Vector256<double> ab = Avx.UnpackLow(w, x) + Avx.UnpackHigh(w, x), cd = Avx.UnpackLow(y, z) + Avx.UnpackHigh(y, z);
        (Vector256.Load((double*)to) + (Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100))).Store((double*)to);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack256<TLane> x, double limit) => Vector256.LessThanAll(Vector256.Abs(x.lanes), All(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> Clamp(Pack256<TLane> x, double low, double high) =>
        new(Vector256.ClampNative(x.lanes, All(low), All(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> ShiftIntoExponent(Pack256<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() << 23).As<uint, TLane>() : (x.lanes.AsUInt64() << 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> ShiftOutOfExponent(Pack256<TLane> x) =>
        new(IsSingle ? (x.lanes.AsUInt32() >> 23).As<uint, TLane>() : (x.lanes.AsUInt64() >> 52).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> AddBits(Pack256<TLane> a, Pack256<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() + b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() + b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    public static Pack256<TLane> SubtractBits(Pack256<TLane> a, Pack256<TLane> b) => new(IsSingle
        ? (a.lanes.AsUInt32() - b.lanes.AsUInt32()).As<uint, TLane>()
        : (a.lanes.AsUInt64() - b.lanes.AsUInt64()).As<ulong, TLane>());

    [MethodImpl(AggressiveInlining)]
    private static Vector256<TLane> All(double value) => typeof(TLane) == typeof(float)
        ? Vector256.Create((float)value).As<float, TLane>()
        : Vector256.Create(value).As<double, TLane>();

    [MethodImpl(AggressiveInlining)]
    private static Pack128<TLane> Halved(Pack256<TLane> x) => new(x.lanes.GetLower() + x.lanes.GetUpper());
}

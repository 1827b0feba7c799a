using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack512(Vector512<double> lanes) : IPack<Pack512>
{
    private readonly Vector512<double> lanes = lanes;

    public static int Width => 8;

    [MethodImpl(AggressiveInlining)] public static Pack512 operator +(Pack512 a, Pack512 b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 operator -(Pack512 a, Pack512 b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 operator *(Pack512 a, Pack512 b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 operator /(Pack512 a, Pack512 b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 operator +(double a, Pack512 b) => new(Vector512.Create(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 operator *(double a, Pack512 b) => new(Vector512.Create(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 Of(double value) => new(Vector512.Create(value));
    [MethodImpl(AggressiveInlining)] public static Pack512 Load(double* from) => new(Vector512.Load(from));
    [MethodImpl(AggressiveInlining)] public static void Store(double* to, Pack512 value) => value.lanes.Store(to);
    [MethodImpl(AggressiveInlining)] public static double Sum(Pack512 x) => Vector512.Sum(x.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack512 Exp(Pack512 x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack512 ExpMinusOne(Pack512 x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack512 Log(Pack512 x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack512 Sqrt(Pack512 x) => new(Vector512.Sqrt(x.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack512 Widen(float* from) =>
        new(Avx512F.IsSupported
            ? Avx512F.ConvertToVector512Double(Vector256.Load(from))
            : Vector512.WidenLower(Vector256.Load(from).ToVector512Unsafe()));

    [MethodImpl(AggressiveInlining)]
    public static Pack512 SelectGreater(Pack512 a, Pack512 b, Pack512 whereGreater, Pack512 elsewhere) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack512 MultiplyAdd(Pack512 a, Pack512 b, Pack512 c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(double* to, Pack512 a, Pack512 b, Pack512 c, Pack512 d) =>
        Pack256.AddSums(to, Halved(a), Halved(b), Halved(c), Halved(d));

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack512 x, double limit) =>
        Vector512.LessThanAll(Vector512.Abs(x.lanes), Vector512.Create(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack512 Clamp(Pack512 x, double low, double high) =>
        new(Vector512.ClampNative(x.lanes, Vector512.Create(low), Vector512.Create(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack512 ShiftIntoExponent(Pack512 x) => new((x.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack512 Split(Pack512 x, out Pack512 exponent)
    {
        var bits = x.lanes.AsUInt64() + Vector512.Create(PackMath.OneBits - PackMath.RootHalfBits);
        var power = ((bits >> 52) | Vector512.Create(PackMath.TwoTo52).AsUInt64()).AsDouble();
        exponent = new(power - Vector512.Create(PackMath.TwoTo52 + 1023));
        var mantissa = (bits & Vector512.Create(PackMath.MantissaBits)) + Vector512.Create(PackMath.RootHalfBits);
        return new(mantissa.AsDouble() | ~Vector512.GreaterThan(x.lanes, Vector512<double>.Zero));
    }

    [MethodImpl(AggressiveInlining)]
    private static Pack256 Halved(Pack512 x) => new(x.lanes.GetLower() + x.lanes.GetUpper());
}

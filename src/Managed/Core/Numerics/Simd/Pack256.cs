using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack256(Vector256<double> lanes) : IPack<Pack256>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Width => 4;

    [MethodImpl(AggressiveInlining)] public static Pack256 operator +(Pack256 a, Pack256 b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 operator -(Pack256 a, Pack256 b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 operator *(Pack256 a, Pack256 b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 operator /(Pack256 a, Pack256 b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 operator +(double a, Pack256 b) => new(Vector256.Create(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 operator *(double a, Pack256 b) => new(Vector256.Create(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 Of(double value) => new(Vector256.Create(value));
    [MethodImpl(AggressiveInlining)] public static Pack256 Load(double* from) => new(Vector256.Load(from));
    [MethodImpl(AggressiveInlining)] public static void Store(double* to, Pack256 value) => value.lanes.Store(to);
    [MethodImpl(AggressiveInlining)] public static double Sum(Pack256 x) => Vector256.Sum(x.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack256 Exp(Pack256 x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack256 ExpMinusOne(Pack256 x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack256 Log(Pack256 x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack256 Sqrt(Pack256 x) => new(Vector256.Sqrt(x.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack256 Widen(float* from) =>
        new(Avx.IsSupported
            ? Avx.ConvertToVector256Double(Vector128.Load(from))
            : Vector256.WidenLower(Vector128.Load(from).ToVector256Unsafe()));

    [MethodImpl(AggressiveInlining)]
    public static Pack256 SelectGreater(Pack256 a, Pack256 b, Pack256 whereGreater, Pack256 elsewhere) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack256 MultiplyAdd(Pack256 a, Pack256 b, Pack256 c) =>
        new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(double* to, Pack256 a, Pack256 b, Pack256 c, Pack256 d)
    {
        Vector256<double> sums;
        if (Avx.IsSupported)
        {
            Vector256<double> ab = Avx.UnpackLow(a.lanes, b.lanes) + Avx.UnpackHigh(a.lanes, b.lanes);
            Vector256<double> cd = Avx.UnpackLow(c.lanes, d.lanes) + Avx.UnpackHigh(c.lanes, d.lanes);
            sums = Avx.Permute2x128(ab, cd, 0x21) + Avx.Blend(ab, cd, 0b1100);
        }
        else
            sums = Vector256.Create(Sum(a), Sum(b), Sum(c), Sum(d));
        (Vector256.Load(to) + sums).Store(to);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack256 x, double limit) =>
        Vector256.LessThanAll(Vector256.Abs(x.lanes), Vector256.Create(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack256 Clamp(Pack256 x, double low, double high) =>
        new(Vector256.ClampNative(x.lanes, Vector256.Create(low), Vector256.Create(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack256 ShiftIntoExponent(Pack256 x) => new((x.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack256 Split(Pack256 x, out Pack256 exponent)
    {
        var bits = x.lanes.AsUInt64() + Vector256.Create(PackMath.OneBits - PackMath.RootHalfBits);
        var power = ((bits >> 52) | Vector256.Create(PackMath.TwoTo52).AsUInt64()).AsDouble();
        exponent = new(power - Vector256.Create(PackMath.TwoTo52 + 1023));
        var mantissa = (bits & Vector256.Create(PackMath.MantissaBits)) + Vector256.Create(PackMath.RootHalfBits);
        return new(mantissa.AsDouble() | ~Vector256.GreaterThan(x.lanes, Vector256<double>.Zero));
    }
}

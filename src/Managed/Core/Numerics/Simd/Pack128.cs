using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace RomPetsc.Numerics.Simd;

// The three packs differ only in their vector type: .NET has no public interface that the vector types share.
internal readonly unsafe struct Pack128(Vector128<double> lanes) : IPack<Pack128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Width => 2;

    [MethodImpl(AggressiveInlining)] public static Pack128 operator +(Pack128 a, Pack128 b) => new(a.lanes + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 operator -(Pack128 a, Pack128 b) => new(a.lanes - b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 operator *(Pack128 a, Pack128 b) => new(a.lanes * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 operator /(Pack128 a, Pack128 b) => new(a.lanes / b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 operator +(double a, Pack128 b) => new(Vector128.Create(a) + b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 operator *(double a, Pack128 b) => new(Vector128.Create(a) * b.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 Of(double value) => new(Vector128.Create(value));
    [MethodImpl(AggressiveInlining)] public static Pack128 Load(double* from) => new(Vector128.Load(from));
    [MethodImpl(AggressiveInlining)] public static void Store(double* to, Pack128 value) => value.lanes.Store(to);
    [MethodImpl(AggressiveInlining)] public static double Sum(Pack128 x) => Vector128.Sum(x.lanes);
    [MethodImpl(AggressiveInlining)] public static Pack128 Exp(Pack128 x) => PackMath.Exp(x);
    [MethodImpl(AggressiveInlining)] public static Pack128 ExpMinusOne(Pack128 x) => PackMath.ExpMinusOne(x);
    [MethodImpl(AggressiveInlining)] public static Pack128 Log(Pack128 x) => PackMath.Log(x);
    [MethodImpl(AggressiveInlining)] public static Pack128 Sqrt(Pack128 x) => new(Vector128.Sqrt(x.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack128 Widen(float* from) =>
        new(Vector128.WidenLower(Vector128.CreateScalarUnsafe(*(double*)from).AsSingle()));

    [MethodImpl(AggressiveInlining)]
    public static Pack128 SelectGreater(Pack128 a, Pack128 b, Pack128 whereGreater, Pack128 elsewhere) =>
        new(Vector128.ConditionalSelect(Vector128.GreaterThan(a.lanes, b.lanes), whereGreater.lanes, elsewhere.lanes));

    [MethodImpl(AggressiveInlining)]
    public static Pack128 MultiplyAdd(Pack128 a, Pack128 b, Pack128 c) =>
        new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(AggressiveInlining)]
    public static void AddSums(double* to, Pack128 a, Pack128 b, Pack128 c, Pack128 d) =>
        (to[0], to[1], to[2], to[3]) = (to[0] + Sum(a), to[1] + Sum(b), to[2] + Sum(c), to[3] + Sum(d));

    [MethodImpl(AggressiveInlining)]
    public static bool AllWithin(Pack128 x, double limit) =>
        Vector128.LessThanAll(Vector128.Abs(x.lanes), Vector128.Create(limit));

    [MethodImpl(AggressiveInlining)]
    public static Pack128 Clamp(Pack128 x, double low, double high) =>
        new(Vector128.ClampNative(x.lanes, Vector128.Create(low), Vector128.Create(high)));

    [MethodImpl(AggressiveInlining)]
    public static Pack128 ShiftIntoExponent(Pack128 x) => new((x.lanes.AsUInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static Pack128 Split(Pack128 x, out Pack128 exponent)
    {
        var bits = x.lanes.AsUInt64() + Vector128.Create(PackMath.OneBits - PackMath.RootHalfBits);
        var power = ((bits >> 52) | Vector128.Create(PackMath.TwoTo52).AsUInt64()).AsDouble();
        exponent = new(power - Vector128.Create(PackMath.TwoTo52 + 1023));
        var mantissa = (bits & Vector128.Create(PackMath.MantissaBits)) + Vector128.Create(PackMath.RootHalfBits);
        return new(mantissa.AsDouble() | ~Vector128.GreaterThan(x.lanes, Vector128<double>.Zero));
    }

    /// <summary>The value of a pack whose lanes are equal, so that a law's own arithmetic can give a single number.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Scalar(Pack128 equal) => Sum(equal) / Width;
}

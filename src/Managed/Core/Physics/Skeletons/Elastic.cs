using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>Hooke's isotropic law: σ = 2G ε + λ tr ε I.</summary>
internal readonly struct Elastic(Coefficients coefficients) : ISkeleton
{
    // Above this Poisson's ratio, the bulk modulus is more than five times the shear modulus.
    private const double MostCompressible = 0.41;

    public static readonly Property YoungModulus =
        new("young_modulus", "Pa", Interval.Positive, Interval.Closed(1e5, 1e12), "drained Young's modulus");

    public static readonly Property PoissonRatio =
        new("poisson_ratio", "", new(-1, 0.5), Interval.Any, "drained Poisson's ratio");

    public static readonly RockLaw Law =
        RockLaw.Of("elastic", [YoungModulus, PoissonRatio], coefficients => new Elastic(coefficients), BulkModulus) with
        { KeepsVolume = rock => rock[PoissonRatio] > MostCompressible };

    public static LawDeclaration Declaration { get; } = new() { IsLinearElastic = true };

    /// <summary>2G.</summary>
    public Coefficient TwiceShear { get; } = coefficients.Add(rock => 2 * ShearModulus(rock));

    public Coefficient Lambda { get; } = coefficients.Add(rock => BulkModulus(rock) - 2 * ShearModulus(rock) / 3);

    public static double BulkModulus(PropertyValues rock) => rock[YoungModulus] / (3 * (1 - 2 * rock[PoissonRatio]));

    public static double ShearModulus(PropertyValues rock) => rock[YoungModulus] / (2 * (1 + rock[PoissonRatio]));

    [MethodImpl(Lanes.Kernel)]
    public T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T isotropic = point[Lambda] * tensor.Trace, twiceShear = point[TwiceShear];
        (tensor.Xx, tensor.Yy, tensor.Zz) =
            (twiceShear * tensor.Xx + isotropic, twiceShear * tensor.Yy + isotropic, twiceShear * tensor.Zz + isotropic);
        (tensor.Xy, tensor.Yz, tensor.Xz) = (twiceShear * tensor.Xy, twiceShear * tensor.Yz, twiceShear * tensor.Xz);
        return default;
    }

    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
    }
}

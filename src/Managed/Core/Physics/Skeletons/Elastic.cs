using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Skeletons;

/// <summary>Hooke's isotropic law: σ = 2G ε + λ tr ε I.</summary>
internal readonly struct Elastic : ISkeleton
{
    public static readonly Property YoungModulus =
        new("young_modulus", "Pa", Interval.Positive, Interval.Closed(1e5, 1e12), "drained Young's modulus");

    public static readonly Property PoissonRatio =
        new("poisson_ratio", "", new(-1, 0.5), Interval.Any, "drained Poisson's ratio");

    public static readonly RockLaw Law = RockLaw.Of("elastic", [YoungModulus, PoissonRatio], rock => new Elastic(rock));

    private readonly double lambda;

    public Elastic(PropertyValues rock)
    {
        ShearModulus = rock[YoungModulus] / (2 * (1 + rock[PoissonRatio]));
        BulkModulus = rock[YoungModulus] / (3 * (1 - 2 * rock[PoissonRatio]));
        lambda = BulkModulus - 2 * ShearModulus / 3;
    }

    public static LawDeclaration Declaration { get; } = new();

    public double BulkModulus { get; }

    public double ShearModulus { get; }

    [MethodImpl(Lanes.Kernel)]
    public void StrainToStress<T, TPoint>(ref Symmetric<T> tensor, T kelvin, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T isotropic = lambda * tensor.Trace, twiceShear = T.Of(2 * ShearModulus);
        (tensor.Xx, tensor.Yy, tensor.Zz) =
            (twiceShear * tensor.Xx + isotropic, twiceShear * tensor.Yy + isotropic, twiceShear * tensor.Zz + isotropic);
        (tensor.Xy, tensor.Yz, tensor.Xz) = (twiceShear * tensor.Xy, twiceShear * tensor.Yz, twiceShear * tensor.Xz);
    }

    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
    }
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>
/// Elasticity that is isotropic in the bedding plane. With n the bedding's normal and N = n⊗n (Spencer's form):
/// σ = λ tr ε I + 2G ε + α (N:ε I + tr ε N) + 2(Gₙ − G)(N ε + ε N) + β N:ε N.
/// </summary>
internal readonly struct TransverselyIsotropic(Coefficients coefficients) : ISkeleton
{
    private static readonly Property YoungModulus =
        Elastic.YoungModulus with { Help = "drained Young's modulus in the bedding plane" };

    private static readonly Property PoissonRatio =
        Elastic.PoissonRatio with { Valid = new(-1, 1), Help = "Poisson's ratio in the bedding plane" };

    private static readonly Property NormalModulus =
        Elastic.YoungModulus with { Key = "young_modulus_normal", Help = "drained Young's modulus across the bedding" };

    private static readonly Property NormalPoissonRatio =
        new("poisson_ratio_normal", "", Interval.Any, Interval.Any,
            "contraction in the bedding plane for each extension across it, under a load across it");

    private static readonly Property NormalShearModulus =
        Elastic.YoungModulus with { Key = "shear_modulus_normal", Help = "shear modulus in planes across the bedding" };

    public static readonly RockLaw Law = RockLaw.Of(
        "transversely_isotropic",
        [
            YoungModulus, PoissonRatio, NormalModulus, NormalPoissonRatio, NormalShearModulus,
            RockProperties.BeddingNormal with { Optional = false },
        ],
        coefficients => new TransverselyIsotropic(coefficients), BulkModulus) with
    { Contradiction = FindContradiction };

    // Row i holds the stress component i for a unit of each strain component.
    private readonly Coefficient stiffness = coefficients.Add(36, FillStiffness);

    public static LawDeclaration Declaration { get; } = new() { IsLinearElastic = true };

    [MethodImpl(Lanes.Kernel)]
    public T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Symmetric<T> strain = tensor;
        for (int part = 0; part < 6; part++)
        {
            Coefficient row = stiffness + 6 * part;
            tensor[part] = point[row] * strain.Xx + point[row + 1] * strain.Yy + point[row + 2] * strain.Zz
                + (point[row + 3] * strain.Xy + point[row + 4] * strain.Yz + point[row + 5] * strain.Xz);
        }
        return default;
    }

    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
    }

    /// <summary>I:C:I/9, for which b = 1 − K/K_s is the mean of Biot's tensor.</summary>
    private static double BulkModulus(PropertyValues rock)
    {
        var (planeBulk, c13, c33) = Moduli(rock);
        return (4 * planeBulk + 4 * c13 + c33) / 9;
    }

    /// <summary>The bulk modulus in plane strain along the bedding, and two entries of C with axis 3 across it.</summary>
    private static (double PlaneBulk, double C13, double C33) Moduli(PropertyValues rock)
    {
        double planeBulk = rock[YoungModulus] / (2 * Stability(rock)), c13 = 2 * planeBulk * rock[NormalPoissonRatio];
        return (planeBulk, c13, rock[NormalModulus] + 2 * rock[NormalPoissonRatio] * c13);
    }

    private static void FillStiffness(PropertyValues rock, Span<double> stiffness)
    {
        double shear = rock[YoungModulus] / (2 * (1 + rock[PoissonRatio])), normalShear = rock[NormalShearModulus];
        var (planeBulk, c13, c33) = Moduli(rock);
        double lambda = planeBulk - shear, alpha = c13 - lambda, beta = c33 - lambda - 2 * alpha - 4 * normalShear + 2 * shear;
        Point3 n = rock.Vector(RockProperties.BeddingNormal).Normalised();
        ReadOnlySpan<(int, int)> pairs = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];
        for (int entry = 0; entry < stiffness.Length; entry++)
        {
            var ((i, j), (k, l)) = (pairs[entry / 6], pairs[entry % 6]);
            double modulus = lambda * Delta(i, j) * Delta(k, l) + shear * (Delta(i, k) * Delta(j, l) + Delta(i, l) * Delta(j, k))
                + alpha * (Delta(i, j) * n[k] * n[l] + n[i] * n[j] * Delta(k, l)) + beta * n[i] * n[j] * n[k] * n[l]
                + (normalShear - shear)
                * (Delta(i, k) * n[j] * n[l] + Delta(i, l) * n[j] * n[k] + Delta(j, k) * n[i] * n[l] + Delta(j, l) * n[i] * n[k]);
            stiffness[entry] = k == l ? modulus : 2 * modulus;
        }

        static double Delta(int a, int b) => a == b ? 1 : 0;
    }

    /// <summary>The strain energy is positive if and only if this is.</summary>
    private static double Stability(PropertyValues rock) =>
        1 - rock[PoissonRatio]
        - 2 * rock[NormalPoissonRatio] * rock[NormalPoissonRatio] * rock[YoungModulus] / rock[NormalModulus];

    private static string? FindContradiction(PropertyValues rock) => Stability(rock) is > 0 or double.NaN
        ? null
        : "These constants give no stable rock: "
            + "2·poisson_ratio_normal²·young_modulus/young_modulus_normal must be below 1 − poisson_ratio.";
}

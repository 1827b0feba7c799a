using System.Runtime.CompilerServices;
using RomPetsc.Numerics;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Skeletons;

/// <summary>
/// Elasticity that is isotropic in the bedding plane. With n the bedding's normal and N = n⊗n (Spencer's form):
/// σ = λ tr ε I + 2G ε + α (N:ε I + tr ε N) + 2(Gₙ − G)(N ε + ε N) + β N:ε N.
/// </summary>
internal readonly struct TransverselyIsotropic : ISkeleton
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

    private static readonly Property BeddingNormal =
        new("bedding_normal", "", Interval.Any, Interval.Any, "direction across the bedding, of any length")
        { Shape = PropertyShape.Direction };

    public static readonly RockLaw Law = RockLaw.Of(
        "transversely_isotropic",
        [YoungModulus, PoissonRatio, NormalModulus, NormalPoissonRatio, NormalShearModulus, BeddingNormal],
        rock => new TransverselyIsotropic(rock)) with
    { Contradiction = FindContradiction };

    // Row i holds the stress component i for a unit of each strain component.
    private readonly double[] stiffness = new double[36];

    public TransverselyIsotropic(PropertyValues rock)
    {
        double shear = rock[YoungModulus] / (2 * (1 + rock[PoissonRatio])), normalShear = rock[NormalShearModulus];
        double planeBulk = rock[YoungModulus] / (2 * Stability(rock));
        double c13 = 2 * planeBulk * rock[NormalPoissonRatio], c33 = rock[NormalModulus] + 2 * rock[NormalPoissonRatio] * c13;
        double lambda = planeBulk - shear, alpha = c13 - lambda, beta = c33 - lambda - 2 * alpha - 4 * normalShear + 2 * shear;
        Point3 n = rock.Vector(BeddingNormal).Normalised();
        (int, int)[] pairs = [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)];
        for (int entry = 0; entry < stiffness.Length; entry++)
        {
            var ((i, j), (k, l)) = (pairs[entry / 6], pairs[entry % 6]);
            double modulus = lambda * Delta(i, j) * Delta(k, l) + shear * (Delta(i, k) * Delta(j, l) + Delta(i, l) * Delta(j, k))
                + alpha * (Delta(i, j) * n[k] * n[l] + n[i] * n[j] * Delta(k, l)) + beta * n[i] * n[j] * n[k] * n[l]
                + (normalShear - shear)
                * (Delta(i, k) * n[j] * n[l] + Delta(i, l) * n[j] * n[k] + Delta(j, k) * n[i] * n[l] + Delta(j, l) * n[i] * n[k]);
            stiffness[entry] = k == l ? modulus : 2 * modulus;
        }
        BulkModulus = (4 * planeBulk + 4 * c13 + c33) / 9;

        static double Delta(int a, int b) => a == b ? 1 : 0;
    }

    public static LawDeclaration Declaration { get; } = new();

    /// <summary>I:C:I/9, for which b = 1 − K/K_s is the mean of Biot's tensor.</summary>
    public double BulkModulus { get; }

    [MethodImpl(Lanes.Kernel)]
    public void StrainToStress<T, TPoint>(ref Symmetric<T> tensor, T kelvin, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Symmetric<T> strain = tensor;
        for (int part = 0; part < 6; part++)
        {
            ReadOnlySpan<double> row = stiffness.AsSpan(6 * part, 6);
            tensor[part] = row[0] * strain.Xx + row[1] * strain.Yy + row[2] * strain.Zz
                + (row[3] * strain.Xy + row[4] * strain.Yz + row[5] * strain.Xz);
        }
    }

    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
    }

    /// <summary>The strain energy is positive if and only if this is.</summary>
    private static double Stability(PropertyValues rock) =>
        1 - rock[PoissonRatio]
        - 2 * rock[NormalPoissonRatio] * rock[NormalPoissonRatio] * rock[YoungModulus] / rock[NormalModulus];

    private static string? FindContradiction(PropertyValues rock, bool flatMesh) => rock.Vector(BeddingNormal) switch
    {
        { Length: 0 } => "bedding_normal has no length.",
        { Z: not 0 } and not { X: 0, Y: 0 } when flatMesh => "On a 2D mesh bedding_normal must lie in the plane or along z.",
        _ when !(Stability(rock) > 0) =>
            "These constants give no stable rock: "
                + "2·poisson_ratio_normal²·young_modulus/young_modulus_normal must be below 1 − poisson_ratio.",
        _ => null,
    };
}

using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Skeletons;

/// <summary>
/// The cone q + α I₁ = Y, with flow along the normal of q + β I₁. Y = Y₀ + H min(κ, κ_r) hardens or softens until κ_r.
/// </summary>
[SkipLocalsInit]
internal readonly struct DruckerPrager(Coefficients coefficients) : IYieldSurface
{
    // The κ_r of a rock that hardens without end.
    private const double Never = 1e10;

    private static readonly Property YieldStress =
        new("yield_stress", "Pa", Interval.NotNegative, Interval.Closed(0, 1e10), "Y in q + α I₁ = Y") { Optional = true };

    private static readonly Property Friction =
        new("friction_coefficient", "", Interval.NotNegative, Interval.Closed(0, 1), "α in q + α I₁ = Y") { Optional = true };

    private static readonly Property Dilatancy =
        Friction with { Key = "dilatancy_coefficient", Help = "β in the potential q + β I₁; at most α" };

    private static readonly Property Hardening =
        new("hardening_modulus", "Pa", Interval.Any, Interval.Any, "slope of cohesion or yield_stress; negative to soften")
        { Optional = true };

    private static readonly Property Residual =
        YieldStress with { Key = "residual_strength", Help = "the cohesion or yield_stress at which that slope ends" };

    private static readonly Property[] OfCone = [YieldStress, Friction, Dilatancy];

    private static readonly Property[] OfCoulomb = Array.ConvertAll(
        [Plastic.Cohesion, Plastic.FrictionAngle, Plastic.DilatancyAngle], each => each with { Optional = true });

    public static readonly RockLaw Law = RockLaw.Of(
        "drucker_prager", [Elastic.YoungModulus, Elastic.PoissonRatio, .. OfCoulomb, .. OfCone, Hardening, Residual],
        coefficients => new Plastic<DruckerPrager>(new(coefficients), coefficients), Elastic.BulkModulus) with
    { Outputs = Plastic.Outputs, Contradiction = FindContradiction, KeepsVolume = rock => MeanDrop(rock) == 0 };

    private readonly Coefficient friction = coefficients.Add(rock => Slope(rock, Friction, Plastic.FrictionAngle));
    private readonly Coefficient strength = coefficients.Add(rock => ToYieldStress(rock) * Strength(rock));
    private readonly Coefficient hardening = coefficients.Add(rock => ToYieldStress(rock) * HardeningOf(rock));
    private readonly Coefficient endOfHardening = coefficients.Add(EndOfHardening);
    private readonly Coefficient threeShear = coefficients.Add(rock => 3 * Elastic.ShearModulus(rock));
    private readonly Coefficient meanDrop = coefficients.Add(MeanDrop);
    private readonly Coefficient stiffness = coefficients.Add(Stiffness);

    public static bool Softens(PropertyValues rock) => HardeningOf(rock) < 0 && EndOfHardening(rock) > 0;

    [MethodImpl(Lanes.Kernel)]
    public bool Return<T, TPoint>(in Symmetric<T> trial, T plasticStrain, ref TPoint point, out Symmetric<T> drop)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Unsafe.SkipInit(out drop);
        T q = trial.VonMises(), alpha = point[friction], h = point[hardening], left = point[endOfHardening] - plasticStrain;
        T reached = point[strength] + h * Real.Min(plasticStrain, point[endOfHardening]);
        T excess = q + alpha * trial.Trace - reached;
        if (!Real.AnyPositive(excess))
            return false;

        // Δκ lowers q by 3G Δκ and the mean stress by 3Kβ Δκ.
        left = Real.Max(left, default);
        T step = excess / (point[stiffness] + h);
        step = T.SelectGreater(step, left, (excess - h * left) / point[stiffness], step);
        step = T.SelectGreater(excess, default, step, default);

        // Beyond the apex all shear goes. A cylinder has no apex.
        T toApex = q / point[threeShear], mean = 1.0 / 3 * trial.Trace;
        T apex = T.SelectGreater(alpha, default, (reached + h * Real.Min(toApex, left)) / (3 * alpha), mean);
        T share = T.SelectGreater(step, toApex, T.Of(1), step / toApex);
        drop = trial;
        drop.AddIsotropic(-1 * mean);
        for (int part = 0; part < 6; part++)
            drop[part] *= share;
        drop.AddIsotropic(T.SelectGreater(step, toApex, mean - apex, point[meanDrop] * step));
        return true;
    }

    /// <summary>From an angle, the cone touches Mohr and Coulomb's pyramid along its edges of triaxial compression.</summary>
    private static double Slope(PropertyValues rock, Property own, Property angle) =>
        rock.Has(own) ? rock[own] : 2 * Plastic.Sine(rock, angle) / (3 - Plastic.Sine(rock, angle));

    private static double ToYieldStress(PropertyValues rock) => rock.Has(YieldStress)
        ? 1
        : 6 * Plastic.Cosine(rock, Plastic.FrictionAngle) / (3 - Plastic.Sine(rock, Plastic.FrictionAngle));

    private static double Strength(PropertyValues rock) => rock[rock.Has(YieldStress) ? YieldStress : Plastic.Cohesion];

    private static double HardeningOf(PropertyValues rock) => rock.Has(Hardening) ? rock[Hardening] : 0;

    private static double EndOfHardening(PropertyValues rock) => HardeningOf(rock) switch
    {
        0 => 0,
        var slope when rock.Has(Residual) => Math.Min((rock[Residual] - Strength(rock)) / slope, Never),
        var slope => slope > 0 ? Never : Math.Min(-Strength(rock) / slope, Never),
    };

    /// <summary>3Kβ.</summary>
    private static double MeanDrop(PropertyValues rock) =>
        3 * Elastic.BulkModulus(rock) * Slope(rock, Dilatancy, Plastic.DilatancyAngle);

    /// <summary>3G + 9Kαβ: by how much a unit of κ lowers q + α I₁.</summary>
    private static double Stiffness(PropertyValues rock) =>
        3 * Elastic.ShearModulus(rock) + 3 * Slope(rock, Friction, Plastic.FrictionAngle) * MeanDrop(rock);

    private static string? FindContradiction(PropertyValues rock)
    {
        if ((OfCoulomb.Count(rock.Has), OfCone.Count(rock.Has)) is not ((3, 0) or (0, 3)))
        {
            return "Give either cohesion, friction_angle and dilatancy_angle, "
                + "or yield_stress, friction_coefficient and dilatancy_coefficient.";
        }
        return !rock.Has(YieldStress) && Plastic.Contradiction(rock) is { } ofAngles ? ofAngles
            : rock.Has(YieldStress) && rock[Dilatancy] > rock[Friction]
                ? "dilatancy_coefficient is above friction_coefficient: yielding would make energy."
            : rock.Has(YieldStress) && rock[YieldStress] == 0 && rock[Friction] == 0
                ? "With neither yield_stress nor friction_coefficient the rock has no strength."
            : rock.Has(Residual) && !rock.Has(Hardening) ? "residual_strength needs a hardening_modulus, negative to soften."
            : EndOfHardening(rock) < 0 ? "hardening_modulus leads away from residual_strength: it is negative for softening."
            : ToYieldStress(rock) * HardeningOf(rock) <= -Stiffness(rock)
                ? "hardening_modulus softens the rock faster than its elasticity can unload, so that no strain has one stress."
            : null;
    }
}

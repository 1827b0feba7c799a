using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>A yield surface with its flow rule, in a rock of isotropic elasticity.</summary>
internal interface IYieldSurface
{
    /// <inheritdoc cref="ISkeleton.Softens"/>
    static virtual bool Softens(PropertyValues rock) => false;

    /// <summary>
    /// Gives by how much plastic flow lowers an elastic trial of the effective stress, by implicit Euler from the plastic strain
    /// so far. False, with nothing set, if no lane yields.
    /// </summary>
    bool Return<T, TPoint>(in Symmetric<T> trial, T plasticStrain, ref TPoint point, out Symmetric<T> drop)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>;
}

/// <summary>What the plastic laws share.</summary>
internal static class Plastic
{
    /// <summary>The names of two outputs. The first is also that of a state variable.</summary>
    public const string EquivalentStrain = "plastic_strain", VolumetricStrain = "plastic_volumetric_strain";

    public static readonly Property Cohesion =
        new("cohesion", "Pa", Interval.NotNegative, Interval.Closed(0, 1e10), "shear strength under no effective stress");

    public static readonly Property FrictionAngle =
        new("friction_angle", "degrees", new(0, 90, IncludesLow: true), Interval.Closed(0, 70), "angle of internal friction");

    public static readonly Property DilatancyAngle =
        FrictionAngle with { Key = "dilatancy_angle", Help = "0 for flow at constant volume; at most the friction angle" };

    public static IReadOnlyList<(string Name, string Unit)> Outputs { get; } = [(EquivalentStrain, ""), (VolumetricStrain, "")];

    public static double Sine(PropertyValues rock, Property angle) => double.SinPi(rock[angle] / 180);

    public static double Cosine(PropertyValues rock, Property angle) => double.CosPi(rock[angle] / 180);

    /// <summary>Among the cohesion and the two angles.</summary>
    public static string? Contradiction(PropertyValues rock) =>
        rock[DilatancyAngle] > rock[FrictionAngle] ? "dilatancy_angle is above friction_angle: yielding would make energy."
        : rock[Cohesion] == 0 && rock[FrictionAngle] == 0 ? "With neither cohesion nor friction_angle the rock has no strength."
        : null;
}

/// <summary>
/// Isotropic elasticity within a yield surface of the effective stress. The internal variables are the plastic strain ε_p, and
/// its equivalent κ: the sum of √(2/3 Δe:Δe), with e the deviator of ε_p.
/// </summary>
[SkipLocalsInit]
internal readonly struct Plastic<TSurface>(TSurface surface, Coefficients coefficients) : ISkeleton
    where TSurface : struct, IYieldSurface
{
    private const int Kappa = Variable.FirstOfSkeleton + 6;

    // On an edge or at the apex the stress does not answer some strains at all. Leaving this share of each return undone keeps
    // the stiffness regular.
    private const double ShareLeft = 1e-8;

    // That share would let a rock carry any load, at an absurd strain. At this κ or plastic dilation it has failed.
    // A stage may add only the second number to them, which keeps the load that it can carry near the limit load.
    private const double MostStrain = 1, MostStep = 0.05;

    private readonly TSurface surface = surface;
    private readonly Elastic elastic = new(coefficients);
    private readonly Coefficient biot = coefficients.Add(RockProperties.BiotCoefficient);
    private readonly Coefficient shearCompliance = coefficients.Add(rock => 1 / (2 * Elastic.ShearModulus(rock)));
    private readonly Coefficient meanCompliance =
        coefficients.Add(rock => -rock[Elastic.PoissonRatio] / rock[Elastic.YoungModulus]);

    private readonly int equivalentOutput = PointOutputs.IndexOf(Plastic.EquivalentStrain);
    private readonly int volumetricOutput = PointOutputs.IndexOf(Plastic.VolumetricStrain);

    public static LawDeclaration Declaration { get; } = new()
    {
        State = [.. Symmetric.Parts.Select(part => $"{Plastic.EquivalentStrain}_{part}"), Plastic.EquivalentStrain],
        HasConstantStiffness = false,
        HasSymmetricStiffness = false,
        Yields = true,
        Limits = [RockLimits.Softening],
    };

    public static bool Softens(PropertyValues rock) => TSurface.Softens(rock);

    [MethodImpl(Lanes.Kernel)]
    public T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        for (int part = 0; part < 6; part++)
            tensor[part] -= point.Old(Variable.FirstOfSkeleton + part);
        elastic.StrainToStress(ref tensor, load, ref point);
        Symmetric<T> trial = tensor;
        for (int part = 0; part < 6; part++)
            trial[part] += point.Initial(InitialRow.Stress + part);
        trial.AddIsotropic(point[biot] * load.InitialPoreStress);

        if (point.StageWeight != 0 && surface.Return(trial, point.Old(Kappa), ref point, out Symmetric<T> drop))
            return Flow(ref tensor, ref drop, ref point);
        for (int variable = Variable.FirstOfSkeleton; variable <= Kappa; variable++)
            point.SetNew(variable, point.Old(variable));
        return point.Old(Kappa);
    }

    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        const int first = Variable.FirstOfSkeleton;
        point.SetOutput(equivalentOutput, point.New(Kappa));
        point.SetOutput(volumetricOutput, point.New(first) + point.New(first + 1) + point.New(first + 2));
    }

    /// <summary>Takes the drop from the stress, adds the strain that it stands for to ε_p, and gives κ.</summary>
    [MethodImpl(Lanes.Kernel)]
    private T Flow<T, TPoint>(ref Symmetric<T> stress, ref Symmetric<T> drop, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        for (int part = 0; part < 6; part++)
            drop[part] = (1 - ShareLeft - point.Overstress) * drop[part];
        T compliance = point[shearCompliance], isotropic = point[meanCompliance] * drop.Trace, dilation = default;
        for (int part = 0; part < 6; part++)
        {
            T strain = point.Old(Variable.FirstOfSkeleton + part) + compliance * drop[part] + (part < 3 ? isotropic : default);
            point.SetNew(Variable.FirstOfSkeleton + part, strain);
            dilation += part < 3 ? strain : default;
            stress[part] -= drop[part];
        }

        // A lane that does not yield must keep κ exactly, for formulas such as step(plastic_strain).
        T shear = drop.VonMises();
        T kappa = point.Old(Kappa) + T.SelectGreater(shear * shear, 2 * Real.Tiny<T>(), 2.0 / 3 * compliance * shear, default);
        point.SetNew(Kappa, kappa);
        T step = Real.Max(kappa - point.Old(Kappa), compliance * drop.Trace + 3 * isotropic);
        T used = Real.Max(1 / MostStep * step, 1 / MostStrain * Real.Max(kappa, dilation));
        stress.Xx = Failure.UnlessAbove(-1 * used, -1, stress.Xx);
        return kappa;
    }
}

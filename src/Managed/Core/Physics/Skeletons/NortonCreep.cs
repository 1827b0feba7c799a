using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;
using RomPetsc.Physics.Rock;

namespace RomPetsc.Physics.Skeletons;

/// <summary>
/// Isotropic elasticity with creep at constant volume: dε_c/dt = (3/2) A (q/σ_r)ⁿ exp(−Q/RT) s/q, where s is the
/// deviator of the whole stress, initial part included, and q = √(3/2 s:s). The internal variables are ε_c.
/// </summary>
internal readonly struct NortonCreep(Coefficients coefficients) : ISkeleton
{
    private const double GasConstant = 8.314462618;
    private const string CreepStrain = "creep_strain";

    private static readonly Property Rate =
        new("creep_rate", "1/s", Interval.NotNegative, Interval.Any,
            "A: the creep rate at the reference stress, before the Arrhenius factor");

    private static readonly Property ReferenceStress =
        new("creep_reference_stress", "Pa", Interval.Positive, Interval.Any, "σ_r: the stress that the rate refers to");

    private static readonly Property Exponent =
        new("creep_exponent", "", Interval.Closed(1, 20), Interval.Any, "n: the power of the stress");

    private static readonly Property ActivationEnergy =
        new("creep_activation_energy", "J/mol", Interval.NotNegative, Interval.Closed(0, 1e6), "Q in exp(−Q/RT)");

    public static readonly RockLaw Law = RockLaw.Of(
        "norton",
        [Elastic.YoungModulus, Elastic.PoissonRatio, Rate, ReferenceStress, Exponent, ActivationEnergy],
        coefficients => new NortonCreep(coefficients), Elastic.BulkModulus) with
    { Outputs = [(CreepStrain, "")], KeepsVolume = _ => true };

    private readonly Elastic elastic = new(coefficients);
    private readonly Coefficient exponent = coefficients.Add(Exponent);
    private readonly Coefficient perReference = coefficients.Add(rock => 1 / rock[ReferenceStress]);
    private readonly Coefficient activationTemperature = coefficients.Add(rock => rock[ActivationEnergy] / GasConstant);

    // ln(3G A/σ_r). The rate itself may lie beyond the range of singles, as where σ_r is 1 Pa.
    private readonly Coefficient logOfRate = coefficients.Add(rock =>
        Math.Log(Math.Max(double.Epsilon, 3 * Elastic.ShearModulus(rock) * rock[Rate] / rock[ReferenceStress])));

    private readonly int creepStrain = PointOutputs.IndexOf(CreepStrain);

    public static LawDeclaration Declaration { get; } = new()
    {
        State = [.. Symmetric.Parts.Select(part => $"creep_strain_{part}")],
        OwnGains = 6,
        HasConstantStiffness = false,
    };

    /// <summary>A radial return: creep shortens the elastic trial deviator and keeps its direction.</summary>
    [MethodImpl(Lanes.Kernel)]
    public T StrainToStress<T, TPoint>(ref Symmetric<T> tensor, in SkeletonLoad<T> load, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        for (int part = 0; part < 6; part++)
            tensor[part] -= point.Old(Variable.FirstOfSkeleton + part) + point.Carried(Gain.FirstOfLaw + part);
        elastic.StrainToStress(ref tensor, load, ref point);

        Symmetric<T> trial = tensor;
        for (int part = 0; part < 6; part++)
            trial[part] += point.Initial(InitialRow.Stress + part);
        trial.AddIsotropic(-1.0 / 3 * trial.Trace);
        T relaxed = RelaxedShare(ref trial, load.Kelvin, ref point), compliance = T.Of(1) / point[elastic.TwiceShear];
        for (int part = 0; part < 6; part++)
        {
            T drop = relaxed * trial[part];
            tensor[part] -= drop;
            T gain = point.Carried(Gain.FirstOfLaw + part) + compliance * drop;
            point.SetGain(Gain.FirstOfLaw + part, gain);
            point.SetNew(Variable.FirstOfSkeleton + part, point.Old(Variable.FirstOfSkeleton + part) + gain);
        }
        return default;
    }

    /// <summary>The equivalent creep strain, √(2/3 ε_c:ε_c).</summary>
    [MethodImpl(Lanes.Kernel)]
    public void Report<T>(ref ValuePoint<T> point)
        where T : unmanaged, IPack<T>
    {
        T squared = default;
        for (int part = 0; part < 6; part++)
        {
            T strain = point.New(Variable.FirstOfSkeleton + part);
            squared += (part < 3 ? 2.0 : 4.0) / 3 * strain * strain;
        }
        point.SetOutput(creepStrain, T.Sqrt(squared));
    }

    /// <summary>1 − r, where r = q/q_trial solves r + κ rⁿ = 1.</summary>
    [MethodImpl(Lanes.Kernel)]
    private T RelaxedShare<T, TPoint>(ref Symmetric<T> trial, T kelvin, ref TPoint point)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T n = point[exponent];
        T kappa = point.StageWeight * T.Exp(
            point[logOfRate] + (-1 + n) * T.Log(point[perReference] * trial.VonMises()) - point[activationTemperature] / kelvin);

        // ln(r + κ rⁿ) is convex and nearly linear in z = ln r, so Newton from z = 0 converges fast for any κ.
        T z = default, creep = kappa;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            T step = (z + T.Log(1 + creep)) * (1 + creep) / (1 + n * creep);
            z -= step;
            creep = kappa * T.Exp((-1 + n) * z);
            if (T.AllWithin(step, Real.RootOfRounding<T>()))
                break;
        }
        return creep / (1 + creep);
    }
}

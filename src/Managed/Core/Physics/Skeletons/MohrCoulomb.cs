using System.Runtime.CompilerServices;
using RomPetsc.Numerics.Simd;
using RomPetsc.Physics.Laws;

namespace RomPetsc.Physics.Skeletons;

/// <summary>
/// The pyramid (σ₁ − σ₃) + (σ₁ + σ₃) sin ϕ = 2c cos ϕ, with σ₁ ≥ σ₂ ≥ σ₃. The flow follows the same with ψ for ϕ.
/// The stress returns in its principal axes: to a face, to an edge, where two faces flow at once, or to the apex.
/// </summary>
[SkipLocalsInit]
internal readonly struct MohrCoulomb(Coefficients coefficients) : IYieldSurface
{
    public static readonly RockLaw Law = RockLaw.Of(
        "mohr_coulomb",
        [Elastic.YoungModulus, Elastic.PoissonRatio, Plastic.Cohesion, Plastic.FrictionAngle, Plastic.DilatancyAngle],
        coefficients => new Plastic<MohrCoulomb>(new(coefficients), coefficients), Elastic.BulkModulus) with
    { Outputs = Plastic.Outputs, Contradiction = Plastic.Contradiction, KeepsVolume = rock => rock[Plastic.DilatancyAngle] == 0 };

    private readonly Elastic elastic = new(coefficients);
    private readonly Coefficient friction = coefficients.Add(rock => Plastic.Sine(rock, Plastic.FrictionAngle));
    private readonly Coefficient dilatancy = coefficients.Add(rock => Plastic.Sine(rock, Plastic.DilatancyAngle));
    private readonly Coefficient strength =
        coefficients.Add(rock => 2 * rock[Plastic.Cohesion] * Plastic.Cosine(rock, Plastic.FrictionAngle));

    [MethodImpl(Lanes.Kernel)]
    public bool Return<T, TPoint>(in Symmetric<T> trial, T plasticStrain, ref TPoint point, out Symmetric<T> drop)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        Unsafe.SkipInit(out drop);
        Unsafe.SkipInit(out PrincipalAxes<T> axes);

        // Most points lie within the cone that the pyramid encloses, and need no axes.
        T sine = point[friction];
        if (!Real.AnyPositive(2.0 / 3 * (T.Sqrt(3 + sine * sine) * trial.VonMises() + sine * trial.Trace) - point[strength]))
            return false;
        axes.Find(trial);
        T excess = (1 + sine) * axes.Max + (-1 + sine) * axes.Min - point[strength];
        if (!Real.AnyPositive(excess))
            return false;

        Span<T> drops = stackalloc T[3];
        ToFaceOrEdge(axes, Real.Max(excess, default), ref point, drops);
        ToApex(axes, excess, ref point, drops);

        // Two equal principal stresses that yield stay equal.
        axes.Compose(trial, drops, limit: T.SelectGreater(excess, default, T.Of(1), default), out drop);
        return true;
    }

    /// <summary>The face of σ₁ and σ₃ flows alone until σ₂ meets one of them, and then as much as the next face.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ToFaceOrEdge<T, TPoint>(in PrincipalAxes<T> trial, T excess, ref TPoint point, Span<T> drops)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        // A unit of flow on that face lowers the three stresses by up, 0 and −down, and all of them by swell.
        T twiceShear = point[elastic.TwiceShear], sine = point[friction], opening = point[dilatancy];
        T up = twiceShear * (1 + opening), down = twiceShear - twiceShear * opening, swell = 2 * point[elastic.Lambda] * opening;
        T byUp = (1 + sine) * up, byDown = down - sine * down, bySwell = 2 * sine * swell, ofFace = byUp + byDown + bySwell;
        T toUpper = (trial.Max - trial.Mid) / up, toLower = (trial.Mid - trial.Min) / down;
        T toEdge = Real.Min(toUpper, toLower), whole = excess / ofFace;
        T ofNext = T.SelectGreater(toUpper, toLower, byUp, byDown) + bySwell;
        T yields = T.SelectGreater(excess, default, T.Of(1), default);
        T alone = yields * Real.Min(whole, toEdge);
        T both = yields * T.SelectGreater(whole, toEdge, (excess - ofFace * toEdge) / (ofFace + ofNext), default);
        T onLower = T.SelectGreater(toUpper, toLower, both, default), onUpper = both - onLower;
        T all = swell * (alone + 2 * both);
        drops[0] = all + up * (alone + both + onLower);
        drops[1] = all + up * onUpper - down * onLower;
        drops[2] = all - down * (alone + both + onUpper);
    }

    /// <summary>For a return that has passed the apex, where σ₁ would fall below σ₃. Without friction there is none.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void ToApex<T, TPoint>(in PrincipalAxes<T> trial, T excess, ref TPoint point, Span<T> drops)
        where T : unmanaged, IReal<T>
        where TPoint : struct, IPoint<T>
    {
        T sine = point[friction], apex = 0.5 * point[strength] / sine;
        T passed = Real.Min(Real.Min(excess, sine), trial.Min - drops[2] - (trial.Max - drops[0]));
        drops[0] = T.SelectGreater(passed, default, trial.Max - apex, drops[0]);
        drops[1] = T.SelectGreater(passed, default, trial.Mid - apex, drops[1]);
        drops[2] = T.SelectGreater(passed, default, trial.Min - apex, drops[2]);
    }
}

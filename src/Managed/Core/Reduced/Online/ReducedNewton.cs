using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>
/// Solves the reduced equations of a stage. A Jacobian costs as much as a few dozen residuals, so its inverse is kept
/// from step to step and improved by Broyden's updates; damped Newton takes over where that fails.
/// </summary>
/// <param name="layout">Of their modes.</param>
internal sealed class ReducedNewton(ModeLayout layout)
{
    private const int ResidualsPerJacobian = 35;
    private const int QuasiNewtonIterations = 14, DampedIterations = 25, Halvings = 6;

    // Updates should shrink by the first factor. Where points begin to yield they may not, for a few iterations.
    private const double Contraction = 0.6, MostGrowth = 1.5;
    private const int MostSlowIterations = 2;

    // An inverse serves steps that are up to this many times longer or shorter than its own.
    private const double StepChange = 3;

    // It is made for a step up to this many times longer than the present one.
    private const double MostAhead = 1.4;

    // A field is judged against no less than this share of its typical norm.
    private const double SmallestScale = 1e-3;

    private readonly FieldVector update = new(layout.OfState), step = new(layout.OfState);
    private readonly BroydenUpdates broyden = new(layout.StateSize);
    private IWindowEquations equations = null!;
    private double[] largestNorms = [];

    // The weight of the stage that the inverse is for; NaN if there is none.
    private double weightOfInverse;

    // Of any stage that is to come.
    private double largestWeight;
    private int spareResiduals;

    public int Residuals { get; private set; }

    public int Jacobians { get; private set; }

    /// <summary>
    /// Whether each new length of step gets a Jacobian of its own. Steps so long that their first guesses are poor need that, or
    /// the iteration may stray to a solution that is not physical.
    /// </summary>
    public bool RenewsForEachStep { get; set; }

    /// <summary>The relative error that may be left.</summary>
    public double Tolerance { get; set; }

    /// <summary>What the last converged state still lacks: subtracting it gives a better one.</summary>
    public FieldVector Remainder => update;

    /// <summary>Steps mostly grow, so an inverse lasts longer if it is made for a later one.</summary>
    private double WeightAhead => equations.Weight * Math.Clamp(Math.Sqrt(largestWeight / equations.Weight), 1, MostAhead);

    /// <summary>What each field is judged against at the start of a run.</summary>
    public static double[] FirstScales() => [SmallestScale, SmallestScale, SmallestScale];

    /// <summary>The scales are each field's largest norm so far, and are kept up to date.</summary>
    public void Start(IWindowEquations solved, double[] scales, ReadOnlySpan<Stage> stages)
    {
        equations = solved;
        (largestNorms, weightOfInverse, largestWeight, Residuals, Jacobians) = (scales, double.NaN, 0, 0, 0);
        foreach (Stage stage in stages)
            largestWeight = Math.Max(largestWeight, stage.Weight);
    }

    /// <summary>From a good guess. On success the equations were last evaluated at the state.</summary>
    /// <exception cref="ConvergenceException">They are in singles, and need doubles.</exception>
    public bool SolveByBroyden(FieldVector state)
    {
        bool serves = RenewsForEachStep
            ? equations.Weight == weightOfInverse
            : equations.Weight <= StepChange * weightOfInverse && weightOfInverse <= StepChange * equations.Weight;
        if ((!serves || spareResiduals <= 0) && !Refresh(state, RenewsForEachStep ? equations.Weight : WeightAhead))
            return false;
        double size = NewUpdate(state);
        int slowIterations = 0;
        for (int iteration = 0; iteration < QuasiNewtonIterations && double.IsFinite(size); iteration++)
        {
            if (size <= Tolerance)
                return Accept(state);
            spareResiduals -= iteration > 0 ? 1 : 0;
            step.CopyFrom(update.Values);
            Dense.AddScaled(-1, step.Values, state.Values);
            double before = size;
            size = NewUpdate(state);
            if (size <= Tolerance)
                return Accept(state);
            if (size < Contraction * before || (size < MostGrowth * before && slowIterations++ < MostSlowIterations))
                broyden.Improve(step.Values, update.Values);
            else if (equations.IsSingle && Tolerance < 2 * NoiseOfSingles(state))
                throw new ConvergenceException("Rounding keeps the reduced equations from converging.");
            else if (Refresh(state, equations.Weight))
                size = NewUpdate(state);
            else
                return false;
        }
        return false;
    }

    /// <summary>Exact Jacobians, and steps that are halved until the next update is smaller than this one.</summary>
    public bool SolveByDampedNewton(FieldVector state)
    {
        for (int iteration = 0; iteration < DampedIterations && Refresh(state, equations.Weight); iteration++)
        {
            if (NewUpdate(state) <= Tolerance)
                return Accept(state);
            step.CopyFrom(update.Values);
            double length = Dense.Norm(step.Values), share = 1;
            Dense.AddScaled(-1, step.Values, state.Values);
            bool Improved() => NewUpdate(state) <= Tolerance || Dense.Norm(update.Values) < (1 - share / 4) * length;
            for (int halving = 0; !Improved(); halving++)
            {
                if (halving == Halvings)
                    return false;
                Dense.AddScaled(share /= 2, step.Values, state.Values);
            }
        }
        return false;
    }

    /// <summary>
    /// How much of an update is rounding if the equations are in singles, in the measure of the <see cref="Tolerance"/>. It moves
    /// the state last evaluated in its last digits, and sees what that does. Doubles round alike, but by a known factor less.
    /// </summary>
    public double NoiseOfSingles(FieldVector state)
    {
        double rounding = equations.IsSingle ? Precision.OfSingles : Precision.OfDoubles;
        NewUpdate(state);
        step.CopyFrom(update.Values);
        for (int mode = 0; mode < state.Values.Length; mode++)
            state.Values[mode] *= 1 + (mode % 2 == 0 ? 2 : -2) * rounding;
        NewUpdate(state);
        Dense.AddScaled<double>(-1, update.Values, step.Values);
        return SizeOf(step, state) * (Precision.OfSingles / rounding);
    }

    private bool Refresh(FieldVector state, double weight)
    {
        Jacobians++;
        spareResiduals = ResidualsPerJacobian;
        broyden.Clear();
        weightOfInverse = equations.TryFactor(state, weight) ? weight : double.NaN;
        return !double.IsNaN(weightOfInverse);
    }

    /// <summary>Gives the update's largest size relative to its field; NaN if the law cannot be evaluated.</summary>
    private double NewUpdate(FieldVector state)
    {
        Residuals++;

        // Flux grows with the step and storage does not, so an inverse for another length is corrected halfway.
        equations.Solve(state, Math.Sqrt(weightOfInverse / equations.Weight), update.Values);
        broyden.Apply(update.Values);
        return SizeOf(update, state);
    }

    private double SizeOf(FieldVector change, FieldVector state)
    {
        double size = 0;
        for (int field = 0; field < Field.Count; field++)
            size = Math.Max(size, Dense.Norm(change[field]) / Math.Max(largestNorms[field], Dense.Norm(state[field])));
        return size;
    }

    private bool Accept(FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
            largestNorms[field] = Math.Max(largestNorms[field], Dense.Norm(state[field]));
        return true;
    }
}

using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>
/// Solves the reduced equations of a stage. A Jacobian costs as much as a few dozen residuals, so its inverse is kept
/// from step to step and improved by Broyden's updates; damped Newton takes over where that fails.
/// </summary>
/// <param name="equations">What is solved.</param>
/// <param name="layout">Of their modes.</param>
/// <param name="tolerance">The first <see cref="Tolerance"/>.</param>
internal sealed class ReducedNewton(ProjectedResidual equations, ModeLayout layout, double tolerance)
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
    private readonly InverseJacobian inverse = new(layout);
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
    public double Tolerance { get; set; } = tolerance;

    /// <summary>What the last converged state still lacks: subtracting it gives a better one.</summary>
    public FieldVector Remainder => update;

    /// <summary>Steps mostly grow, so an inverse lasts longer if it is made for a later one.</summary>
    private double WeightAhead => equations.Weight * Math.Clamp(Math.Sqrt(largestWeight / equations.Weight), 1, MostAhead);

    /// <summary>What each field is judged against at the start of a run.</summary>
    public static double[] FirstScales() => [SmallestScale, SmallestScale, SmallestScale];

    /// <summary>The scales are each field's largest norm so far, and are kept up to date.</summary>
    public void Start(double[] scales, ReadOnlySpan<Stage> stages)
    {
        (largestNorms, weightOfInverse, largestWeight, Residuals, Jacobians) = (scales, double.NaN, 0, 0, 0);
        foreach (Stage stage in stages)
            largestWeight = Math.Max(largestWeight, stage.Weight);
    }

    /// <summary>From a good guess. On success the equations were last evaluated at the state.</summary>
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
                inverse.Improve(step.Values, update.Values);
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

    private bool Refresh(FieldVector state, double weight)
    {
        Jacobians++;
        spareResiduals = ResidualsPerJacobian;
        equations.Jacobian(state, weight, inverse.Jacobian);
        weightOfInverse = inverse.TryFactor() ? weight : double.NaN;
        return !double.IsNaN(weightOfInverse);
    }

    /// <summary>Gives the update's largest size relative to its field; NaN if the law cannot be evaluated.</summary>
    private double NewUpdate(FieldVector state)
    {
        Residuals++;

        // Flux grows with the step and storage does not, so an inverse for another length is corrected halfway.
        FieldVector residual = equations.Evaluate(state);
        Dense.Scale(Math.Sqrt(weightOfInverse / equations.Weight), residual.Values.AsSpan(residual.OffsetOf(Field.Pressure)));
        inverse.Apply(residual.Values, update.Values);
        double size = 0;
        for (int field = 0; field < Field.Count; field++)
            size = Math.Max(size, Dense.Norm(update[field]) / Math.Max(largestNorms[field], Dense.Norm(state[field])));
        return size;
    }

    private bool Accept(FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
            largestNorms[field] = Math.Max(largestNorms[field], Dense.Norm(state[field]));
        return true;
    }
}

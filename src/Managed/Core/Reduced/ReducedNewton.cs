using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;

namespace RomPetsc.Reduced;

/// <summary>
/// Solves the reduced equations of a stage. A Jacobian costs as much as a few dozen residuals, so its inverse is kept
/// from step to step and improved by Broyden's updates; damped Newton takes over where that fails.
/// </summary>
internal sealed class ReducedNewton(ProjectedResidual equations, LinearOperator linear, ModeLayout layout, double tolerance)
{
    private const int ResidualsPerJacobian = 25;
    private const int QuasiNewtonIterations = 14, DampedIterations = 25, Halvings = 6;

    // An inverse serves steps whose length differs from its own by up to this share.
    private const double StepChange = 0.08;

    // A field is judged against no less than this share of its typical norm.
    private const double SmallestScale = 1e-3;

    private readonly FieldVector update = new(layout.OfState), step = new(layout.OfState), pulled = new(layout.OfState);
    private readonly Matrix jacobian = new(layout.StateSize, layout.StateSize), inverse = new(layout.StateSize, layout.StateSize);
    private double[] largestNorms = [];

    // The weights of the stages that those are for. NaN if there is no inverse.
    private double weightOfJacobian, weightOfInverse;
    private int spareResiduals;

    public int Residuals { get; private set; }

    public int Jacobians { get; private set; }

    /// <summary>What the last converged state still lacks: subtracting it gives a better one.</summary>
    public FieldVector Remainder => update;

    /// <summary>What each field is judged against at the start of a run.</summary>
    public static double[] FirstScales() => [SmallestScale, SmallestScale, SmallestScale];

    /// <summary>The scales are each field's largest norm so far, and are kept up to date.</summary>
    public void Start(double[] scales) => (largestNorms, weightOfInverse, Residuals, Jacobians) = (scales, double.NaN, 0, 0);

    /// <summary>From a good guess. On success the equations were last evaluated at the state.</summary>
    public bool SolveByBroyden(FieldVector state)
    {
        if ((double.IsNaN(weightOfInverse) || spareResiduals <= 0 || !FollowStepLength()) && !Refresh(state))
            return false;
        double size = NewUpdate(state);
        for (int iteration = 0; iteration < QuasiNewtonIterations && double.IsFinite(size); iteration++)
        {
            if (size <= tolerance)
                return Accept(state);
            spareResiduals -= iteration > 0 ? 1 : 0;
            step.CopyFrom(update.Values);
            Dense.AddScaled(-1, step.Values, state.Values);
            double before = size;
            size = NewUpdate(state);
            if (size <= tolerance)
                return Accept(state);
            if (size < 0.6 * before)
                ImproveInverse();
            else if (Refresh(state))
                size = NewUpdate(state);
            else
                return false;
        }
        return false;
    }

    /// <summary>Exact Jacobians, and steps that are halved until the next update is smaller than this one.</summary>
    public bool SolveByDampedNewton(FieldVector state)
    {
        for (int iteration = 0; iteration < DampedIterations && Refresh(state); iteration++)
        {
            if (NewUpdate(state) <= tolerance)
                return Accept(state);
            step.CopyFrom(update.Values);
            double length = Dense.Norm(step.Values), share = 1;
            Dense.AddScaled(-1, step.Values, state.Values);
            bool Improved() => NewUpdate(state) <= tolerance || Dense.Norm(update.Values) < (1 - share / 4) * length;
            for (int halving = 0; !Improved(); halving++)
            {
                if (halving == Halvings)
                    return false;
                Dense.AddScaled(share /= 2, step.Values, state.Values);
            }
        }
        return false;
    }

    private bool Refresh(FieldVector state)
    {
        Jacobians++;
        spareResiduals = ResidualsPerJacobian;
        equations.Jacobian(state, jacobian);
        weightOfJacobian = equations.Weight;
        return Invert();
    }

    /// <summary>Where steps grow, stretching the last Jacobian costs far less than a new one. False if that fails.</summary>
    private bool FollowStepLength() =>
        Math.Abs(equations.Weight - weightOfInverse) <= StepChange * weightOfInverse
        || Invert();

    /// <summary>The exact linear terms tell what of a Jacobian grows with the length of the step.</summary>
    private bool Invert()
    {
        linear.Stretch(jacobian, equations.Weight / weightOfJacobian, inverse);
        weightOfInverse = layout.TryInvert(inverse) ? equations.Weight : double.NaN;
        return !double.IsNaN(weightOfInverse);
    }

    /// <summary>Gives the update's largest size relative to its field; NaN if the law cannot be evaluated.</summary>
    private double NewUpdate(FieldVector state)
    {
        Residuals++;
        update.Clear();
        Dense.AddRowDots(inverse.Values, equations.Evaluate(state).Values, update.Values);
        double size = 0;
        for (int field = 0; field < Field.Count; field++)
            size = Math.Max(size, Dense.Norm(update[field]) / Math.Max(largestNorms[field], Dense.Norm(state[field])));
        return size;
    }

    /// <summary>Broyden's good update of the inverse, applied to the pending update too.</summary>
    private void ImproveInverse()
    {
        double squared = Dense.Dot(step.Values, step.Values), gained = squared - Dense.Dot(step.Values, update.Values);
        if (!(gained > 0.2 * squared))
            return;
        pulled.Clear();
        Dense.AddRowCombination(step.Values, inverse.Values, pulled.Values);
        for (int row = 0; row < inverse.Rows; row++)
            Dense.AddScaled(update.Values[row] / gained, pulled.Values, inverse[row]);
        Dense.Scale(squared / gained, update.Values);
    }

    private bool Accept(FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
            largestNorms[field] = Math.Max(largestNorms[field], Dense.Norm(state[field]));
        return true;
    }
}

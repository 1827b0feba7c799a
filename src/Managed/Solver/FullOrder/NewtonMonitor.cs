using RomPetsc.Interop;

namespace RomPetsc.FullOrder;

/// <summary>
/// Decides when a step has converged and when its tangent is too old. With updates shrinking by θ each time, the
/// error that is left is about θ/(1 − θ) times the last update.
/// </summary>
/// <param name="tolerance">On that error, relative to each field's largest change.</param>
/// <param name="iterationsPerTangent">How many iterations cost as much as a new tangent.</param>
/// <param name="isInexact">Whether a linear solve can miss a smooth error, which its update then does not show.</param>
internal sealed class NewtonMonitor(double tolerance, int iterationsPerTangent, bool isInexact = false)
{
    private const double LeastAssumedRate = 0.02, SlowRate = 0.04, StallingRate = 0.3;

    // Where points switch between loading and unloading, the second step on a tangent can undo the first for ever. So once a
    // stage has stalled, a tangent serves again only after a step that has lowered the residual to this fraction.
    private const double SettledRate = 0.1;

    // An inexact linear solve may leave this share of the error, however far the residual falls.
    private const double LeastInexactRate = 0.1;

    // Rounding stalls an iteration too. It is taken to be the cause once the residual has fallen to the first share of
    // where it began, or the update to the second share of the tolerance. Any other stall is no convergence.
    private const double SolvedShare = 1e-6, RoundingShare = 1e-3;

    // Beyond a limit load the fields are large, so the unbalanced force looks small beside them. It never falls to this share.
    private const double FallenShare = 1e-2;

    // A missed smooth error is suspected while the residual, times the largest ratio of an update to its residual, is this many
    // tolerances. Rounding may keep it there, so the suspicion costs only a few iterations.
    private const double Suspicious = 3;
    private const int MostExtraIterations = 2;

    private double lastSize, firstResidual, lastResidual, rate, updatePerResidual;
    private int iterationsWithTangent, extraIterations;
    private bool hasStalled, isUnsettled;

    public bool IsStalling => rate > StallingRate;

    public bool WantsTangent => IsStalling || isUnsettled || (rate > SlowRate && iterationsWithTangent >= iterationsPerTangent);

    /// <summary>How much the next linear solve must lower its residual, at most, for the step to converge.</summary>
    public double NeededReduction => lastSize > 0 ? tolerance / (lastSize * Math.Max(rate, LeastAssumedRate)) : 0;

    public void TangentRenewed() =>
        (hasStalled, isUnsettled, rate, iterationsWithTangent) = (hasStalled || IsStalling, false, 0, 0);

    /// <summary>What it carries from one stage to the next.</summary>
    public double[] ToNumbers() => [rate, iterationsWithTangent];

    public void Restore(ReadOnlySpan<double> numbers) => (rate, iterationsWithTangent) = (numbers[0], (int)numbers[1]);

    /// <summary>
    /// The update is the last one's size, relative as the tolerance is; it is not asked for at iteration 0. A line search can
    /// make it small far from any solution, so a damped iteration must have a small residual too.
    /// </summary>
    public Verdict Judge(int iteration, double residual, Func<double> updateSize, bool damped = false)
    {
        isUnsettled = false;
        if (!double.IsFinite(residual))
            return Verdict.Diverged;
        if (residual == 0)
            return Verdict.Converged;
        (double residualRate, lastResidual) = (residual / lastResidual, residual);
        if (iteration == 0)
        {
            (lastSize, firstResidual, updatePerResidual, extraIterations, hasStalled) = (0, residual, 0, 0, false);
            return Verdict.Continue;
        }
        double size = updateSize();
        iterationsWithTangent++;
        if (iteration > 1 && iterationsWithTangent > 1)
            rate = size / lastSize;
        lastSize = size;
        updatePerResidual = Math.Max(updatePerResidual, size * residualRate / residual);
        double assumed = Math.Max(Math.Max(rate, residualRate), isInexact ? LeastInexactRate : LeastAssumedRate);
        double factor = assumed < 1 ? assumed / (1 - assumed) : double.PositiveInfinity;
        bool isSolved = residual <= SolvedShare * firstResidual;
        bool isBalanced = isSolved || residual <= tolerance * (residual <= FallenShare * firstResidual ? 1 : RoundingShare);
        if (size * Math.Min(factor, isSolved ? 1 : 1 / RoundingShare) <= tolerance && (!damped || isBalanced))
        {
            bool isSuspect = isInexact && residual * updatePerResidual > Suspicious * tolerance;
            return isSuspect && extraIterations++ < MostExtraIterations ? Verdict.Continue : Verdict.Converged;
        }
        isUnsettled = hasStalled && residualRate > SettledRate;
        return double.IsFinite(size) ? Verdict.Continue : Verdict.Diverged;
    }
}

using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.FullOrder;

/// <summary>Chooses steps so that the estimated error in time stays within the case's tolerance. All is collective.</summary>
/// <param name="definition">A case that has a tolerance.</param>
/// <param name="stepper">Takes the steps.</param>
/// <param name="estimator">Judges them.</param>
/// <param name="attempt">How often the run has missed the tolerance before. Each time, a step may add less to the error.</param>
internal sealed class AdaptiveSteps(CaseDefinition definition, Stepper stepper, TimeErrorEstimator estimator, int attempt)
{
    private const int MostAttempts = 4, MostSteps = 200_000;

    // A step may use up this share of what is left of the tolerance, divided by the second number for each attempt.
    private const double FirstShare = 0.55, Tightening = 5;

    // A small error that a shorter try hardly lessens was left by the inexact solves of the step before. No length removes it.
    private const double LeastFall = 0.8, MostInherited = 20;

    // A step below this share of the time, or at first of the run, keeps too few digits.
    private const double ShortestStep = 1e-12, ShortestFirstStep = 1e-20;

    private readonly double tolerance = definition.Time.Tolerance!.Value;
    private int steps;

    public StepController Controller { get; } = new(stepper.Scheme.Order);

    public int Attempt => attempt;

    /// <summary>How many steps were taken back.</summary>
    public int Rejected { get; set; }

    /// <summary>Takes one step towards the stop, which the caller must accept, and gives its end.</summary>
    /// <exception cref="ConvergenceException">No step is short enough.</exception>
    public double Take(double start, double stop)
    {
        if (start == 0)
            FindScales(stop);
        if (start == 0 || estimator.JumpsAt(start))
            Controller.StartSuddenly(start, stop);
        for (double lastError = double.NaN, firstLength = Controller.Length; ; Rejected++)
        {
            double end = Controller.EndOfStep(start, stop);
            bool solved = estimator.TryStep(start, end);
            double error = solved ? estimator.Growth(tolerance, FirstShare / Math.Pow(Tightening, attempt)) : double.NaN;
            bool isInherited = error > Math.Max(1, LeastFall * lastError) && error < MostInherited;
            lastError = error;
            if (isInherited)
                Controller.Length = firstLength;
            if (isInherited || Controller.Accepts(end - start, error))
                return ++steps <= MostSteps ? end : throw Unmet(Invariant($"{MostSteps:N0} steps reach only t = {end:G6} s."));
            if (solved)
                estimator.Rewind();
            if (Controller.Length > Math.Max(ShortestStep * start, ShortestFirstStep * definition.Times[^1]))
                continue;
            throw solved
                ? Unmet(Invariant($"At t = {start:G6} s even a step of {end - start:G3} s is too inaccurate."))
                : stepper.Solver.Failure(start, end);
        }
    }

    /// <summary>At the end of the run: whether it has to be made again with shorter steps.</summary>
    /// <exception cref="ConvergenceException">It has been made too often.</exception>
    public bool MissedTolerance() => estimator.RelativeError is var error && !(error <= tolerance)
        && (attempt + 1 < MostAttempts
            ? true
            : throw Unmet(Invariant($"After {MostAttempts} runs the error is still {error:0.0e0}.")));

    /// <summary>
    /// Errors count against the largest changes so far, which are nothing at first. A few very long steps, solved roughly and
    /// taken back, tell how large the changes will be. They may overshoot, so only a share of that counts.
    /// </summary>
    private void FindScales(double firstStop)
    {
        const double Growth = 30, Accuracy = 1e-2, Share = 0.75;
        double end = definition.Times[^1], usual = stepper.Solver.Tolerance;
        stepper.Solver.Tolerance = Accuracy;
        for (double from = 0, to = Math.Min(firstStop, end / (Growth * Growth)); from < end && stepper.TryStep(from, to);)
            (from, to) = (to, Math.Min(end, Growth * to));
        stepper.Rewind();
        stepper.State.Clear();
        stepper.Solver.Tolerance = usual;
        Dense.Scale(Share / (1 + attempt), stepper.Solver.LargestChanges);
    }

    private ConvergenceException Unmet(string cause) => new(
        Invariant($"{definition.Time.Origin}: time.tolerance = {tolerance:G3} cannot be met. {cause} ")
        + "Loosen it, or look for a load that is infinite or oscillates without end there.");
}

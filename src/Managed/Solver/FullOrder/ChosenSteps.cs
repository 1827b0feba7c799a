using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.FullOrder;

/// <summary>Chooses steps so that the estimated error in time stays within the case's tolerance. All is collective.</summary>
/// <param name="definition">A case that has a tolerance.</param>
/// <param name="stepper">Takes the steps.</param>
/// <param name="estimator">Judges them.</param>
/// <param name="interpolation">Judges what is read within them.</param>
/// <param name="stops">Zero, and the times at which a step must end.</param>
/// <param name="attempt">How often the run has missed the tolerance before, and how far it has been tightened for that.</param>
internal sealed class ChosenSteps(
    CaseDefinition definition, Stepper stepper, TimeErrorEstimator estimator, InterpolationCheck interpolation, double[] stops,
    Attempt attempt) : IStepPolicy
{
    // What Newton's method may leave in a stage, as a share of the tolerance on time.
    private const double NewtonShare = 0.02;

    private const int MostAttempts = 4, MostSteps = 200_000;

    // In the first attempt, a step may use up this share of what is left of the tolerance.
    private const double FirstShare = 0.55;

    // Each further attempt divides that share by at least this, and aims at the second number times the tolerance.
    private const double LeastTightening = 5, AimOfRetry = 0.7;

    // A small error that a shorter try hardly lessens was left by the inexact solves of the step before. No length removes it.
    private const double LeastFall = 0.8, MostInherited = 20, Unchanged = 0.02;

    // A jump that takes this fraction of the tolerance leaves the steps too little of it.
    private const double NearlyAll = 0.95;

    // A step below this share of the time, or at first of the run, keeps too few digits.
    private const double ShortestStep = 1e-12, ShortestFirstStep = 1e-20;

    // Rock that has become unstable snaps from one equilibrium to the next, however short the step. Steps of this fraction of the
    // time are then accepted with whatever error they have, and the run reports it.
    private const double ShortestUnstableStep = 0.01;

    private readonly double tolerance = definition.Time.Tolerance!.Value;
    private readonly StepController controller = new(stepper.Scheme.Order);
    private int steps;

    // The largest error that a jump itself has left, as a fraction of the field's change. Rock yields under a jump in one
    // increment, however short the step.
    private double ofJumps;

    public double[] Stops => stops;

    public double NewtonTolerance => stepper.Solver.ToleranceFor(NewtonShare * tolerance / Headroom);

    public int Cuts => 0;

    public int Rejected { get; private set; }

    /// <summary>What steps can reach: the tolerance, unless a jump has taken nearly all of it.</summary>
    private double Reachable => ofJumps > NearlyAll * tolerance ? 2 * ofJumps : tolerance;

    /// <summary>Where the rock amplifies errors, a further attempt aims this many times below the tolerance.</summary>
    private double Headroom => estimator.IsAmplified ? attempt.Tightening : 1;

    private Breakpoint[] Breakpoints => stepper.Equations.Points.Instance.Breakpoints;

    /// <summary>In reported times, or in hundredths of the run where the case gives only its end.</summary>
    public (int Done, int Total) Progress(double time, int stopsReached) => definition.ReportsChosenSteps
        ? ((int)(100 * time / stops[^1]), 100)
        : (NextReport(time) - 1, definition.Times.Length - 1);

    public void Advance(double start, double stop, StepAcceptance accept)
    {
        double end = Take(start, stop);
        estimator.Accept(start, end, counts: true);
        accept(start, end);
    }

    public Attempt? NextAttempt()
    {
        double error = estimator.Worst.Size;
        if (error <= Reachable || stepper.Relaxes)
            return null;
        if (attempt.Number + 1 == MostAttempts)
            throw Unmet(Invariant($"After {MostAttempts} runs the error is still {error:0.0e0}."));
        if (estimator.IsAmplified)
            return new(attempt.Number + 1, attempt.Tightening * error / (AimOfRetry * AimOfRetry * Reachable));

        // An error that never decays grows with the number of steps. At order q it goes as the share to the power q/(q + 1).
        double order = estimator.Worst.Kind == OutputScales.Stress ? 1 : stepper.Scheme.Order;
        double tightening = double.MaxNumber(LeastTightening, Math.Pow(error / (AimOfRetry * Reachable), (order + 1) / order));
        return new(attempt.Number + 1, attempt.Tightening * tightening);
    }

    public double[] ToNumbers() =>
    [
        attempt.Number, Rejected, controller.Length, .. stepper.Solver.LargestChanges, estimator.ExpectedStress,
        attempt.Tightening, ofJumps,
    ];

    public void Restore(int cuts, double[] numbers)
    {
        (Rejected, controller.Length) = ((int)numbers[1], numbers[2]);
        numbers.AsSpan(3, Field.Count).CopyTo(stepper.Solver.LargestChanges);
        // Checkpoints of format 2 end here. They always tightened by the least.
        double[] rest = numbers.Length > 3 + Field.Count ? numbers[^3..] : [0, Math.Pow(LeastTightening, numbers[0]), 0];
        (estimator.ExpectedStress, attempt, ofJumps) = (rest[0], new((int)numbers[0], rest[1]), rest[2]);
    }

    /// <summary>The index of the first reported time after this one; beyond the last at the end.</summary>
    private int NextReport(double time) =>
        time >= stops[^1] ? definition.Times.Length
            : TimeGrid.StepTo(definition.Times, Math.Max(double.Epsilon, time * (1 + 1e-11)));

    /// <summary>Tries shorter and shorter steps until one passes, and gives its end.</summary>
    private double Take(double start, double stop)
    {
        double nextReport = Math.Min(stop, definition.Times[NextReport(start)]);
        if (start == 0)
            FindScales(nextReport);
        bool isSudden = start == 0 || estimator.JumpsAt(start);
        if (isSudden)
            controller.StartSuddenly(start, nextReport);
        double shortest = stepper.Relaxes ? ShortestUnstableStep * start : 0;
        for (double lastError = double.NaN, firstLength = controller.Length; ; Rejected++)
        {
            bool isShortest = controller.Length <= shortest;
            controller.Length = Math.Max(controller.Length, shortest);
            double end = controller.EndOfStep(start, stop);
            // Nothing is reported from within a step whose interpolation cannot be checked.
            if (!interpolation.IsPossible && end > nextReport && stop - nextReport > 1e-9 * stop)
                end = nextReport;
            // One step from a kink to the next would leave only a straight line to read.
            if (end == stop && DenseOutput.EndsPiece(Breakpoints, start) && stop - start > 1e-9 * stop
                && (stop == stops[^1] || DenseOutput.EndsPiece(Breakpoints, stop)))
            {
                end = (start + stop) / 2;
            }
            bool solved = estimator.TryStep(start, end);
            double error = !solved ? double.NaN : Math.Max(
                estimator.Growth(Reachable / Headroom, FirstShare * Headroom / attempt.Tightening),
                interpolation.ErrorOf(start, end, estimator.PresentScales) / tolerance);
            bool isInherited = error > Math.Max(1, LeastFall * lastError) && error < MostInherited;
            // Every try after a jump is at least a tenth shorter, so only an error that stays is the jump's own.
            if (isSudden && error > 1 && Math.Abs(error - lastError) < Unchanged * error && definition.CanYield)
                (isInherited, ofJumps) = (true, Math.Max(ofJumps, estimator.PendingError));
            lastError = error;
            if (isInherited)
                controller.Length = firstLength;
            if (isInherited || controller.Accepts(end - start, error) || (isShortest && solved))
                return ++steps <= MostSteps ? end : throw Unmet(Invariant($"{MostSteps:N0} steps reach only t = {end:G6} s."));
            if (solved)
                estimator.Rewind();
            if (!isShortest && controller.Length > Math.Max(ShortestStep * start, ShortestFirstStep * definition.Times[^1]))
                continue;
            throw solved
                ? Unmet(Invariant($"At t = {start:G6} s even a step of {end - start:G3} s is too inaccurate."))
                : stepper.Solver.Failure(start, end);
        }
    }

    /// <summary>
    /// Errors count against the largest changes so far, which are nothing at first. A few very long steps, solved roughly and
    /// taken back, tell how large the changes will be. They may overshoot, so only a share of that counts.
    /// </summary>
    private void FindScales(double firstStop)
    {
        const double Growth = 30, Accuracy = 1e-2, Share = 0.75;
        double end = definition.Times[^1], usual = stepper.Solver.Tolerance;
        stepper.Solver.Tolerance = Accuracy;
        double[] breakpoints =
            Array.ConvertAll(definition.Timeline.Stops(stepper.Equations.Points.Instance.Parameters), each => each.Time);
        for (double from = 0, to = Math.Min(firstStop, end / (Growth * Growth)); from < end && stepper.TryStep(from, to);)
        {
            estimator.ExpectedStress =
                Math.Max(estimator.ExpectedStress, Share / (1 + attempt.Number) * estimator.ChangeOfStress(to));
            (from, to) = (to, Math.Min(breakpoints[TimeGrid.StepTo(breakpoints, to * (1 + 1e-11))], Growth * to));
        }
        stepper.Rewind();
        stepper.State.Clear();
        stepper.Solver.Tolerance = usual;
        Dense.Scale(Share / (1 + attempt.Number), stepper.Solver.LargestChanges);
    }

    private ConvergenceException Unmet(string cause) => new(
        Invariant($"{definition.Time.Origin}: time.tolerance = {tolerance:G3} cannot be met. {cause} ")
        + "Loosen it, or look for a load that is infinite or oscillates without end there.");
}

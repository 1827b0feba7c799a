using RomPetsc.Cases;
using RomPetsc.Numerics;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.FullOrder;

/// <summary>Chooses steps so that the estimated error in time stays within the case's tolerance. All is collective.</summary>
/// <param name="definition">A case that has a tolerance.</param>
/// <param name="stepper">Takes the steps.</param>
/// <param name="estimator">Judges them.</param>
/// <param name="stops">Zero, and the times at which a step must end.</param>
/// <param name="attempt">How often the run has missed the tolerance before. Each time, a step may add less to the error.</param>
internal sealed class ChosenSteps(
    CaseDefinition definition, Stepper stepper, TimeErrorEstimator estimator, double[] stops, int attempt) : IStepPolicy
{
    // What Newton's method may leave in a stage, as a share of the tolerance on time.
    private const double NewtonShare = 0.02;

    private const int MostAttempts = 4, MostSteps = 200_000;

    // A step may use up this share of what is left of the tolerance, divided by the second number for each attempt.
    private const double FirstShare = 0.55, Tightening = 5;

    // A small error that a shorter try hardly lessens was left by the inexact solves of the step before. No length removes it.
    private const double LeastFall = 0.8, MostInherited = 20;

    // A step below this share of the time, or at first of the run, keeps too few digits.
    private const double ShortestStep = 1e-12, ShortestFirstStep = 1e-20;

    private readonly double tolerance = definition.Time.Tolerance!.Value;
    private readonly StepController controller = new(stepper.Scheme.Order);
    private int steps;

    public double[] Stops => stops;

    public double NewtonTolerance => NewtonShare * tolerance;

    public int Attempt => attempt;

    public int Cuts => 0;

    public int Rejected { get; private set; }

    /// <summary>In hundredths of the run where the case gives only its end.</summary>
    public (int Done, int Total) Progress(double time, int stopsReached) =>
        definition.Time.ReportsEveryStep ? ((int)(100 * time / stops[^1]), 100) : (stopsReached, stops.Length - 1);

    public void Advance(double start, double stop, StepAcceptance accept)
    {
        double end = Take(start, stop);
        estimator.Accept(start, end, counts: true);
        accept(start, end, definition.Reports(end));
    }

    public bool MissedTolerance() => estimator.RelativeError is var error && !(error <= tolerance)
        && (attempt + 1 < MostAttempts
            ? true
            : throw Unmet(Invariant($"After {MostAttempts} runs the error is still {error:0.0e0}.")));

    public double[] ToNumbers() => [attempt, Rejected, controller.Length, .. stepper.Solver.LargestChanges];

    public void Restore(int cuts, double[] numbers)
    {
        (attempt, Rejected, controller.Length) = ((int)numbers[0], (int)numbers[1], numbers[2]);
        numbers[3..].CopyTo(stepper.Solver.LargestChanges, 0);
    }

    /// <summary>Tries shorter and shorter steps until one passes, and gives its end.</summary>
    private double Take(double start, double stop)
    {
        if (start == 0)
            FindScales(stop);
        if (start == 0 || estimator.JumpsAt(start))
            controller.StartSuddenly(start, stop);
        for (double lastError = double.NaN, firstLength = controller.Length; ; Rejected++)
        {
            double end = controller.EndOfStep(start, stop);
            bool solved = estimator.TryStep(start, end);
            double error = solved ? estimator.Growth(tolerance, FirstShare / Math.Pow(Tightening, attempt)) : double.NaN;
            bool isInherited = error > Math.Max(1, LeastFall * lastError) && error < MostInherited;
            lastError = error;
            if (isInherited)
                controller.Length = firstLength;
            if (isInherited || controller.Accepts(end - start, error))
                return ++steps <= MostSteps ? end : throw Unmet(Invariant($"{MostSteps:N0} steps reach only t = {end:G6} s."));
            if (solved)
                estimator.Rewind();
            if (controller.Length > Math.Max(ShortestStep * start, ShortestFirstStep * definition.Times[^1]))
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
        for (double from = 0, to = Math.Min(firstStop, end / (Growth * Growth)); from < end && stepper.TryStep(from, to);)
            (from, to) = (to, Math.Min(definition.Phases[definition.Phases.At(to * (1 + 1e-9))].Until, Growth * to));
        stepper.Rewind();
        stepper.State.Clear();
        stepper.Solver.Tolerance = usual;
        Dense.Scale(Share / (1 + attempt), stepper.Solver.LargestChanges);
    }

    private ConvergenceException Unmet(string cause) => new(
        Invariant($"{definition.Time.Origin}: time.tolerance = {tolerance:G3} cannot be met. {cause} ")
        + "Loosen it, or look for a load that is infinite or oscillates without end there.");
}

using RomPetsc.Cases;
using RomPetsc.Time;

namespace RomPetsc.FullOrder;

/// <summary>Steps from each stop to the next, in smaller parts where Newton's method fails. All is collective.</summary>
internal sealed class GivenSteps(CaseDefinition definition, Stepper stepper, TimeErrorEstimator estimator, double[] stops)
    : IStepPolicy
{
    // What Newton's method may leave over the whole run, relative to each field's largest change.
    private const double RunTolerance = 1e-5;

    // A flow takes ever longer to run away as the load nears the limit load, so that is sought no more finely than this.
    private const int MostRelaxedParts = 32;

    public double[] Stops => stops;

    public double NewtonTolerance => RunTolerance / Math.Max(10, stops.Length);

    public int Cuts { get; private set; }

    public int Rejected => 0;

    public (int Done, int Total) Progress(double time, int stopsReached) => (stopsReached, stops.Length - 1);

    public void Advance(double start, double stop, StepAcceptance accept)
    {
        int mostParts = stepper.Relaxes ? MostRelaxedParts : StepCutter.FinestParts;
        Cuts += StepCutter.Advance(start, stop, TryPart, mostParts) ?? throw stepper.Solver.Failure(start, stop);

        bool TryPart(double from, double to)
        {
            if (!estimator.TryStep(from, to))
                return false;

            // Short steps that are not reported are there to take the shock of a sudden load, so their error does not count.
            estimator.Accept(
                from, to, counts: definition.Time.Tolerance is not null || Array.BinarySearch(definition.Times, to) >= 0);
            accept(from, to);
            return true;
        }
    }

    public Attempt? NextAttempt() => null;

    public double[] ToNumbers() => [];

    public void Restore(int cuts, double[] numbers) => Cuts = cuts;
}

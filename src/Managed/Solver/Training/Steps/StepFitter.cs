using RomPetsc.Assembly;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Steps;

/// <summary>
/// Gives a finished model its steps, and the estimate of their error, by reduced runs alone. Under a tolerance on time, steps are
/// moved from where the measured error is far below the tolerance to where it is above. All is collective.
/// </summary>
/// <param name="problem">Of the training.</param>
/// <param name="trained">Its model.</param>
/// <param name="pilots">The steps that its accurate solves chose, from which the search starts.</param>
internal sealed class StepFitter(TrainingProblem problem, ReducedModel trained, IReadOnlyList<PilotRun> pilots)
{
    // Enough runs for a regression on the parameters, and for the largest error in about fifty.
    private const int LeastRuns = 32, RunsPerParameter = 4;

    // A correction aims at this fraction of the tolerance, and changes the density by no more than the second factor.
    private const double Aim = 0.9, MostChange = ReducedModel.MostCoarsening;
    private const int MostCorrections = 7, MostBendCorrections = 2;

    // An error comes from the steps before it too. They are held to this fraction of it for each step in between.
    private const double Memory = 0.8;

    // If more steps leave over this fraction of the error beyond the tolerance, that error is not theirs. An error that
    // this fraction would bring within the tolerance is not judged so, since any new steps shift the errors by about as much.
    private const double Stall = 0.8;

    private readonly List<double[]> parameters = Parameters(problem);

    // Steps are moved by runs at the first quarter of the parameters, which are the hardest. The others only confirm them.
    private List<double[]> Watched => field ??= parameters[..((parameters.Count + 3) / 4)];

    /// <summary>
    /// The model with its <see cref="ReducedModel.TimeErrors"/>, and the largest error; null if every run failed.
    /// </summary>
    public (ReducedModel Model, MeasuredSteps.Finding? Worst) Fit()
    {
        bool bends = !new CaseInstance(problem.Case, problem.Space.First).HasSmoothFlow;
        Trial best = Completed(bends && problem.Case.Time.Tolerance is { } tolerance ? FitBend(tolerance) : FitDensity());
        if (best.Runs.Length == 0)
            return (best.Model, null);
        var errors = ErrorRegression.Fit(best.Model.Case, [.. best.Runs.Select(run => (run.Parameters, run.OfOutputs))]);
        return (best.Model with { TimeErrors = errors }, best.Runs.MaxBy(run => run.Worst.Error)!.Worst);
    }

    /// <summary>Where runs bend sharply, each at its own time, they keep the training's steps and cut them there.</summary>
    private Trial FitBend(double tolerance)
    {
        var plan = new StepPlan(problem.Plan.Case, problem.Plan.Pilots);
        Trial best = Try(plan, mostBend: tolerance);
        for (int correction = 0; correction < MostBendCorrections && best.Error > tolerance; correction++)
        {
            Trial trial = Try(plan, best.Model.MostBend * Math.Max(Aim * tolerance / best.Error, 1 / (MostChange * MostChange)));
            if (trial.Failures > best.Failures || trial.Error > Math.Max(tolerance, Stall * best.Error))
                break;
            best = trial;
        }
        return best;
    }

    private Trial FitDensity()
    {
        Trial first = Try(new(problem.Plan.Case, pilots)), trial = first, best = first;
        for (int correction = 0; problem.Case.Time.Tolerance is { } tolerance && correction < MostCorrections; correction++)
        {
            // Quantities alone tell of too few times to take steps away. An error above the tolerance also lingers in later
            // steps, so only a trial after its cure shows which of those can go.
            bool mayCoarsen = correction < (first.Error > tolerance ? 2 : 1) && problem.Case.ProbesAndLines.Any();
            if (!mayCoarsen && trial.Error <= tolerance)
                best = trial = Completed(trial);
            if (trial.Runs.Length == 0 || (!mayCoarsen && trial.Error <= tolerance))
                break;
            Trial before = trial;
            trial = Try(trial.Plan.Refined(Factors(trial, tolerance, mayCoarsen ? first.Model.Grid.Steps : null)));
            bool hasStalled = !mayCoarsen && Stall * trial.Error > tolerance
                && trial.Error - tolerance > Stall * (before.Error - tolerance);
            if (hasStalled || trial.Failures > best.Failures)
                break;
            best = trial.Error <= tolerance || trial.Error < best.Error ? trial : best;
        }
        return best;
    }

    private Trial Try(StepPlan plan, double mostBend = double.PositiveInfinity)
    {
        ReducedModel model = OnSteps(plan) with { MostBend = mostBend };
        var trial = new Trial(plan, model, [.. Watched], MeasuredSteps.At(problem, model, Watched));
        return double.IsFinite(mostBend) || trial.Runs.Length == 0 ? Completed(trial) : trial;
    }

    /// <summary>With runs at all parameters. Those that miss the tolerance are watched from then on.</summary>
    private Trial Completed(Trial trial)
    {
        MeasuredSteps[] others = MeasuredSteps.At(problem, trial.Model, [.. parameters.Except(trial.Parameters)]);
        Watched.AddRange(others.Where(run => run.Worst.Error > problem.Case.Time.Tolerance).Select(run => run.Parameters));
        return new(trial.Plan, trial.Model, parameters, [.. trial.Runs, .. others]);
    }

    /// <summary>On the density of each step. The error goes as the steps' length to the power of the scheme's order.</summary>
    /// <param name="trial">Whose steps they are.</param>
    /// <param name="tolerance">On time.</param>
    /// <param name="ofPilots">The steps that limit how long these may grow; null if none may grow.</param>
    private static double[] Factors(Trial trial, double tolerance, double[]? ofPilots)
    {
        double[] errors = [.. trial.Runs[0].ByStep.Select((_, step) => trial.Runs.Max(run => run.ByStep[step]))];
        for (int step = 1; step < errors.Length; step++)
            errors[step] = errors[step] > 0 ? errors[step] : errors[step - 1];
        for (int step = errors.Length - 2; step >= 0; step--)
            errors[step] = Math.Max(errors[step], Memory * errors[step + 1]);
        double[] steps = trial.Model.Grid.Steps;
        double power = 1.0 / trial.Model.Grid.Scheme.Order;
        return [.. errors.Select((error, step) =>
            Math.Clamp(Math.Pow(error / (Aim * tolerance), power), Least(steps[step], steps[step + 1]), MostChange))];

        double Least(double start, double end)
        {
            if (ofPilots is null)
                return 1;
            int step = TimeGrid.StepTo(ofPilots, (start + end) / 2);
            return Math.Clamp((end - start) / (ofPilots[step] - ofPilots[step - 1]), 1, MostChange) / MostChange;
        }
    }

    /// <summary>A quarter are corners, where the steps are tried hardest.</summary>
    private static List<double[]> Parameters(TrainingProblem problem)
    {
        if (!problem.Space.Varies)
            return [problem.Space.First];
        int count = LeastRuns + RunsPerParameter * problem.Case.Parameters.Count(parameter => parameter.Varies);
        var random = new Random(problem.Settings.Seed);
        List<double[]> corners = problem.Space.Samples.Corners(count / 4, random);
        return [.. corners, .. problem.Space.Samples.Inside(count - corners.Count, random)];
    }

    /// <summary>The windows keep their times, as far as the new steps allow.</summary>
    private ReducedModel OnSteps(StepPlan plan)
    {
        TimeGrid grid = plan.At(trained.Case.OwnValues);
        int[] ends = RunSteps.Of(trained, trained.Case.OwnValues, trained.Grid).On(grid).WindowEnds;
        WindowBasis[] bases =
            [.. trained.Windows.Select((window, index) => window.Basis with { Start = ends[index], End = ends[index + 1] })];
        return trained with
        {
            Case = trained.Case.Time.ReportsEveryStep ? trained.Case with { Times = grid.Steps } : trained.Case,
            Grid = grid,
            Plan = trained.Case.Timeline.Moves ? plan : null,
            Windows = [.. trained.Windows.Select((window, index) => window.WithBases(bases[..(index + 1)]))],
        };
    }

    private sealed record Trial(StepPlan Plan, ReducedModel Model, List<double[]> Parameters, MeasuredSteps[] Runs)
    {
        public int Failures => Parameters.Count - Runs.Length;

        public double Error { get; } = Runs.Select(run => run.Worst.Error).DefaultIfEmpty(double.NaN).Max();
    }
}

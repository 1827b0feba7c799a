using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Reduced;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Training.Steps;

/// <summary>
/// The errors of one reduced run's steps, found by comparing it with a reduced run on far more accurate steps. All are fractions
/// of the <see cref="OutputScales"/>.
/// </summary>
/// <param name="Parameters">Of the run.</param>
/// <param name="OfOutputs">In the order of the scales. Those of the quantities keep their signs.</param>
/// <param name="ByStep">The largest of any output in each step of the model's own grid.</param>
/// <param name="Worst">The largest of all.</param>
internal sealed record MeasuredSteps(double[] Parameters, double[] OfOutputs, double[] ByStep, MeasuredSteps.Finding Worst)
{
    // The accurate run has an error too. These cover it where the steps are of implicit Euler, and where rock yields, which is of
    // first order in any scheme.
    private const double MarginOfEuler = 1.15, MarginOfYielding = 2;

    /// <summary>Collective. Leaves out the parameters at which a run fails.</summary>
    public static MeasuredSteps[] At(TrainingProblem problem, ReducedModel model, IReadOnlyList<double[]> parameters)
    {
        // What Newton's method leaves must not pass for an error of the steps.
        double accuracy = Math.Min(model.Tolerance / model.NewtonTightening, model.Case.Time.Tolerance ?? 1) / 100;
        double margin = model.Case.CanYield ? MarginOfYielding
            : model.Grid.Scheme.Order == 1 ? MarginOfEuler : model.Grid.Scheme.RichardsonFactor;
        var own = new Predictor(model, estimateError: false, accuracy);
        var accurate =
            new Predictor(model with { Grid = new(TimeScheme.Sdirk2, model.Grid.Steps) }, estimateError: false, accuracy);
        var mine = new MeasuredSteps?[parameters.Count];
        for (int index = problem.Ranks.Rank; index < mine.Length; index += problem.Ranks.Size)
        {
            double[] at = parameters[index];
            RunSteps steps = model.StepsAt(at);
            RunSteps shorter = steps.OnHalves(Accurate(model.Case, at, steps.Grid));
            if (own.TryRun(at, steps) is { } run && accurate.TryRun(at, shorter) is { } better)
                mine[index] = Compare(model, steps, run, better, margin);
        }
        return
        [
            .. from each in mine.Zip(parameters)
               let worst = problem.Ranks.AllGather<Finding>(each.First is null ? [] : [each.First.Worst])
               where worst.Length > 0
               select new MeasuredSteps(
                   each.Second, problem.Ranks.AllGather<double>(each.First?.OfOutputs),
                   problem.Ranks.AllGather<double>(each.First?.ByStep), worst[0]),
        ];
    }

    /// <summary>Steps of second order and half the length. Given steps first gain those that their loads would need.</summary>
    private static TimeGrid Accurate(CaseDefinition definition, double[] parameters, TimeGrid grid)
    {
        if (definition.Time.Tolerance is not null)
            return (grid.Scheme.Order > 1 ? grid : new(TimeScheme.Sdirk2, grid.Steps)).Halved;
        // Under given steps a formula is read as it is written, so a step must end just before its jump.
        var stops = definition.Timeline.Stops(parameters).ToLookup(
            stop => stop.IsJump, stop => stop.Time * (stop.IsInFormula ? 1 - Breakpoint.Rounding / 2 : 1));
        double[] steps = TimeGrid.Merge(grid.Steps, stops.SelectMany(times => times));
        return new TimeGrid(TimeScheme.Sdirk2, TimeScheme.Sdirk2.WithShortStarts(steps, stops[true])).Halved;
    }

    private static MeasuredSteps Compare(ReducedModel model, RunSteps steps, ReducedRun run, ReducedRun better, double margin)
    {
        var (own, accurate) = (run.History, new History(better.History.Steps, isLinear: false));
        double[] scales = new OutputScales(own, model.OutputCalibration!.LeastScales).Values;
        // Given steps that are not reported are there to take the shock of a sudden load, so their error does not count.
        IEnumerable<double> times = model.Case.Time.Tolerance is null ? own.Times
            : accurate.Steps.Times.ToArray().Union(own.Times).Where(time => !own.FollowsJump(time) && !IsNearHandover(time));
        int[] ofProbes = [.. OutputScales.OfProbes(model.Case).Select(each => each.Place)];
        Finding[] findings =
        [
            .. from each in OutputScales.DifferencesOfProbes(own, accurate, times)
               from kind in ofProbes
               select new Finding(each.ByKind[kind] / scales[kind], kind, each.Probe, each.Time),
            .. own.Peaks.Select((peak, quantity) => new Finding(
                (peak.Value - accurate.Peaks[quantity].Value) / scales[OutputScales.Kinds + quantity],
                OutputScales.Kinds + quantity, Probe: -1, peak.Time)),
        ];
        double[] ofOutputs = new double[scales.Length], byStep = new double[model.Grid.Steps.Length - 1];
        Finding worst = default;
        foreach (Finding finding in findings.Where(each => double.IsFinite(each.Error)))
        {
            double error = margin * finding.Error, size = Math.Abs(error);
            if (size > Math.Abs(ofOutputs[finding.Output]))
                ofOutputs[finding.Output] = error;
            double middle = Math.Max(1, TimeGrid.StepTo(steps.Grid.Steps, finding.Time)) - 0.5;
            int step = (int)(middle * byStep.Length / steps.WindowEnds[^1]);
            byStep[step] = Math.Max(byStep[step], size);
            worst = size > worst.Error ? finding with { Error = size } : worst;
        }
        return new(own.Steps.Instance.Parameters, ofOutputs, byStep, worst);

        // The state jumps a little where a window takes over within a phase. That is an error of the reduction, but shorter
        // steps would show it differently.
        bool IsNearHandover(double time) => TimeGrid.StepTo(steps.Grid.Steps, time) is var step && model.Windows.Index().Any(
            window => window is { Index: > 0, Item.Basis.AcrossPhases: null }
                && step - steps.WindowEnds[window.Index] is >= 0 and <= 2);
    }

    /// <summary>One error, in one of the <see cref="OutputScales"/>, at a probe and a time.</summary>
    internal readonly record struct Finding(double Error, int Output, int Probe, double Time)
    {
        /// <summary>What the error is a fraction of.</summary>
        public string InWords(CaseDefinition definition) => $"the change in {OutputScales.NameAt(definition, Output)}, "
            + (Probe < 0 ? "which peaks" : $"at the probe {definition.ProbesAndLines.ElementAt(Probe).Name} and")
            + Invariant($" at t = {Time:G4} s");
    }
}

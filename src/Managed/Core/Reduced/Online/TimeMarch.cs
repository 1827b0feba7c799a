using System.Numerics;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Reduced.Online;

/// <summary>Takes a reduced model through its windows, each in the <see cref="Online.Precision"/> that it needs.</summary>
/// <param name="model">What is run.</param>
/// <param name="accuracy">The relative error that Newton may leave in a step.</param>
internal sealed class TimeMarch(ReducedModel model, double accuracy)
{
    // A state can jump a little where a window takes over, and no cut removes that.
    private const int MostPartsOfBend = 64;

    // The check of bends extrapolates, which magnifies what Newton leaves about tenfold. That must not pass for a bend.
    private const double BendOverAccuracy = 100;

    private readonly WindowStepper[] steppers = [.. model.Windows.Select(window => new WindowStepper(model, window))];
    private readonly Precision precision = new(model, accuracy);
    private readonly Workspace<float> ofSingles = new();
    private readonly Workspace<double> ofDoubles = new();

    // For each window, made when they are first needed.
    private readonly IWindowEquations?[] singles = new IWindowEquations?[model.Windows.Count];
    private readonly IWindowEquations?[] doubles = new IWindowEquations?[model.Windows.Count];

    // The least that Newton has been asked for in the present window.
    private double leastTolerance;

    public WindowedOutputs Outputs { get; } = new(model);

    /// <summary>The work of the last run, with that of any window that had to be taken again.</summary>
    public (int Residuals, int Jacobians, int WindowsInDoubles) Work { get; private set; }

    /// <summary>Gives, for each window, the local state at its start and at each stage.</summary>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public List<Matrix> Run(InitialTangents tangents, double[] initialDisplacement, RunSteps steps, int lastStep)
    {
        List<WindowStates> states = [];
        double[] scales = ReducedNewton.FirstScales();
        bool mayRound = precision.SuitsRun(tangents.Instance.Parameters), isSingle = mayRound;
        Work = default;
        Outputs.Start(tangents.Instance, initialDisplacement, steps.WindowEnds[^1]);
        for (int window = 0; window < steppers.Length && (window == 0 || lastStep > 1); window++)
        {
            Outputs.EnterWindow(window);
            Matrix? rows = isSingle ? TryInSingles(window) : null;
            if (rows is null)
            {
                rows = Take(window, doubles[window] ??= EquationsOf(window, ofDoubles));
                isSingle = mayRound && Precision.SuitsNextWindow(steppers[window].NoiseOfSingles, leastTolerance);
            }
            states.Add(new(rows, model.Windows[window].Basis.Layout));
        }
        return states.ConvertAll(each => each.Rows);

        Matrix? TryInSingles(int window)
        {
            double[] scalesAtStart = [.. scales];
            Outputs.Save();
            try
            {
                return Take(window, singles[window] ??= EquationsOf(window, ofSingles));
            }
            catch (ConvergenceException)
            {
                scalesAtStart.CopyTo(scales, 0);
                Outputs.Restore();
                return null;
            }
        }

        Matrix Take(int window, IWindowEquations equations)
        {
            WindowStepper stepper = steppers[window];
            double[] times = steps.Grid.Steps[steps.WindowEnds[window]..(Math.Min(steps.WindowEnds[window + 1], lastStep) + 1)];
            stepper.Start(equations, tangents, initialDisplacement, steps, states, scales);
            if (window > 0)
                stepper.Follow(steppers[window - 1]);
            stepper.TimeOfNoise = mayRound && !equations.IsSingle && window + 1 < steppers.Length ? times[^1] : double.NaN;
            leastTolerance = accuracy;
            try
            {
                return March(stepper, equations, steps.Grid.Scheme, times, steps.MostBend);
            }
            finally
            {
                var (residuals, jacobians, inDoubles) = Work;
                Work = (
                    residuals + stepper.Newton.Residuals, jacobians + stepper.Newton.Jacobians,
                    inDoubles + (equations.IsSingle ? 0 : 1));
            }
        }
    }

    private WindowEquations<TValue> EquationsOf<TValue>(int index, Workspace<TValue> workspace)
        where TValue : unmanaged, INumber<TValue> =>
        new(new(model.Windows[index].Tables<TValue>(model.Case), workspace, precision.LawsMayRound),
            model.Windows[index].Basis.Layout);

    /// <summary>Takes a window from the first of these times through the others.</summary>
    private Matrix March(WindowStepper stepper, IWindowEquations equations, TimeScheme scheme, double[] times, double mostBend)
    {
        var states = new Matrix(1 + (times.Length - 1) * scheme.StageCount, stepper.AtStart.Values.Length);
        double[] atStart = [.. stepper.AtStart.Values];
        atStart.CopyTo(states[0]);
        int step = 1;
        for (Func<double, double, bool> attempt = Attempt; step < times.Length; step++)
        {
            if (StepCutter.Advance(times[step - 1], times[step], attempt) is null)
            {
                throw new ConvergenceException(
                    FormattableString.Invariant($"The reduced model did not converge in the step to t = {times[step]:G6} s."));
            }
        }
        return states;

        bool Attempt(double start, double end)
        {
            // Where bends cut a step, its parts share its accuracy. Their errors would otherwise add up to a drift.
            double part = (end - start) / (times[step] - times[step - 1]);
            stepper.Newton.Tolerance = double.IsFinite(mostBend)
                ? Math.Min(accuracy, mostBend / BendOverAccuracy) * Math.Max(part, 1.0 / MostPartsOfBend)
                : accuracy;
            leastTolerance = Math.Min(leastTolerance, stepper.Newton.Tolerance);
            bool mayBeCut = MostPartsOfBend * part > 1.5;
            if (!stepper.TryStep(start, end, mayBeCut ? mostBend : double.PositiveInfinity))
                return false;
            equations.ShowTo(Outputs.Range, end);
            Outputs.Advance(scheme, start, end, stepper.Stages);
            for (int stage = 0; stage < scheme.StageCount; stage++)
            {
                Span<double> state = states[1 + (step - 1) * scheme.StageCount + stage];
                double time = scheme.StageOf(stage, times[step - 1], times[step]).Time;
                if (start == times[step - 1] && end == times[step])
                    stepper.Stages[stage].Values.CopyTo(state);
                else
                    CutStages.Keep(time, (start, end), atStart, stepper.Stages[^1].Values, state);
            }
            stepper.Stages[^1].Values.CopyTo(atStart, 0);
            return true;
        }
    }
}

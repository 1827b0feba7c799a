using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>Marches a reduced model through time. Each thread needs its own; a result does not depend on earlier runs.</summary>
internal sealed class Predictor
{
    // Rounding the modes at the points to single precision changes a run by less than this.
    private const double LeastAccuracyOfSingles = 1e-6;

    // A state can jump a little where a window takes over, and no cut removes that.
    private const int MostPartsOfBend = 64;

    // The check of bends extrapolates, which magnifies what Newton leaves about tenfold. That must not pass for a bend.
    private const double BendOverAccuracy = 100;

    private readonly ReducedModel model;
    private readonly double accuracy;
    private readonly WindowStepper[] steppers;
    private readonly WindowedPoints[] outputPoints;
    private readonly OutputRecorder recorder;
    private readonly RangeWatch range = new();
    private readonly Func<Trajectory, InitialTangents, double[]>? residualIndicator;
    private readonly Action<Trajectory, InitialTangents, StepOutputs>[] outflows;
    private readonly bool estimatesError;
    private WindowStepper stepper;

    /// <param name="model">What is run.</param>
    /// <param name="estimateError">Whether the indicator is computed too.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step; by default a share of the tolerance.</param>
    public Predictor(ReducedModel model, bool estimateError = true, double? accuracy = null)
    {
        (this.model, estimatesError) = (model, estimateError);

        // What Newton leaves in each step adds up over the steps, but seldom with one sign.
        this.accuracy = accuracy ?? model.Tolerance / (10 * model.NewtonTightening * Math.Sqrt(model.Grid.Times.Length));
        bool isSingle = this.accuracy >= LeastAccuracyOfSingles;
        steppers = [.. model.Windows.Select(window => new WindowStepper(model, window, this.accuracy, isSingle))];
        stepper = steppers[0];
        OutputGroup[] groups = [.. model.OutputPoints.SelectMany(table => table.Groups)];
        outputPoints = Array.ConvertAll(
            groups, group => new WindowedPoints((ModalBatch)group.Points, model.Windows.Select(window => window.Basis)));
        recorder = new OutputRecorder([.. groups.Zip(outputPoints, (group, points) => group with { Points = points })]);
        residualIndicator = model.Indicator?.Evaluator(model.Layout.OfState);
        outflows = [.. model.Outflows.Select(rule => rule.Evaluator(model.Layout.OfState))];
    }

    /// <summary>The work of the last run.</summary>
    public (int Residuals, int Jacobians) Work =>
        (steppers.Sum(each => each.Newton.Residuals), steppers.Sum(each => each.Newton.Jacobians));

    /// <summary>Runs at parameters that the caller has checked, in the case's order; by default on its own steps.</summary>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public ReducedRun Run(double[] parameters, RunSteps? steps = null)
    {
        var tangents = new InitialTangents(new CaseInstance(model.Case, parameters), model.Strains);
        double[] initialDisplacement = InitialDisplacement(model.Equilibrium, tangents.Instance);
        steps ??= model.StepsAt(parameters);
        List<Matrix> states = March(tangents, initialDisplacement, steps, steps.WindowEnds[^1]);
        var trajectory = new Lazy<Trajectory>(
            () => new(parameters, steps.Grid, InGlobalModes(model, states), initialDisplacement));
        Array.ForEach(outflows, offer => offer(trajectory.Value, tangents, recorder.Steps));
        var history = new History(recorder.Steps, model.HasPeaksAtSteps);
        double[] indicators = !estimatesError ? [double.NaN, double.NaN, double.NaN]
            : residualIndicator?.Invoke(trajectory.Value, tangents) ?? HierarchicalIndicator.Of(model.Windows, states);
        double estimate = estimatesError ? EstimateErrors(history, indicators) : double.NaN;
        return new ReducedRun(history, trajectory, indicators, estimate)
        {
            Warnings = range.Warnings(range.Breaches, model.Dimension),
        };
    }

    /// <summary>Under the JIT, takes one step and drops it, so that the kernels are compiled before a run is timed.</summary>
    public void Compile(double[] parameters)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled)
            return;
        var instance = new CaseInstance(model.Case, parameters);
        March(
            new InitialTangents(instance, model.Strains), InitialDisplacement(model.Equilibrium, instance),
            model.StepsAt(parameters), lastStep: 1);
    }

    /// <summary>Null where <see cref="Run"/> would not converge.</summary>
    public ReducedRun? TryRun(double[] parameters, RunSteps? steps = null)
    {
        try
        {
            return Run(parameters, steps);
        }
        catch (ConvergenceException)
        {
            return null;
        }
    }

    /// <summary>Solves the <see cref="ReducedModel.Equilibrium"/>.</summary>
    public static double[] InitialDisplacement(Projection? problem, CaseInstance instance)
    {
        if (problem is null)
            return [];
        var stiffness = new Matrix(problem.TestModes[Field.Displacement], problem.TestModes[Field.Displacement]);
        if (problem.Points.Count > 0)
            new SampledStiffness(problem.ToBatches()).AddTo(stiffness, instance);
        return SolveEquilibrium(problem, instance, stiffness);
    }

    /// <summary>Likewise, given the stiffness of its points. The matrix is left as the inverse of the whole stiffness.</summary>
    public static double[] SolveEquilibrium(Projection problem, CaseInstance instance, Matrix stiffness)
    {
        var tangents = new InitialTangents(instance.Weightless, problem.Strains);
        LinearOperator exact = new LinearOperator(problem.TestModes, problem.TestModes).Assemble(problem.Corrections, tangents);
        Dense.AddScaled(1, exact.ForStage(0).Values, stiffness.Values);
        double[] loads = new double[stiffness.Rows], displacement = new double[stiffness.Rows];
        foreach (ProjectedLoad load in problem.Loads)
            load.AddTo(1, instance, 0, loads);
        if (!GaussJordan.TryInvert(stiffness))
            throw new ConvergenceException("The reduced model found no initial equilibrium.");
        Dense.AddRowDots(stiffness.Values, loads, displacement);
        return displacement;
    }

    /// <summary>Where two windows meet, the state is that of the first.</summary>
    private static Matrix InGlobalModes(ReducedModel model, List<Matrix> states) => Matrix.Stack(
        model.Layout.StateSize,
        [
            new Matrix(1, 0),
            .. model.Windows.Zip(states, (window, rows) => window.Basis.ToGlobal(rows.Slice(1, rows.Rows - 1))),
        ]);

    /// <summary>Gives a run its <see cref="History.Errors"/>, and returns the largest relative error of the reduction.</summary>
    private double EstimateErrors(History history, double[] indicators)
    {
        double ofFields = model.Calibration?.Estimate(model.Case, history.Steps.Instance.Parameters, indicators) ?? double.NaN;
        if (model.OutputCalibration is not { } calibration)
            return ofFields;
        double[] scales = new OutputScales(history, calibration.LeastScales).Values, relative = calibration.Estimate(ofFields);
        history.Errors = new(InUnits(relative), InUnits(model.TimeErrors?.At(history.Steps.Instance)), InUnits(model.MeshErrors));
        return relative.Aggregate(ofFields, Math.Max);

        double[]? InUnits(double[]? fractions) => fractions?.Zip(scales, (fraction, scale) => fraction * scale).ToArray();
    }

    /// <summary>For each window, the local state at its start and at each stage.</summary>
    private List<Matrix> March(InitialTangents tangents, double[] initialDisplacement, RunSteps steps, int lastStep)
    {
        List<Matrix> states = [];
        double[] scales = ReducedNewton.FirstScales();
        foreach (WindowedPoints points in outputPoints)
            points.MoveTo(tangents.Instance.Geometry);
        range.Start(tangents.Instance);
        for (int window = 0; window < steppers.Length && (window == 0 || lastStep > 1); window++)
        {
            stepper = steppers[window];
            stepper.Start(tangents, initialDisplacement, steps, states, scales);
            if (window > 0)
                stepper.Follow(steppers[window - 1]);
            foreach (WindowedPoints points in outputPoints)
                points.Window = window;
            if (window == 0)
                recorder.Start(tangents.Instance, initialDisplacement, stepper.State);
            int last = Math.Min(steps.WindowEnds[window + 1], lastStep);
            states.Add(March(steps.Grid.Scheme, steps.Grid.Steps[steps.WindowEnds[window]..(last + 1)], steps.MostBend));
        }
        return states;
    }

    /// <summary>Takes the present window from the first of these times through the others.</summary>
    private Matrix March(TimeScheme scheme, double[] times, double mostBend)
    {
        var states = new Matrix(1 + (times.Length - 1) * scheme.StageCount, stepper.State.Values.Length);
        double[] atStart = [.. stepper.State.Values];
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
            bool mayBeCut = MostPartsOfBend * part > 1.5;
            if (!stepper.TryStep(start, end, mayBeCut ? mostBend : double.PositiveInfinity))
                return false;
            recorder.Advance(scheme, start, end, stepper.Stages);
            range.Read(stepper.Points, end);
            range.Read(recorder.Points, stepper.Stages[^1], end);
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

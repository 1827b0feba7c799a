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

    private readonly ReducedModel model;
    private readonly WindowStepper[] steppers;
    private readonly WindowedPoints[] outputPoints;
    private readonly OutputRecorder recorder;
    private readonly RangeWatch range = new();
    private readonly Func<Trajectory, InitialTangents, double[]>? residualIndicator;
    private readonly Action<Trajectory, InitialTangents, History>[] outflows;
    private readonly Func<double, double, bool> attempt;
    private readonly bool estimatesError;
    private WindowStepper stepper;

    /// <param name="model">What is run.</param>
    /// <param name="estimateError">Whether the indicator is computed too.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step; by default a share of the tolerance.</param>
    public Predictor(ReducedModel model, bool estimateError = true, double? accuracy = null)
    {
        (this.model, estimatesError) = (model, estimateError);

        // What Newton leaves in each step adds up over the steps, but seldom with one sign.
        accuracy ??= model.Tolerance / (10 * Math.Sqrt(model.Grid.Times.Length));
        bool isSingle = accuracy >= LeastAccuracyOfSingles;
        steppers = [.. model.Windows.Select(window => new WindowStepper(model, window, accuracy.Value, isSingle))];
        stepper = steppers[0];
        OutputGroup[] groups = [.. model.OutputPoints.SelectMany(table => table.Groups)];
        outputPoints = Array.ConvertAll(
            groups, group => new WindowedPoints((ModalBatch)group.Points, model.Windows.Select(window => window.Basis)));
        recorder = new OutputRecorder([.. groups.Zip(outputPoints, (group, points) => group with { Points = points })]);
        residualIndicator = model.Indicator?.Evaluator(model.Layout.OfState, model.Grid);
        outflows = [.. model.Outflows.Select(rule => rule.Evaluator(model.Layout.OfState, model.Grid))];
        attempt = Attempt;
    }

    /// <summary>The work of the last run.</summary>
    public (int Residuals, int Jacobians) Work =>
        (steppers.Sum(each => each.Newton.Residuals), steppers.Sum(each => each.Newton.Jacobians));

    /// <summary>Runs at parameters that the caller has checked, in the case's order.</summary>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public ReducedRun Run(double[] parameters)
    {
        var tangents = new InitialTangents(new CaseInstance(model.Case, parameters), model.Strains);
        double[] initialDisplacement = InitialDisplacement(model.Equilibrium, tangents.Instance);
        List<Matrix> states = March(tangents, initialDisplacement, model.Grid.Steps.Length - 1);
        var trajectory = new Lazy<Trajectory>(() => new(parameters, InGlobalModes(model, states), initialDisplacement));
        Array.ForEach(outflows, offer => offer(trajectory.Value, tangents, recorder.History));
        double[] indicators = !estimatesError ? [double.NaN, double.NaN, double.NaN]
            : residualIndicator?.Invoke(trajectory.Value, tangents) ?? HierarchicalIndicator.Of(model.Windows, states);
        double estimate = model.Calibration?.Estimate(indicators) ?? double.NaN;
        estimate = model.OutputCalibration?.Apply(estimate, recorder.History) ?? estimate;
        return new ReducedRun(recorder.History, trajectory, indicators, estimate) { Warnings = range.Warnings(model.Dimension) };
    }

    /// <summary>Under the JIT, takes one step and drops it, so that the kernels are compiled before a run is timed.</summary>
    public void Compile(double[] parameters)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled)
            return;
        var instance = new CaseInstance(model.Case, parameters);
        March(new InitialTangents(instance, model.Strains), InitialDisplacement(model.Equilibrium, instance), lastStep: 1);
    }

    /// <summary>Null where <see cref="Run"/> would not converge.</summary>
    public ReducedRun? TryRun(double[] parameters)
    {
        try
        {
            return Run(parameters);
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

    /// <summary>For each window, the local state at its start and at each stage.</summary>
    private List<Matrix> March(InitialTangents tangents, double[] initialDisplacement, int lastStep)
    {
        List<Matrix> states = [];
        double[] scales = ReducedNewton.FirstScales();
        foreach (WindowedPoints points in outputPoints)
            points.MoveTo(tangents.Instance.Geometry);
        range.Start(tangents.Instance);
        for (int window = 0; window < steppers.Length && model.Windows[window].Basis.Start < lastStep; window++)
        {
            stepper = steppers[window];
            stepper.Start(tangents, initialDisplacement, states, scales);
            foreach (WindowedPoints points in outputPoints)
                points.Window = window;
            if (window == 0)
                recorder.Start(tangents.Instance, initialDisplacement, stepper.State);
            states.Add(March(model.Windows[window].Basis, lastStep));
        }
        return states;
    }

    private Matrix March(WindowBasis basis, int lastStep)
    {
        double[] times = model.Grid.Steps;
        var states = new Matrix(basis.StagesOf(model.Grid).Count, basis.Layout.StateSize);
        stepper.State.Values.CopyTo(states[0]);
        for (int step = basis.Start + 1, row = 1; step <= Math.Min(basis.End, lastStep); step++)
        {
            if (StepCutter.Advance(times[step - 1], times[step], attempt) is null)
            {
                throw new ConvergenceException(
                    FormattableString.Invariant($"The reduced model did not converge in the step to t = {times[step]:G6} s."));
            }
            foreach (FieldVector stage in stepper.Stages)
                stage.Values.CopyTo(states[row++]);
        }
        return states;
    }

    private bool Attempt(double start, double end)
    {
        if (!stepper.TryStep(start, end))
            return false;
        bool isReported = end == model.Grid.ReportTimes[recorder.History.Times.Count];
        recorder.Advance(model.Grid.Scheme, start, end, stepper.Stages, isReported);
        range.Read(stepper.Points, end);
        range.Read(recorder.Points, stepper.Stages[^1], end);
        return true;
    }
}

using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Reduced;

/// <summary>One run of a reduced model.</summary>
/// <param name="History">Probes and quantities of interest.</param>
/// <param name="Trajectory">The modes' coefficients.</param>
/// <param name="Indicators">Each field's time-averaged residual indicator; NaN if it was not computed.</param>
/// <param name="EstimatedError">
/// Of the fields and the outputs, in the units of the tolerance; NaN if there is no estimate.
/// </param>
internal sealed record ReducedRun(History History, Trajectory Trajectory, double[] Indicators, double EstimatedError)
{
    /// <summary>Where it left the range of the laws, as far as the model's points show.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Marches a reduced model through time. Each thread needs its own; a result does not depend on earlier runs.</summary>
internal sealed class Predictor
{
    private readonly ReducedModel model;
    private readonly ProjectedResidual equations;
    private readonly ProjectedResidual? indicator;
    private readonly ReducedNewton newton;
    private readonly OutputRecorder recorder;
    private readonly RangeWatch range = new();
    private readonly StageGuesses guesses;
    private readonly FieldVector before, averageResidual;

    // For each stage of a step: the state last evaluated, and that state improved by what Newton still had to add.
    private readonly FieldVector[] evaluated, improved;
    private readonly Func<double, double, bool> attempt;
    private double[] parameters = [];
    private int step, reported;

    /// <param name="model">What is run.</param>
    /// <param name="estimateError">Whether the indicator is computed too.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step; by default a share of the tolerance.</param>
    public Predictor(ReducedModel model, bool estimateError = true, double? accuracy = null)
    {
        this.model = model;
        int[] modes = model.Layout.OfState;
        equations = new ProjectedResidual(model.Equations, modes);
        indicator = estimateError && model.Indicator is not null ? new ProjectedResidual(model.Indicator, modes) : null;

        // What Newton leaves in each step adds up over the steps, but seldom with one sign.
        newton =
            new ReducedNewton(equations, model.Layout, accuracy ?? model.Tolerance / (10 * Math.Sqrt(model.Grid.Times.Length)));
        recorder = new OutputRecorder([.. model.OutputPoints.SelectMany(table => table.Groups)]);
        guesses = new StageGuesses(Scheme, model.Layout.StateSize, values => Dense.Dot(values, values));
        evaluated = [.. Enumerable.Range(0, Scheme.StageCount).Select(_ => new FieldVector(modes))];
        improved = [.. evaluated.Select(_ => new FieldVector(modes))];
        (before, averageResidual) = (new(modes), new(model.Indicator?.TestModes ?? [0, 0, 0]));
        attempt = Attempt;
    }

    /// <summary>The work of the last run.</summary>
    public (int Residuals, int Jacobians) Work => (newton.Residuals, newton.Jacobians);

    private TimeScheme Scheme => model.Grid.Scheme;

    /// <summary>Runs at parameters that the caller has checked, in the case's order.</summary>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public ReducedRun Run(double[] parameters) => Run(parameters, model.Grid.Steps.Length - 1);

    /// <summary>Takes one step and drops it, so that the kernels are compiled before a run is timed.</summary>
    public void Compile(double[] parameters) => Run(parameters, lastStep: 1);

    /// <summary>Null where <see cref="Run(double[])"/> would not converge.</summary>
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

    /// <summary>The reduced preliminary solve.</summary>
    public static double[] InitialDisplacement(ReducedModel model, CaseInstance instance)
    {
        if (model.Equilibrium is not { } problem)
            return [];
        var tangents = new InitialTangents(instance.Weightless, model.Strains);
        Matrix stiffness = new LinearOperator(problem.Corrections, tangents, problem.TestModes, problem.TestModes).Instant;
        double[] loads = new double[stiffness.Rows], displacement = new double[stiffness.Rows];
        foreach (ProjectedLoad load in problem.Loads)
            load.AddTo(1, instance.Parameters, 0, loads);
        if (!GaussJordan.TryInvert(stiffness))
            throw new ConvergenceException("The reduced model found no initial equilibrium.");
        Dense.AddRowDots(stiffness.Values, loads, displacement);
        return displacement;
    }

    private ReducedRun Run(double[] parameters, int lastStep)
    {
        this.parameters = parameters;
        double[] times = model.Grid.Steps;
        var tangents = new InitialTangents(new CaseInstance(model.Case, parameters), model.Strains);
        var trajectory = new Trajectory(
            parameters, new Matrix(model.Grid.Stages.Length, before.Values.Length),
                InitialDisplacement(model, tangents.Instance));
        var linear = new LinearOperator(model.Regions, tangents, model.Layout.OfState, model.Layout.OfState);
        newton.Start(linear);
        Start(tangents, trajectory.InitialDisplacement);
        for (step = 1; step <= lastStep; step++)
        {
            if (StepCutter.Advance(times[step - 1], times[step], attempt) is null)
            {
                throw new ConvergenceException(
                    FormattableString.Invariant($"The reduced model did not converge in the step to t = {times[step]:G6} s."));
            }
            for (int stage = 0; stage < improved.Length; stage++)
                improved[stage].Values.CopyTo(trajectory.States[(step - 1) * improved.Length + 1 + stage]);
        }
        double[] indicators = Indicators(trajectory, linear);
        double estimate = model.Calibration?.Estimate(indicators) ?? double.NaN;
        estimate = model.OutputCalibration?.Apply(estimate, recorder.History) ?? estimate;
        return new ReducedRun(recorder.History, trajectory, indicators, estimate) { Warnings = range.Warnings(model.Dimension) };
    }

    private void Start(InitialTangents tangents, double[] initialDisplacement)
    {
        before.Clear();
        averageResidual.Clear();
        equations.Start(tangents, initialDisplacement);
        indicator?.Start(tangents, initialDisplacement);
        recorder.Start(tangents.Instance, initialDisplacement, before);
        range.Start(tangents.Instance);
        guesses.Clear();
        reported = 1;
    }

    private bool Attempt(double start, double end)
    {
        if (evaluated.Length > 1)
            equations.Points.Save();
        for (int stage = 0; stage < evaluated.Length; stage++)
        {
            if (TrySolve(stage, Scheme.StageOf(stage, start, end)))
                continue;
            if (stage > 0)
                equations.Points.Restore();
            return false;
        }
        for (int stage = 0; stage < evaluated.Length; stage++)
            Accept(stage, start, end);
        before.CopyFrom(evaluated[^1].Values);
        bool isReported = end == model.Grid.ReportTimes[reported];
        reported += isReported ? 1 : 0;
        recorder.Advance(Scheme, start, end, improved, isReported);
        range.Read(equations.Points, end);
        range.Read(recorder.Points, improved[^1], end);
        return true;
    }

    /// <summary>The state before a stage of the present step; that at its start for the first and any earlier one.</summary>
    private FieldVector Before(int stage) => stage > 0 ? evaluated[stage - 1] : before;

    private bool TrySolve(int index, in Stage stage)
    {
        FieldVector state = evaluated[index];
        equations.BeginStage(stage, Before(index), Before(index - 1));
        if (guesses.CanGuess)
            guesses.Guess(index, stage.Time, state.Values);
        else
            state.CopyFrom(Before(index).Values);
        Lift(stage.Time, state);
        if (!newton.SolveByBroyden(state))
        {
            state.CopyFrom(Before(index).Values);
            Lift(stage.Time, state);
            if (!newton.SolveByDampedNewton(state))
                return false;
        }
        equations.Points.Commit();
        improved[index].CopyFrom(state.Values);
        Dense.AddScaled(-1, newton.Remainder.Values, improved[index].Values);
        return true;
    }

    private void Accept(int index, double start, double end)
    {
        guesses.Add(index, start, end, improved[index].Values);
        if (indicator is null)
            return;
        double shareOfRun = (end - start) / model.Grid.Steps[^1];
        indicator.BeginStage(Scheme.StageOf(index, start, end), Before(index), Before(index - 1));
        FieldVector residual = indicator.Evaluate(evaluated[index]);
        for (int field = 0; field < Field.Count; field++)
            Dense.AddScaled(
                shareOfRun * Scheme.ShareOfStep(index, Field.Evolves(field)), residual[field], averageResidual[field]);
        indicator.Points.Commit();
    }

    private void Lift(double time, FieldVector state)
    {
        for (int field = 0; field < Field.Count; field++)
            state[field][..model.Layout.Lifted[field]].Clear();
        for (int i = 0; i < model.Lifting.Count; i++)
        {
            int field = model.Lifting[i].Load.Field;
            model.Lifting[i].AddTo(1, parameters, time, state[field][..model.Layout.Lifted[field]]);
        }
    }

    private double[] Indicators(Trajectory trajectory, LinearOperator linear)
    {
        if (indicator is null)
            return [double.NaN, double.NaN, double.NaN];
        double[] dualNorms = [.. Enumerable.Range(0, Field.Count).Select(field => Dense.Norm(averageResidual[field]))];
        return ResidualScale.Relative(dualNorms, trajectory, linear, model.Layout.OfState, model.Grid.Times);
    }
}

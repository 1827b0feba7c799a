using System.Runtime.CompilerServices;
using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced.Online;

namespace RomPetsc.Reduced;

/// <summary>Marches a reduced model through time. Each thread needs its own; a result does not depend on earlier runs.</summary>
internal sealed class Predictor
{
    private readonly ReducedModel model;
    private readonly TimeMarch march;
    private readonly Func<Trajectory, InitialTangents, double[]>? residualIndicator;
    private readonly Action<Trajectory, InitialTangents, StepOutputs>[] outflows;
    private readonly bool estimatesError;

    /// <param name="model">What is run.</param>
    /// <param name="estimateError">Whether the indicator is computed too.</param>
    /// <param name="accuracy">The relative error that Newton may leave in a step; by default a share of the tolerance.</param>
    public Predictor(ReducedModel model, bool estimateError = true, double? accuracy = null)
    {
        (this.model, estimatesError) = (model, estimateError);

        // What Newton leaves in each step adds up over the steps, but seldom with one sign.
        march = new(model, accuracy ?? model.Tolerance / (10 * model.NewtonTightening * Math.Sqrt(model.Grid.Times.Length)));
        residualIndicator = model.Indicator?.Evaluator(model.Layout.OfState, model.Case);
        outflows = [.. model.Outflows.Select(rule => rule.Evaluator(model.Layout.OfState, model.Case))];
    }

    /// <inheritdoc cref="TimeMarch.Work"/>
    public (int Residuals, int Jacobians, int WindowsInDoubles) Work => march.Work;

    /// <summary>Runs at parameters that the caller has checked, in the case's order; by default on its own steps.</summary>
    /// <exception cref="ConvergenceException">The reduced equations have no solution at some step.</exception>
    public ReducedRun Run(double[] parameters, RunSteps? steps = null)
    {
        var tangents = new InitialTangents(new CaseInstance(model.Case, parameters), model.Strains);
        double[] initialDisplacement = InitialDisplacement(model.Equilibrium, tangents.Instance);
        steps ??= model.StepsAt(parameters);
        List<Matrix> states = march.Run(tangents, initialDisplacement, steps, steps.WindowEnds[^1]);
        var trajectory = new Lazy<Trajectory>(
            () => new(parameters, steps.Grid, InGlobalModes(model, states), initialDisplacement));
        Array.ForEach(outflows, offer => offer(trajectory.Value, tangents, march.Outputs.Steps));
        var history = new History(march.Outputs.Steps, model.HasPeaksAtSteps);
        double[] indicators = !estimatesError ? [double.NaN, double.NaN, double.NaN]
            : residualIndicator?.Invoke(trajectory.Value, tangents) ?? HierarchicalIndicator.Of(model.Windows, states);
        double estimate = estimatesError ? EstimateErrors(history, indicators) : double.NaN;
        return new ReducedRun(history, trajectory, indicators, estimate)
        {
            Warnings = march.Outputs.Range.Warnings(march.Outputs.Range.Breaches, model.Dimension),
        };
    }

    /// <summary>Under the JIT, takes one step and drops it, so that the kernels are compiled before a run is timed.</summary>
    public void Compile(double[] parameters)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled)
            return;
        var instance = new CaseInstance(model.Case, parameters);
        march.Run(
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
        LinearOperator exact = new LinearOperator(problem.TestModes).Assemble(problem.Corrections, tangents);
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
}

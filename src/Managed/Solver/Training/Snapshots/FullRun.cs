using RomPetsc.Assembly;
using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>A full solve that is wanted.</summary>
/// <param name="Parameters">In the case's order.</param>
/// <param name="RoughSteps">Zero, and then the end of each step. Null asks for the steps that <c>solve</c> would take.</param>
internal sealed record SolveRequest(double[] Parameters, double[]? RoughSteps = null)
{
    /// <summary>What Newton's method may leave in a rough step, relative to each field's change.</summary>
    public double NewtonTolerance { get; init; }
}

/// <summary>A full solve, compressed as it went to about the solver's own accuracy.</summary>
/// <param name="Parameters">In the case's order.</param>
/// <param name="Grid">Its steps.</param>
/// <param name="Functions">For each field, H¹-orthonormal rows of owned nodal values, phase after phase.</param>
/// <param name="Coefficients">For each field, a row for t = 0 and for each stage.</param>
/// <param name="Resolutions">For each field, the norm below which its change is the solver's noise.</param>
/// <param name="TimeError">The estimated error of its steps; NaN if unknown.</param>
internal sealed record FullRun(
    double[] Parameters, TimeGrid Grid, Matrix[] Functions, Matrix[] Coefficients, double[] Resolutions, TimeError TimeError)
{
    private const double Accuracy = 1e-6;

    // Chosen steps are solved only as closely as their error in time calls for. A model is compared with a solve on the same
    // steps, where what Newton's method left would pass for an error of the model, and one that no fit can remove.
    private const double AccurateNewton = Accuracy / 10;

    /// <summary>Whether it took other steps than <c>solve</c> would.</summary>
    public bool IsRough { get; init; }

    /// <summary>That of its <see cref="SolveRequest"/> if it is rough, and otherwise zero.</summary>
    public double NewtonTolerance { get; init; }

    /// <summary>
    /// Of the laws' limits, as <see cref="FullOrder.Watches.RunChecks.ToNumbers"/> gives them. Empty if they are not known.
    /// </summary>
    public double[] Breaches { get; init; } = [];

    /// <summary>Collective. The progress counts in hundredths.</summary>
    public static FullRun Solve(FullOrderModel model, FunctionSpaces spaces, SolveRequest request, IProgressTask progress)
    {
        StageSolver solver = model.Stepper.Solver;
        if (request.RoughSteps is { } steps)
        {
            model.StartOnSteps(request.Parameters, steps);
            solver.Tolerance = Math.Max(solver.Tolerance, solver.ToleranceFor(request.NewtonTolerance));
            return March(model, spaces, request, progress);
        }
        for (Attempt attempt = Attempt.First; ;)
        {
            model.Start(request.Parameters, attempt);
            solver.Tolerance = Math.Min(solver.Tolerance, AccurateNewton);
            FullRun run = March(model, spaces, request, progress);
            if (model.Policy.NextAttempt() is not { } next)
                return run;
            attempt = next;
        }
    }

    /// <summary>Where a rough step is cut, its parts become steps, so that a reduced run can take the same ones.</summary>
    private static FullRun March(FullOrderModel model, FunctionSpaces spaces, SolveRequest request, IProgressTask progress)
    {
        bool isRough = request.RoughSteps is not null;
        double accuracy = Accuracy * spaces.Fineness;
        OrthonormalSet[] sets = [.. Enumerable.Range(0, Field.Count).Select(field => new OrthonormalSet(spaces, field))];
        List<double[]>[] rows = [.. sets.Select(_ => new List<double[]> { Array.Empty<double>() })];
        List<double> steps = [0];
        for (; !model.IsFinished; progress.Advance(100 * model.Progress.Done / model.Progress.Total))
        {
            model.Step(isRough ? () => Keep(model.Stepper.Stages) : null);
            if (!isRough)
                Keep(model.Stages);
        }
        return new FullRun(
            model.Instance.Parameters,
            new(model.Stepper.Scheme, [.. steps]),
            [.. sets.Select(set => set.Functions)],
            [.. sets.Select((set, field) => Matrix.FromRows(set.Count, rows[field]))],
            model.Resolutions([.. rows.Select(ofField => ofField.Max(row => Dense.Norm(row)))]),
            model.TimeError)
        {
            IsRough = isRough,
            NewtonTolerance = isRough ? request.NewtonTolerance : 0,
            Breaches = model.Checks.ToNumbers(),
        };

        void Keep(IReadOnlyList<FieldVector> stages)
        {
            steps.Add(model.Time);
            Array.ForEach(sets, set => set.Phase = model.Instance.Phases.At(model.Time));
            for (int field = 0; field < Field.Count; field++)
                rows[field].AddRange(stages.Select(stage => sets[field].Absorb(stage[field], accuracy)));
        }
    }
}

using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Progress;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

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

    /// <summary>
    /// Of the laws' limits, as <see cref="FullOrder.Watches.RunChecks.ToNumbers"/> gives them. Empty if they are not known.
    /// </summary>
    public double[] Breaches { get; init; } = [];

    /// <summary>Collective.</summary>
    public static FullRun Solve(
        FullOrderModel model, FunctionSpaces spaces, TimeGrid grid, double[] parameters, IProgressTask progress,
        bool estimateError = false)
    {
        double accuracy = Accuracy * spaces.Fineness;
        OrthonormalSet[] sets = [.. Enumerable.Range(0, Field.Count).Select(field => new OrthonormalSet(spaces, field))];
        List<double[]>[] rows = [.. sets.Select(_ => new List<double[]> { Array.Empty<double>() })];
        for (model.StartOnSteps(parameters, grid.Steps, estimateError); !model.IsFinished; progress.Advance(model.StepsDone))
        {
            model.Step();
            Array.ForEach(sets, set => set.Phase = model.Instance.Phases.At(model.Time));
            for (int field = 0; field < Field.Count; field++)
                rows[field].AddRange(model.Stages.Select(stage => sets[field].Absorb(stage[field], accuracy)));
        }
        return new FullRun(
            parameters,
            grid,
            [.. sets.Select(set => set.Functions)],
            [.. sets.Select((set, field) => Matrix.FromRows(set.Count, rows[field]))],
            model.Resolutions([.. rows.Select(ofField => ofField.Max(row => Dense.Norm(row)))]),
            model.TimeError)
        { Breaches = model.Checks.ToNumbers() };
    }
}

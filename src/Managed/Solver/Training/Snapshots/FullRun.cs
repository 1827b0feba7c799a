using RomPetsc.FullOrder;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Progress;

namespace RomPetsc.Training.Snapshots;

/// <summary>A full solve, compressed as it went to about the solver's own accuracy.</summary>
/// <param name="Parameters">In the case's order.</param>
/// <param name="Functions">For each field, H¹-orthonormal rows of owned nodal values.</param>
/// <param name="Coefficients">For each field, a row for each time from t = 0.</param>
/// <param name="Resolutions">For each field, the norm below which its change is the solver's noise.</param>
internal sealed record FullRun(double[] Parameters, Matrix[] Functions, Matrix[] Coefficients, double[] Resolutions)
{
    private const double Accuracy = 1e-6;

    /// <summary>Collective.</summary>
    public static FullRun Solve(FullOrderModel model, FunctionSpaces spaces, double[] parameters, IProgressTask progress)
    {
        OrthonormalSet[] sets = [.. Enumerable.Range(0, Field.Count).Select(field => new OrthonormalSet(spaces, field))];
        List<double[]>[] rows = [.. sets.Select(_ => new List<double[]> { Array.Empty<double>() })];
        for (model.Start(parameters); !model.IsFinished; progress.Advance(model.StepsDone))
        {
            model.Step();
            for (int field = 0; field < Field.Count; field++)
                rows[field].Add(sets[field].Absorb(model.State[field], Accuracy));
        }
        return new FullRun(
            parameters,
            [.. sets.Select(set => set.Functions)],
            [.. sets.Select((set, field) => Matrix.FromRows(set.Count, rows[field]))],
            model.Resolutions([.. rows.Select(ofField => ofField.Max(row => Dense.Norm(row)))]));
    }
}

using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>What training needs of a reduced run. Where the model failed there is no trajectory, and the indicators are NaN.</summary>
internal sealed record SharedRun(Trajectory? Trajectory, double[] Indicators)
{
    /// <summary>Collective. The ranks take turns at the parameters, and all get every result.</summary>
    public static SharedRun[] At(ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks)
    {
        using IDisposable timed = Petsc.Event("RomPredict");
        var predictor = new Predictor(model);
        int times = model.Case.Times.Length, states = times * model.Layout.StateSize, initial = model.Layout.Modes[Field.InitialDisplacement];

        // A row holds 1 for success, the indicators, the initial displacement and the states.
        var results = new Matrix(parameters.Count, 1 + Field.Count + initial + states);
        for (int index = ranks.Rank; index < parameters.Count; index += ranks.Size)
        {
            if (predictor.TryRun(parameters[index]) is { } run)
                ((double[])[1, .. run.Indicators, .. run.Trajectory.InitialDisplacement, .. run.Trajectory.States.Values]).CopyTo(results[index]);
        }
        ranks.Sum(results.Values);
        return [.. parameters.Select((at, index) => results[index, 0] == 0
            ? new SharedRun(null, [double.NaN, double.NaN, double.NaN])
            : new SharedRun(
                new Trajectory(at, new Matrix(times, model.Layout.StateSize, results[index][^states..].ToArray()), results[index].Slice(1 + Field.Count, initial).ToArray()),
                results[index].Slice(1, Field.Count).ToArray()))];
    }
}

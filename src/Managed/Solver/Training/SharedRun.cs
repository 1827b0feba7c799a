using RomPetsc.Interop;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>
/// What training needs of a reduced run. Where the model failed there is no trajectory, and the indicators are NaN.
/// </summary>
internal sealed record SharedRun(Trajectory? Trajectory, double[] Indicators)
{
    /// <summary>Collective. The ranks take turns at the parameters, and all get every result: with its states, or not.</summary>
    public static SharedRun[] At(ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks, bool states = true)
    {
        using IDisposable timed = Petsc.Event("RomPredict");
        var predictor = new Predictor(model);
        int times = states ? model.Grid.Times.Length : 0, size = model.Layout.StateSize;
        int initial = model.Layout.Modes[Field.InitialDisplacement];

        // A row holds 1 for success, the indicators, the initial displacement and the states.
        var results = new Matrix(parameters.Count, 1 + Field.Count + initial + times * size);
        for (int index = ranks.Rank; index < parameters.Count; index += ranks.Size)
        {
            if (predictor.TryRun(parameters[index]) is not { } run)
                continue;
            double[] row = states
                ? [1, .. run.Indicators, .. run.Trajectory.InitialDisplacement, .. run.Trajectory.States.Values]
                : [1, .. run.Indicators];
            row.CopyTo(results[index]);
        }
        ranks.Sum(results.Values);
        return [.. parameters.Select((at, index) => FromRow(at, results[index].ToArray()))];

        SharedRun FromRow(double[] at, double[] row)
        {
            const int Initial = 1 + Field.Count;
            return row[0] == 0
                ? new(null, [double.NaN, double.NaN, double.NaN])
                : new(
                    new(at, new Matrix(times, size, row, Initial + initial), row[Initial..(Initial + initial)]), row[1..Initial]);
        }
    }

    /// <summary>Collective. Only those of the runs that did not fail.</summary>
    public static Trajectory[] Trajectories(ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks) =>
        [.. At(model, parameters, ranks).Select(run => run.Trajectory).OfType<Trajectory>()];
}

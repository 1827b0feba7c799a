using RomPetsc.Interop;
using RomPetsc.Physics;
using RomPetsc.Reduced;
using RomPetsc.Training.Snapshots;

namespace RomPetsc.Training;

/// <summary>
/// What training needs of a reduced run. Where the model failed there is no trajectory, and the indicators are NaN.
/// </summary>
internal sealed record SharedRun(Trajectory? Trajectory, double[] Indicators)
{
    private static double[] Unknown => [double.NaN, double.NaN, double.NaN];

    /// <summary>Collective. On the model's own steps.</summary>
    public static SharedRun[] At(ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks) =>
        At(model, parameters, [.. parameters.Select(model.StepsAt)], ranks);

    /// <summary>Collective. At the parameters and on the steps of some full solves.</summary>
    public static SharedRun[] Beside(ReducedModel model, IReadOnlyList<ArchivedRun> solves, Communicator ranks) => At(
        model, [.. solves.Select(run => run.Parameters)],
        [.. solves.Select(run => model.StepsAt(run.Parameters).On(run.Grid) with { AreRough = run.IsRough })], ranks);

    public static SharedRun[] At(ReducedModel model, IReadOnlyList<double[]> parameters, RunSteps[] steps, Communicator ranks)
    {
        int size = model.Layout.StateSize, states = Field.Count + model.Layout.Modes[Field.InitialDisplacement];
        double[]?[] rows = Share(model, parameters, steps, ranks,
            run => [.. run.Indicators, .. run.Trajectory.InitialDisplacement, .. run.Trajectory.States.Values]);
        return [.. rows.Select((row, index) => row is null ? new SharedRun(null, Unknown) : new(
            new(parameters[index], steps[index].Grid,
                new(steps[index].Grid.Times.Length, size, row, states), row[Field.Count..states]),
            row[..Field.Count]))];
    }

    /// <summary>Collective. Only the indicators, which take far less memory. By default on the model's own steps.</summary>
    public static double[][] IndicatorsAt(
        ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks, RunSteps[]? steps = null) =>
        Array.ConvertAll(Share(model, parameters, steps, ranks, run => run.Indicators), row => row ?? Unknown);

    /// <summary>Collective. Only those of the runs that did not fail.</summary>
    public static Trajectory[] Trajectories(ReducedModel model, IReadOnlyList<double[]> parameters, Communicator ranks) =>
        [.. At(model, parameters, ranks).Select(run => run.Trajectory).OfType<Trajectory>()];

    /// <summary>The ranks take turns at the parameters, and all get a row for every run; null if it failed.</summary>
    private static double[]?[] Share(
        ReducedModel model, IReadOnlyList<double[]> parameters, RunSteps[]? steps, Communicator ranks,
        Func<ReducedRun, double[]> rowOf)
    {
        using IDisposable timed = Petsc.Event("RomPredict");
        var predictor = new Predictor(model);
        double[]?[] rows = new double[parameters.Count][];
        for (int index = ranks.Rank; index < rows.Length; index += ranks.Size)
            rows[index] = predictor.TryRun(parameters[index], steps?[index]) is { } run ? rowOf(run) : null;
        return Array.ConvertAll(rows, row => ranks.AllGather<double>(row) is { Length: > 0 } shared ? shared : null);
    }
}

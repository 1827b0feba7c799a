using RomPetsc.Cases;
using RomPetsc.FullOrder;
using RomPetsc.Progress;
using RomPetsc.Time;

namespace RomPetsc.Training.Snapshots;

/// <summary>
/// The steps that all runs of a training share, full and reduced. The error of the reduction can then be measured, and
/// made small, apart from that of the steps.
/// </summary>
internal static class TrainingSteps
{
    // Beside the first parameters, the steps are fitted to this many corners of the ranges that lie far apart.
    private const int Corners = 3;

    /// <summary>Collective. Under a tolerance, a few solves choose steps, and the shortest count at each time.</summary>
    public static TimeGrid Choose(FullOrderModel unmoved, ParameterSpace space, IProgressSink progress)
    {
        CaseDefinition definition = unmoved.Mesh.Case;
        double[] stops = definition.Stops();
        if (definition.Time.Tolerance is null)
            return Grid(definition, stops);
        List<double[]> runs = [];
        foreach (double[] parameters in space.Spread(Corners).Prepend(space.First))
        {
            using var moved = new MovedModel(unmoved, parameters);
            runs.Add(StepsOf(moved.Model, parameters, stops, progress));
            stops = moved.Model.Policy.Stops;
        }
        return Grid(definition, Equidistribution.Steps(stops, runs));
    }

    /// <summary>With the times that the case reports.</summary>
    public static TimeGrid Grid(CaseDefinition definition, double[] steps) =>
        new(definition.Time.Scheme, steps, definition.Time.ReportsEveryStep ? steps : definition.Times);

    private static double[] StepsOf(FullOrderModel model, double[] parameters, double[] stops, IProgressSink progress)
    {
        List<double> taken;
        int attempt = 0;
        do
        {
            model.Start(parameters, attempt++, stops);
            using IProgressTask task = progress.Begin("Choosing the time steps", model.Progress.Total);
            for (taken = [0]; !model.IsFinished; task.Advance(model.Progress.Done))
            {
                model.Step();
                taken.Add(model.Time);
            }
        }
        while (model.Policy.MissedTolerance());
        return [.. taken];
    }
}

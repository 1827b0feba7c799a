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

    /// <summary>
    /// Collective. Under a tolerance, each of a few solves keeps the steps so far and adds those that it needs.
    /// </summary>
    public static TimeGrid Choose(FullOrderModel unmoved, ParameterSpace space, IProgressSink progress)
    {
        CaseDefinition definition = unmoved.Mesh.Case;
        double[] steps = definition.Stops();
        if (definition.Time.Tolerance is null)
            return Grid(definition, steps);
        foreach (double[] parameters in space.Spread(Corners).Prepend(space.First))
        {
            using var moved = new MovedModel(unmoved, parameters);
            FullOrderModel model = moved.Model;
            List<double> taken;
            int attempt = 0;
            do
            {
                model.Start(parameters, attempt++, steps);
                using IProgressTask task = progress.Begin("Choosing the time steps", model.Progress.Total);
                for (taken = [0]; !model.IsFinished; task.Advance(model.Progress.Done))
                {
                    model.Step();
                    taken.Add(model.Time);
                }
            }
            while (model.Policy.MissedTolerance());
            steps = [.. taken];
        }
        return Grid(definition, steps);
    }

    /// <summary>With the times that the case reports.</summary>
    public static TimeGrid Grid(CaseDefinition definition, double[] steps) =>
        new(definition.Time.Scheme, steps, definition.Time.ReportsEveryStep ? steps : definition.Times);
}

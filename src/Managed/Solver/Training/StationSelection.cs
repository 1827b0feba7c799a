using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>Chooses the stations of a model: every probe, and each place where a quantity over a group peaks for some parameters.</summary>
internal static class StationSelection
{
    private const int Runs = 48;

    /// <summary>Collective.</summary>
    public static List<StationTable> For(TrainingProblem problem, TrainedModel trained, Matrix[] modes)
    {
        StationGroup[] groups = [.. problem.Mesh.Stations.Select(group => group with { Points = ModalBatch.Of(group.Points, modes) })];
        HashSet<(int Batch, int Point)> winners = problem.Case.Quantities.Any(quantity => quantity.Group is not null) ? Winners(problem, trained.Model, groups) : [];
        var picked = groups.Select((group, batch) =>
        {
            int[] points = [.. Enumerable.Range(0, group.Roles.Count).Where(point => group.Roles[point].Probe is not null || winners.Contains((batch, point)))];
            return (Table: PointTable.Pick((ModalBatch)group.Points, points, new double[points.Length]), Roles: points.Select(point => group.Roles[point]));
        }).ToLookup(each => each.Table.Law);

        int quantities = problem.Case.Quantities.Count;
        return [.. PointExchange.AllGather([.. picked.Select(law => PointTable.Join([.. law.Select(each => each.Table)]))], problem.Ranks).Select(table =>
        {
            int[] roles = problem.Ranks.AllGather<int>([.. picked[table.Law].SelectMany(each => each.Roles).SelectMany(role => role.ToRow(quantities))]);
            return new StationTable(table, [.. roles.Chunk(1 + quantities).Select(StationRole.FromRow)]);
        })];
    }

    private static HashSet<(int, int)> Winners(TrainingProblem problem, ReducedModel model, StationGroup[] groups)
    {
        double[] times = problem.Case.Times;
        var winners = new HashSet<(int, int)>();
        var observer = new Observer(groups);
        var state = new FieldVector(model.Layout.OfState);
        foreach (Trajectory trajectory in SharedRun.At(model, [problem.First, .. problem.Spread(Runs - 1)], problem.Ranks).Select(run => run.Trajectory).OfType<Trajectory>())
        {
            state.Clear();
            observer.Start(new CaseInstance(problem.Case, trajectory.Parameters), trajectory.InitialDisplacement, state);
            for (int step = 1; step < times.Length; step++)
            {
                state.CopyFrom(trajectory.States[step]);
                observer.Advance(step, times[step], times[step] - times[step - 1], state);
            }
            History overall = observer.History.Combined(problem.Ranks);
            for (int quantity = 0; quantity < overall.Peaks.Length; quantity++)
            {
                if (observer.History.Peaks[quantity].Value == overall.Peaks[quantity].Value)
                    winners.Add(observer.StationOfPeak(quantity));
            }
        }
        return winners;
    }
}

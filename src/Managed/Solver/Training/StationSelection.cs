using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;

namespace RomPetsc.Training;

/// <summary>
/// Chooses the stations of a model: every probe, and each place where a quantity over a group peaks for some parameters.
/// </summary>
internal static class StationSelection
{
    private const int Runs = 48;

    /// <summary>Collective.</summary>
    public static List<StationTable> For(TrainingProblem problem, TrainedModel trained, Matrix[] modes)
    {
        StationGroup[] groups = [.. problem.Mesh.Stations.Select(all => all with { Points = ModalBatch.Of(all.Points, modes) })];
        bool anyOverGroup = problem.Case.Quantities.Any(quantity => quantity.Group is not null);
        HashSet<(int Batch, int Point)> winners = anyOverGroup ? Winners(problem, trained.Model, groups) : [];
        ILookup<LawKey, StationTable> byLaw = groups
            .Select((group, batch) =>
                Pick(group, point => group.Roles[point].Probe is not null || winners.Contains((batch, point))))
            .ToLookup(table => table.Points.Law);
        PointTable[] mine = [.. byLaw.Select(tables => PointTable.Join([.. tables.Select(table => table.Points)]))];
        return [.. PointExchange.AllGather(mine, problem.Ranks).Select(all => new StationTable(all, RolesOfAllRanks(all.Law)))];

        StationRole[] RolesOfAllRanks(LawKey law)
        {
            int quantities = problem.Case.Quantities.Count;
            int[] rows = [.. byLaw[law].SelectMany(table => table.Roles).SelectMany(role => role.ToRow(quantities))];
            return [.. problem.Ranks.AllGather<int>(rows).Chunk(1 + quantities).Select(StationRole.FromRow)];
        }
    }

    private static StationTable Pick(StationGroup group, Func<int, bool> isKept)
    {
        int[] points = [.. Enumerable.Range(0, group.Roles.Count).Where(isKept)];
        PointTable table = PointTable.Pick((ModalBatch)group.Points, points, new double[points.Length]);
        return new(table, [.. points.Select(point => group.Roles[point])]);
    }

    private static HashSet<(int, int)> Winners(TrainingProblem problem, ReducedModel model, StationGroup[] groups)
    {
        double[] times = problem.Case.Times;
        var winners = new HashSet<(int, int)>();
        var observer = new Observer(groups);
        var state = new FieldVector(model.Layout.OfState);
        double[][] parameters = [problem.First, .. problem.Spread(Runs - 1)];
        foreach (Trajectory trajectory in SharedRun.Trajectories(model, parameters, problem.Ranks))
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

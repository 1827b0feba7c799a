using RomPetsc.Assembly;
using RomPetsc.Distributed;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Quadrature;

/// <summary>
/// Chooses the output points of a model: every probe, and each place where a quantity over a group peaks for some parameters.
/// </summary>
internal static class OutputPointSelection
{
    private const int Runs = 48;

    /// <summary>Collective.</summary>
    public static List<OutputTable> For(TrainingProblem problem, TrainedModel trained, Matrix[] modes)
    {
        OutputGroup[] groups =
            [.. problem.Mesh.OutputPoints.Select(all => all with { Points = ModalBatch.Of(all.Points, modes) })];
        bool anyOverGroup = problem.Case.Quantities.Any(quantity => quantity.Group is not null);
        HashSet<(int Batch, int Point)> winners = anyOverGroup ? Winners(problem, trained.Model, groups) : [];
        ILookup<int, OutputTable> byTerm = groups
            .Select((group, batch) =>
                Pick(group, point => group.Roles[point].Probe is not null || winners.Contains((batch, point))))
            .ToLookup(table => table.Points.Term);
        PointTable[] mine = [.. byTerm.Select(tables => PointTable.Join([.. tables.Select(table => table.Points)]))];
        return [.. PointExchange.AllGather(mine, problem.Ranks).Select(all => new OutputTable(all, RolesOfAllRanks(all.Term)))];

        OutputRole[] RolesOfAllRanks(int term)
        {
            int quantities = problem.Case.Quantities.Count;
            int[] rows = [.. byTerm[term].SelectMany(table => table.Roles).SelectMany(role => role.ToRow(quantities))];
            return [.. problem.Ranks.AllGather<int>(rows).Chunk(1 + quantities).Select(OutputRole.FromRow)];
        }
    }

    private static OutputTable Pick(OutputGroup group, Func<int, bool> isKept)
    {
        int[] points = [.. Enumerable.Range(0, group.Roles.Count).Where(isKept)];
        PointTable table = PointTable.Pick((ModalBatch)group.Points, points, new double[points.Length]);
        return new(table, [.. points.Select(point => group.Roles[point])]);
    }

    private static HashSet<(int, int)> Winners(TrainingProblem problem, ReducedModel model, OutputGroup[] groups)
    {
        TimeGrid grid = problem.Grid;
        var winners = new HashSet<(int, int)>();
        var recorder = new OutputRecorder(groups);
        FieldVector[] stages = [.. Enumerable.Range(0, grid.Scheme.StageCount).Select(_ => new FieldVector(model.Layout.OfState))];
        double[][] parameters = [problem.Space.First, .. problem.Space.Spread(Runs - 1)];
        foreach (Trajectory trajectory in SharedRun.Trajectories(model, parameters, problem.Ranks))
        {
            stages[0].Clear();
            recorder.Start(new CaseInstance(problem.Case, trajectory.Parameters), trajectory.InitialDisplacement, stages[0]);
            for (int step = 1; step < grid.Steps.Length; step++)
            {
                for (int stage = 0; stage < stages.Length; stage++)
                    stages[stage].CopyFrom(trajectory.States[(step - 1) * stages.Length + 1 + stage]);
                recorder.Advance(grid.Scheme, grid.Steps[step - 1], grid.Steps[step], stages, isReported: false);
            }
            History overall = recorder.History.Combined(problem.Ranks);
            for (int quantity = 0; quantity < overall.Peaks.Length; quantity++)
            {
                if (recorder.History.Peaks[quantity].Value == overall.Peaks[quantity].Value)
                    winners.Add(recorder.PointOfPeak(quantity));
            }
        }
        return winners;
    }
}

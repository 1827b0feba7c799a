using RomPetsc.Assembly;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Sampling;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// Chooses the output points of a model: every probe and point of a line, the <see cref="Contenders"/> for each peak over a
/// group, and a <see cref="SumRule"/> for each mean or integral. Reduced runs that are read at all points show what is needed.
/// </summary>
internal static class OutputPointSelection
{
    private const int Runs = 48;

    // What leaving points out may cost a quantity, as a fraction of the tolerance.
    private const double Slack = 0.05;

    /// <summary>Collective.</summary>
    public static List<OutputTable> For(TrainingProblem problem, TrainedModel trained, ReducedOutputs outputs, double[] floors)
    {
        Trajectory[] runs = problem.Case.Quantities.Any(quantity => quantity.Group is not null) ? Trials(problem, trained) : [];
        double slack = Slack * problem.Tolerance;
        HashSet<(int Batch, int Point)> kept = new Contenders(problem, outputs).In(runs, floors, slack);
        OutputTable[] mine =
        [
            .. outputs.Groups.Select((group, batch) => OutputTable.Pick(
                group,
                [.. Enumerable.Range(0, group.Roles.Count)
                    .Where(point => group.Roles[point].Probe is not null || kept.Contains((batch, point)))],
                _ => 0)),
            .. problem.Case.Quantities.Index().Where(each => each.Item.Over is not null)
                .SelectMany(each => new SumRule(problem, outputs, each.Index, floors, slack).Fit(runs)),
        ];
        return [.. PointExchange.AllGather(Array.ConvertAll(mine, table => table.Points), problem.Ranks)
            .Select(all => new OutputTable(all, RolesOfAllRanks(all.Term)))];

        OutputRole[] RolesOfAllRanks(int term)
        {
            int quantities = problem.Case.Quantities.Count;
            int[] rows = [.. mine.Where(table => table.Points.Term == term).SelectMany(table => table.Roles)
                .SelectMany(role => role.ToRow(quantities))];
            return [.. problem.Ranks.AllGather<int>(rows).Chunk(2 + quantities)
                .Select(row => OutputRole.FromRow(row, quantities))];
        }
    }

    /// <summary>Corners tie many places, so half of the runs lie inside the ranges.</summary>
    private static Trajectory[] Trials(TrainingProblem problem, TrainedModel trained)
    {
        ParameterSpace space = problem.Space;
        List<double[]> inside = space.Varies ? space.Samples.Inside(Runs / 2, new Random(problem.Settings.Seed)) : [];
        return SharedRun.Trajectories(trained.Model, [space.First, .. space.Spread(Runs / 2 - 1), .. inside], problem.Ranks);
    }
}

using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;
using RomPetsc.Training.Sampling;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// Chooses the output points of a model: every probe, and each place where a quantity over a group may peak. Those are
/// not only the places where it peaked in some runs, but all that come near and that no other beats in every run.
/// </summary>
internal static class OutputPointSelection
{
    private const int Runs = 48;

    // A place that never reaches this share of a peak's change is no contender.
    private const double Contender = 0.3;

    // What leaving a place out may cost a peak, as a share of the tolerance.
    private const double Slack = 0.05;

    /// <summary>Collective.</summary>
    public static List<OutputTable> For(TrainingProblem problem, TrainedModel trained, ReducedOutputs outputs, double[] floors)
    {
        bool anyOverGroup = problem.Case.Quantities.Any(quantity => quantity.Group is not null);
        HashSet<(int Batch, int Point)> kept = anyOverGroup ? Contenders(problem, trained, outputs, floors) : [];
        ILookup<int, OutputTable> byTerm = outputs.Groups
            .Select((group, batch) => Pick(group, point => group.Roles[point].Probe is not null || kept.Contains((batch, point))))
            .ToLookup(table => table.Points.Term);
        PointTable[] mine = [.. byTerm.SelectMany(tables => tables.Select(table => table.Points))];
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

    private static HashSet<(int, int)> Contenders(
        TrainingProblem problem, TrainedModel trained, ReducedOutputs outputs, double[] floors)
    {
        // Corners tie many places, so half of the runs lie inside the ranges.
        ParameterSpace space = problem.Space;
        List<double[]> inside = space.Varies ? space.Samples.Inside(Runs / 2, new Random(problem.Settings.Seed)) : [];
        Trajectory[] runs =
            SharedRun.Trajectories(trained.Model, [space.First, .. space.Spread(Runs / 2 - 1), .. inside], problem.Ranks);
        (int Batch, int Point)[][] places =
        [
            .. problem.Case.Quantities.Select((_, quantity) => outputs.Groups.SelectMany((group, batch) => group.Roles.Index()
                .Where(role => role.Item.Probe is null && role.Item.Quantities.Contains(quantity))
                .Select(role => (batch, role.Index))).ToArray()),
        ];

        // A score is how far a place's own peak falls short of the group's, as a share of the quantity's change.
        Matrix[] scores = Array.ConvertAll(places, ofQuantity => new Matrix(ofQuantity.Length, runs.Length));
        outputs.Recorder.KeepsPeaksOfPoints = true;
        foreach (var (run, trajectory) in runs.Index())
        {
            History history = outputs.Of(trajectory)!;
            double[] scales = new OutputScales(history, floors).Values;
            for (int quantity = 0; quantity < places.Length; quantity++)
            {
                // The places' own peaks are those at the ends of the steps.
                double peak = new History(history.Steps, peaksAtSteps: true).Peaks[quantity].Value;
                foreach (var (row, (batch, point)) in places[quantity].Index())
                {
                    double gap = Math.Abs(outputs.Recorder.PeaksOfPoints(quantity, batch)[point] - peak);
                    scores[quantity][row, run] =
                        gap == 0 ? 0 : Math.Max(-gap / scales[OutputScales.Kinds + quantity], Contender - 1);
                }
            }
        }
        outputs.Recorder.KeepsPeaksOfPoints = false;
        return [.. places.SelectMany((ofQuantity, quantity) =>
            ParetoFront.Of(scores[quantity], Slack * problem.Tolerance).Select(row => ofQuantity[row]))];
    }
}

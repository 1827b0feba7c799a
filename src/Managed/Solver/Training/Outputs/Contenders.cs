using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Reduced;
using RomPetsc.Time;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// Finds each place where a quantity over a group may peak. Those are not only the places where it peaked in some runs, but all
/// that come near and that no other beats in every run.
/// </summary>
internal sealed class Contenders(TrainingProblem problem, ReducedOutputs outputs)
{
    // A place that never reaches this fraction of a peak's change is no contender.
    private const double LeastFraction = 0.3;

    // By quantity and batch: the peak so far at each point on its own, with the sign that makes it the highest. The rows are for
    // the steps that end within the quantity's period, and the last before it and the first after it, which its bounds may need.
    private readonly Dictionary<(int Quantity, int Batch), Matrix> peaks = [];

    /// <summary>
    /// Collective. This rank's places. Leaving out the others costs a peak no more than the slack, of its scale.
    /// </summary>
    public HashSet<(int Batch, int Point)> In(Trajectory[] runs, double[] floors, double slack)
    {
        var places = problem.Case.Quantities.Index().Where(each => each.Item is { Group: not null, Over: null, Outflow: null })
            .ToDictionary(each => each.Index, each => PlacesOf(each.Index));

        // A score is how far a place's own peak falls short of the group's, as a fraction of the quantity's change.
        var scores = places.ToDictionary(each => each.Key, each => new Matrix(each.Value.Length, runs.Length * Rows(each.Key)));
        outputs.Recorder.Listener = Keep;
        for (int run = 0; run < runs.Length && places.Count > 0; run++)
        {
            peaks.Clear();
            double[] scales = new OutputScales(outputs.Of(runs[run])!, floors).Values;
            foreach (var (quantity, ofQuantity) in places)
            {
                for (int row = 0; row < Rows(quantity); row++)
                {
                    double[] own = Array.ConvertAll(
                        ofQuantity, at => peaks.GetValueOrDefault((quantity, at.Batch))?[row, at.Point] ?? double.NaN);
                    double best = problem.Ranks.Max(own.Aggregate(double.MinValue, double.MaxNumber));
                    for (int place = 0; place < own.Length; place++)
                    {
                        scores[quantity][place, run * Rows(quantity) + row] = own[place] == best ? 0
                            : double.MaxNumber((own[place] - best) / scales[OutputScales.Kinds + quantity], LeastFraction - 1);
                    }
                }
            }
        }
        outputs.Recorder.Listener = null;
        return [.. places.SelectMany(each => ParetoFront.Of(scores[each.Key], slack).Select(row => each.Value[row]))];
    }

    private int Rows(int quantity) => problem.Case.Quantities[quantity] is { From: null, Until: null } ? 1 : 3;

    private (int Batch, int Point)[] PlacesOf(int quantity) =>
    [
        .. from batch in outputs.Groups.Index()
           from role in batch.Item.Roles.Index()
           where role.Item.Probe is null && role.Item.Quantities.Contains(quantity)
           select (batch.Index, role.Index),
    ];

    private void Keep(int quantity, int batch, int firstPoint, ReadOnlySpan<double> values)
    {
        StepOutputs steps = outputs.Recorder.Steps;
        if (problem.Case.Quantities[quantity] is not { Over: null } wanted)
            return;
        var (from, until) = wanted.PeriodAt(steps.Instance.Parameters);
        int row = steps.Times[^1] < from * (1 - Breakpoint.Rounding) ? 1 : steps.Times[^1] > until ? 2 : 0;
        if (row == 2 && steps.Times is [.., var before, _] && before > until)
            return;
        if (!peaks.TryGetValue((quantity, batch), out Matrix? all))
            (all = peaks[(quantity, batch)] = new(Rows(quantity), outputs.Groups[batch].Roles.Count)).Values.Fill(double.NaN);
        Span<double> kept = all[row].Slice(firstPoint, values.Length);
        for (int point = 0; point < values.Length; point++)
        {
            double value = wanted.Lowest ? -values[point] : values[point];
            kept[point] = row == 0 ? double.MaxNumber(kept[point], value) : value;
        }
    }
}

using RomPetsc.Assembly;
using RomPetsc.Numerics;
using RomPetsc.Numerics.LeastSquares;
using RomPetsc.Reduced;
using RomPetsc.Training.Quadrature;

namespace RomPetsc.Training.Outputs;

/// <summary>
/// An empirical quadrature rule for one mean or integral: a few of its points, with new weights. NNLS fits it to some steps of
/// some reduced runs, and it is checked against all the points at every step of those and of others. While it fails, the worst
/// step of each fitted run is fitted too. Once that no longer halves the error, all the points are kept. All is collective.
/// </summary>
/// <param name="problem">Of the training.</param>
/// <param name="outputs">Reads runs at all points of the mesh.</param>
/// <param name="quantity">An index into the case's quantities.</param>
/// <param name="floors">The <see cref="OutputScales.Floors"/>.</param>
/// <param name="slack">The error that the rule may cause, as a fraction of the quantity's scale.</param>
internal sealed class SumRule(TrainingProblem problem, ReducedOutputs outputs, int quantity, double[] floors, double slack)
{
    // One run in so many is never fitted, and so shows whether the rule holds at other parameters.
    private const int RunsPerCheck = 4;

    // The first fit has this many steps of each run.
    private const int FirstSteps = 4;

    // A mean does not depend on the sum of the weights, but its rows assume that this is right to about a tenth.
    private const double MeasureOfMean = 10;

    private readonly OutputGroup[] groups = Array.FindAll(outputs.Groups, group => group.Roles[0].Quantities is [var only]
        && only == quantity);

    // A row has an entry for each point, in units of the error that is allowed. The unknowns are factors on the points' weights.
    private readonly List<double[]> rows = [];

    private ReducedOutputs AtAllPoints => field ??= outputs.On(groups);

    private (int Group, int Point)[] Places =>
        field ??= [.. groups.SelectMany((group, index) => group.Roles.Select((_, point) => (index, point)))];

    /// <summary>This rank's points of the rule.</summary>
    public OutputTable[] Fit(Trajectory[] runs)
    {
        OutputScales[] exact = [.. runs.Select((run, index) => AddRows(run, !IsFitted(index) ? []
            : [.. Enumerable.Range(0, FirstSteps).Select(part => (part * runs.Length + index) * run.Grid.Steps.Length
                / (FirstSteps * runs.Length))]))];
        for (double before = double.MaxValue; runs.Length > 0;)
        {
            OutputTable[] rule = Solve();
            ReducedOutputs atRule = outputs.On([.. rule.SelectMany(table => table.Groups)]);
            var worst = runs.Zip(exact, (run, scales) => WorstStep(scales, atRule.Of(run)!.Steps)).ToArray();
            double error = worst.Max(each => each.Error);
            if (error <= 1)
                return rule;
            if (error > before / 2)
                break;
            before = error;
            foreach (int run in Enumerable.Range(0, runs.Length).Where(IsFitted))
                AddRows(runs[run], [worst[run].Step]);
        }
        return Pick(Places.ToDictionary(place => place, _ => 1.0));

        static bool IsFitted(int run) => run % RunsPerCheck < RunsPerCheck - 1;
    }

    /// <summary>A value that is far from the peak need only be right to the same fraction of that distance.</summary>
    private double Allowed(OutputScales exact, int step) => slack * double.MaxNumber(
        exact.Values[OutputScales.Kinds + quantity],
        Math.Abs(exact.Run.Steps.Extreme(step, quantity).Value - exact.Run.Peaks[quantity].Value));

    private (int Step, double Error) WorstStep(OutputScales exact, StepOutputs ofRule) =>
        Enumerable.Range(0, ofRule.Times.Length).Select(step =>
        {
            var (wanted, found) = (exact.Run.Steps.Extreme(step, quantity).Value, ofRule.Extreme(step, quantity).Value);
            double error = wanted.Equals(found) ? 0 : Math.Abs(wanted - found) / Allowed(exact, step);
            return (Step: step, Error: double.IsFinite(error) ? error : double.MaxValue / 2);
        }).MaxBy(each => each.Error);

    /// <summary>
    /// Each step gives a row for the measure, and one for the values less their mean, since p and T change by little beside their
    /// size. Gives the run as it is read at all the points.
    /// </summary>
    private OutputScales AddRows(Trajectory run, int[] steps)
    {
        OutputRecorder recorder = AtAllPoints.Recorder;
        int[] firstPlaces = [.. Places.Index().Where(each => each.Item.Point == 0).Select(each => each.Index)];
        var read = steps.Distinct().ToDictionary(
            step => step, _ => (Weights: new double[Places.Length], Values: new double[Places.Length]));
        recorder.Listener = (_, group, first, values) =>
        {
            if (!read.TryGetValue(recorder.Steps.Times.Length - 1, out var row))
                return;
            values.CopyTo(row.Values.AsSpan(firstPlaces[group] + first));
            recorder.Points.Sets[group].Weights.AsSpan(first, values.Length)
                .CopyTo(row.Weights.AsSpan(firstPlaces[group] + first));
        };
        var exact = new OutputScales(AtAllPoints.Of(run)!, floors);
        bool isMean = problem.Case.Quantities[quantity].Over!.IsMean;
        foreach (var (step, (weights, values)) in read)
        {
            double measure = exact.Run.Steps.MeasureOf(step, quantity), perMean = isMean ? 1 : measure;
            double mean = exact.Run.Steps.Extreme(step, quantity).Value / perMean, allowed = Allowed(exact, step) / perMean;
            if (!double.IsFinite(mean / allowed))
                continue;
            double ofMeasure = Math.Max(MeasureOfMean, isMean ? 0 : Math.Abs(mean) / allowed);
            rows.Add(Array.ConvertAll(weights, weight => weight / measure * ofMeasure));
            rows.Add([.. weights.Zip(values, (weight, value) => weight / measure * (value - mean) / allowed)]);
        }
        return exact;
    }

    private OutputTable[] Solve()
    {
        if (rows.Count == 0)
            return [];
        double[] target = [.. rows.Select(row => Dense.Sum(row))];
        problem.Ranks.Sum(target);
        long first = problem.Ranks.AllGather<long>([Places.Length])[..problem.Ranks.Rank].Sum();
        var columns = new LocalColumns(
            Matrix.FromRows(Places.Length, rows).Transposed(), [.. Places.Select((_, place) => first + place)]);

        // The errors of a step's two rows add up, so each may have half of what is allowed.
        NnlsSolution found = Nnls.Solve(new DistributedColumns(columns, problem.Ranks), target, tolerance: 0.5);
        return Pick(found.Ids.Zip(found.Weights).Where(each => each.First >= first && each.First - first < Places.Length)
            .ToDictionary(each => Places[each.First - first], each => each.Second));
    }

    private OutputTable[] Pick(Dictionary<(int Group, int Point), double> factors) =>
    [
        .. factors.Keys.Order().GroupBy(place => place.Group, place => place.Point).Select(points =>
            OutputTable.Pick(groups[points.Key], [.. points], point => factors[(points.Key, point)])),
    ];
}

using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace RomPetsc.Studies.Design;

/// <summary>
/// The <see cref="Requirement.Excess"/> of each requirement for some draws, at a design that is given by the fractions of its
/// parameters' ranges. Null for a draw that fails.
/// </summary>
internal delegate IReadOnlyList<double[]?> Excesses(double[] place, IReadOnlyList<int> draws);

/// <summary>
/// The excess of every draw at any design, from few predictions: mean(design) + deviation(design) × score(draw). Mean and
/// deviation are interpolated from a small panel of draws. The scores are those at the nearest design that has been visited,
/// where every draw that might lie on either side of a limit has been predicted.
/// </summary>
internal sealed class ExcessModel
{
    private const int PanelSize = 24;

    /// <summary>A draw is predicted again if it is within this many times the largest change in score of a limit.</summary>
    private const double Safety = 1.5;

    /// <summary>In <see cref="Scales"/>. It is added to each deviation, since a panel may not vary at all.</summary>
    private const double LeastDeviation = 1e-2;

    private readonly Excesses predict;
    private readonly int[] all, panel;
    private readonly List<Node> nodes = [];
    private CubicInterpolant? moments;

    /// <summary>Runs the panel at the designs of the first scan.</summary>
    public ExcessModel(Excesses predict, int draws, IEnumerable<double[]> scan)
    {
        (this.predict, all) = (predict, [.. Enumerable.Range(0, draws)]);
        panel = [.. all.Take(PanelSize)];
        var runs = scan.Select(place => (Place: place, Panel: predict(place, panel))).ToList();
        double[][] found = [.. runs.SelectMany(run => run.Panel).OfType<double[]>()];
        if (found.Length == 0)
            throw new ConvergenceException("The model failed at every design that was tried. 'predict' will say why.");
        Scales = [.. found[0].Select((first, j) => found.Select(each => each[j]).PopulationStandardDeviation() is var deviation
            && deviation > 1e-9 * Math.Abs(first) ? deviation : first == 0 ? 1 : Math.Abs(first))];
        nodes.AddRange(runs.Select(run => NewNode(run.Place, run.Panel)));
    }

    /// <summary>For each requirement, how much its excess varies over the scan. It makes them comparable.</summary>
    public double[] Scales { get; }

    /// <summary>The designs at which the panel has run.</summary>
    public IEnumerable<double[]> Places => nodes.Select(node => node.Place);

    /// <summary>Those at which it is known of every draw whether it passes.</summary>
    public IEnumerable<double[]> Visited => nodes.Where(node => node.Sources is not null).Select(node => node.Place);

    /// <summary>Runs the panel at a design, unless it has run within this distance.</summary>
    public void Probe(double[] place, double distance) => NodeAt(place, distance);

    /// <summary>Predicts all draws at the first design that is visited, and later only those that are in doubt.</summary>
    public void Visit(double[] place)
    {
        Node? from = Nearest(place, visited: true);
        Node node = NodeAt(place, 0);
        if (node.Sources is not null || node.Moments is null)
            return;
        double[]?[] scores = [.. node.Scores, .. from?.Scores.Skip(panel.Length) ?? new double[all.Length - panel.Length][]];
        Node[] sources = [.. all.Select(draw => draw < panel.Length || from is null ? node : from.Sources![draw])];

        // How far the scores have changed since each design at which some were predicted.
        var drifts = sources.Distinct().ToDictionary(source => source, _ => new double[Scales.Length]);
        foreach (var (source, drift) in drifts)
        {
            foreach (int draw in panel)
                Widen(drift, source.Scores[draw], scores[draw]);
        }

        // The panel may hold no draw like those near the limits, so the nearest of these are predicted in any case.
        double[] Excess(int draw) => Unscore(scores[draw]!, node.Moments);
        IEnumerable<int> nearest = all.Where(draw => sources[draw] != node && scores[draw] is not null)
            .OrderBy(draw => Math.Abs(Worst(Excess(draw)))).Take(PanelSize);
        int[] doubtful = [.. all.Skip(panel.Length).Where(draw => scores[draw] is null).Union(nearest)];
        while (doubtful.Length > 0)
        {
            foreach (var (draw, excess) in doubtful.Zip(predict(place, doubtful)))
            {
                double[]? score = Score(excess, node.Moments);
                Widen(drifts[sources[draw]], scores[draw], score);
                (scores[draw], sources[draw]) = (score, node);
            }
            doubtful = [.. all.Where(draw => sources[draw] != node && Shifted(draw, -Safety) < 0 && Shifted(draw, Safety) >= 0)];
        }
        (node.Scores, node.Sources) = (scores, sources);

        double Shifted(int draw, double drift) =>
            Worst(Unscore([.. scores[draw]!.Zip(drifts[sources[draw]], (score, most) => score + drift * most)], node.Moments));
    }

    /// <summary>
    /// For each draw, the largest excess among some requirements, in <see cref="Scales"/>; infinite if it fails. Until a design
    /// has been visited, the draws are only the panel's.
    /// </summary>
    public double[] WorstAt(double[] place, Range requirements)
    {
        if (Nearest(place, visited: false)!.Moments is null)
            return [double.PositiveInfinity];
        Node from = Nearest(place, visited: true) ?? Nearest(place, visited: false)!;
        Node[] alive = moments is null ? [.. nodes.Where(node => node.Moments is not null)] : [];
        moments ??= new CubicInterpolant([.. alive.Select(node => node.Place)], [.. alive.Select(node => node.Moments!)]);

        // The difference makes the result exact at that design, despite the interpolant's smoothing.
        double[] here = moments.At(place), there = moments.At(from.Place);
        double[] worst = [.. from.Scores.Select(score => score is null ? double.PositiveInfinity : double.NegativeInfinity)];
        var (first, count) = requirements.GetOffsetAndLength(Scales.Length);
        for (int j = first; j < first + count; j++)
        {
            double Moment(int index) => from.Moments![index] + (here[index] - there[index]);
            double mean = Moment(2 * j), deviation = Math.Max(Moment(2 * j + 1), LeastDeviation);
            for (int draw = 0; draw < worst.Length; draw++)
            {
                if (from.Scores[draw] is { } score)
                    worst[draw] = Math.Max(worst[draw], mean + deviation * score[j]);
            }
        }
        return worst;
    }

    private static double Worst(double[] excess) => excess.Max();

    private static double[] Unscore(double[] scores, double[] moments) =>
        [.. scores.Select((score, j) => moments[2 * j] + moments[2 * j + 1] * score)];

    private static void Widen(double[] drift, double[]? before, double[]? after)
    {
        for (int j = 0; j < drift.Length && before is not null && after is not null; j++)
            drift[j] = Math.Max(drift[j], Math.Abs(after[j] - before[j]));
    }

    private double[]? Score(double[]? excess, double[]? moments) => excess is null || moments is null
        ? null
        : [.. excess.Select((value, j) => (value / Scales[j] - moments[2 * j]) / moments[2 * j + 1])];

    private Node? Nearest(double[] place, bool visited) =>
        nodes.Where(node => !visited || node.Sources is not null).MinBy(node => Distance.SSD(node.Place, place));

    private Node NodeAt(double[] place, double distance)
    {
        if (Nearest(place, visited: false) is { } near && Distance.Euclidean(near.Place, place) <= distance)
            return near;
        nodes.Add(NewNode(place, predict(place, panel)));
        moments = null;
        return nodes[^1];
    }

    private Node NewNode(double[] place, IReadOnlyList<double[]?> runs)
    {
        double[][] found = [.. runs.OfType<double[]>()];
        double[]? own = found.Length == 0 ? null :
        [
            .. Scales.Select((scale, j) => found.Select(each => each[j] / scale))
                .SelectMany(values => new[] { values.Mean(), values.PopulationStandardDeviation() + LeastDeviation }),
        ];
        return new Node(place, own) { Scores = [.. runs.Select(run => Score(run, own))] };
    }

    /// <summary>
    /// A design, with the mean and deviation of each requirement's scaled excess; null if the whole panel fails.
    /// </summary>
    private sealed class Node(double[] place, double[]? moments)
    {
        public double[] Place => place;

        public double[]? Moments => moments;

        /// <summary>Of the panel or, after a visit, of all draws.</summary>
        public required double[]?[] Scores { get; set; }

        /// <summary>After a visit, the design at which each draw was last predicted.</summary>
        public Node[]? Sources { get; set; }
    }
}

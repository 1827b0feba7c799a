namespace RomPetsc.Time;

/// <summary>
/// Replaces a logged load by a polyline of few pieces, so that no step has to end at each of its rows. Jumps that stand out of
/// the noise are kept. Between them the polyline is the least-squares fit, which has the same integral. A piece is cut until what
/// it misses is within the tolerance or, in a rate, looks like the log's own noise over any stretch of rows.
/// </summary>
internal sealed class LoadSmoothing
{
    /// <summary>The noise is measured over this many rows. A table with fewer breakpoints costs too little to matter.</summary>
    public const int LeastRows = 32;

    // What the polyline may miss, as a fraction of the tolerance. The rest is left to the steps.
    private const double AllowedMiss = 0.25;

    // Normal noise exceeds this many standard deviations at about one row in two million.
    private const double NoiseLevel = 5;

    // Scatter is taken for noise up to so many tolerances, but never beyond the second fraction of the load.
    private const double MostNoiseInTolerances = 10, MostNoise = 0.03;

    // Each pass about halves the pieces that miss, so this many reach every row of any table.
    private const int MostPasses = 60;

    private readonly Polyline log;

    // For each interval of the log: the size that the tolerance is a fraction of, and the standard deviation of its noise.
    private readonly double[] sizes, noise;
    private readonly double tolerance;

    /// <param name="log">The table over the run.</param>
    /// <param name="tolerance">That on time.</param>
    /// <param name="isRate">Whether it supplies heat or water. Diffusion evens out the noise of those alone.</param>
    public LoadSmoothing(Polyline log, double tolerance, bool isRate)
    {
        (this.log, this.tolerance) = (log, tolerance);
        double[] means = Array.ConvertAll(log.Pieces, piece => (piece.Start + piece.End) / 2);
        double low = log.Pieces.Min(piece => Math.Min(piece.Start, piece.End));
        double high = log.Pieces.Max(piece => Math.Max(piece.Start, piece.End));
        double typical = means.Select((mean, row) => Math.Abs(mean) * Length(row)).Sum() / (log.Times[^1] - log.Times[0]);
        sizes = Array.ConvertAll(means, mean => isRate ? Math.Max(Math.Abs(mean), typical) : high - low);
        noise = isRate ? MeasureNoise() : new double[means.Length];

        List<double> times = [log.Times[0]];
        List<(double, double)> pieces = [];
        for (int first = 0, end = 1; end <= means.Length; end++)
        {
            if (end < means.Length && !JumpsAt(end))
                continue;
            var (knots, values) = Fit(first, end);
            // A value that is no rate may be valid only within the log's range.
            values = isRate ? values : Array.ConvertAll(values, value => Math.Clamp(value, low, high));
            times.AddRange(knots.Skip(1).Select(knot => log.Times[knot]));
            pieces.AddRange(values.Zip(values.Skip(1)));
            first = end;
        }
        Smoothed = new([.. times], [.. pieces]);
        Noise = Math.Sqrt(noise.Zip(sizes, (deviation, size) => deviation > 0 ? Math.Pow(deviation / size, 2) : 0).Average());
    }

    public Polyline Smoothed { get; }

    /// <summary>The root mean square of the noise that was left out, as a fraction of the load.</summary>
    public double Noise { get; }

    private double Length(int row) => log.Times[row + 1] - log.Times[row];

    /// <summary>What the mean over so many rows from this one may be off by.</summary>
    private double Allowed(int row, int rows) =>
        Math.Max(AllowedMiss * tolerance * sizes[row], NoiseLevel * noise[row] / Math.Sqrt(rows));

    /// <summary>Whether the slope changes by more than the noise at the start of a row.</summary>
    private bool BendsAt(int row)
    {
        double Slope(int of) => (log.Pieces[of].End - log.Pieces[of].Start) / Length(of);
        return Math.Abs(Slope(row) - Slope(row - 1)) * Math.Min(Length(row), Length(row - 1))
            > Math.Sqrt(6) * Math.Max(Allowed(row - 1, 1), Allowed(row, 1));
    }

    private bool JumpsAt(int row) =>
        Math.Abs(log.Pieces[row].Start - log.Pieces[row - 1].End) > double.Hypot(Allowed(row - 1, 1), Allowed(row, 1));

    /// <summary>
    /// From the second differences near each row, whose mean magnitude is √(12/π) σ for normal noise. The largest eighth is left
    /// out as belonging to real jumps, which lowers that mean to 0.79 of itself.
    /// </summary>
    private double[] MeasureNoise()
    {
        double[] values = Array.ConvertAll(log.Pieces, piece => piece.End), deviations = new double[values.Length];
        double[] differences = [.. Enumerable.Range(1, values.Length - 2)
            .Select(row => Math.Abs(values[row - 1] - 2 * values[row] + values[row + 1]))];
        int window = Math.Min(2 * LeastRows, differences.Length), kept = window * 7 / 8;
        double most = Math.Min(MostNoiseInTolerances * tolerance, MostNoise);
        for (int block = 0; block < values.Length; block += LeastRows / 4)
        {
            int first = Math.Clamp(block - window / 2, 0, differences.Length - window);
            double deviation = differences[first..(first + window)].Order().Take(kept).Average()
                / (0.79 * Math.Sqrt(12 / Math.PI));
            for (int row = block; row < Math.Min(block + LeastRows / 4, values.Length); row++)
                deviations[row] = deviation <= most * sizes[row] ? deviation : 0;
        }
        return deviations;
    }

    /// <summary>The knots, as indices of the log's times, and the values there, for a stretch without jumps.</summary>
    private (List<int> Knots, double[] Values) Fit(int first, int end)
    {
        // Sharp bends are knots from the start. The fit would otherwise ring beside them, and be cut there too.
        List<int> knots = [first, .. Enumerable.Range(first + 1, end - first - 1).Where(BendsAt), end];
        for (int pass = 1; ; pass++)
        {
            double[] values = Project(knots);
            int[] cuts = [.. Enumerable.Range(0, knots.Count - 1)
                .Select(piece => Cut(knots[piece], knots[piece + 1], values[piece], values[piece + 1])).OfType<int>()];
            if (cuts.Length == 0)
                return (knots, values);
            knots = pass < MostPasses ? [.. knots.Concat(cuts).Order()] : [.. Enumerable.Range(first, end - first + 1)];
        }
    }

    /// <summary>The L² projection on the hat functions of the knots, by Thomas's algorithm on their mass matrix.</summary>
    private double[] Project(List<int> knots)
    {
        double[] diagonal = new double[knots.Count], beside = new double[knots.Count], values = new double[knots.Count];
        for (int piece = 0; piece < knots.Count - 1; piece++)
        {
            double start = log.Times[knots[piece]], length = log.Times[knots[piece + 1]] - start;
            (diagonal[piece], diagonal[piece + 1], beside[piece]) = (diagonal[piece] + length / 3, length / 3, length / 6);
            for (int row = knots[piece]; row < knots[piece + 1]; row++)
            {
                var (left, right) = log.Pieces[row];
                double from = (log.Times[row] - start) / length, to = (log.Times[row + 1] - start) / length;
                double rising = Length(row) * (left * (2 * from + to) + right * (from + 2 * to)) / 6;
                values[piece] += Length(row) * (left + right) / 2 - rising;
                values[piece + 1] += rising;
            }
        }
        for (int knot = 1; knot < knots.Count; knot++)
        {
            double factor = beside[knot - 1] / diagonal[knot - 1];
            (diagonal[knot], values[knot]) =
                (diagonal[knot] - factor * beside[knot - 1], values[knot] - factor * values[knot - 1]);
        }
        for (int knot = knots.Count - 1; knot >= 0; knot--)
            values[knot] = (values[knot] - (knot + 1 < knots.Count ? beside[knot] * values[knot + 1] : 0)) / diagonal[knot];
        return values;
    }

    /// <summary>
    /// Where a piece is to be cut: at its worst miss, over one row or over 2, 4, 8 and so on. Null if it is good.
    /// </summary>
    private int? Cut(int first, int end, double atFirst, double atEnd)
    {
        double slope = (atEnd - atFirst) / (log.Times[end] - log.Times[first]), worst = 1;
        double[] integrals = new double[end - first + 1];
        int? cut = null;
        for (int row = first; row < end; row++)
        {
            double left = log.Pieces[row].Start - atFirst - slope * (log.Times[row] - log.Times[first]);
            double right = log.Pieces[row].End - atFirst - slope * (log.Times[row + 1] - log.Times[first]);
            integrals[row - first + 1] = integrals[row - first] + Length(row) * (left + right) / 2;
            Consider(Math.Abs(left) / Allowed(row, 1), row);
            Consider(Math.Abs(right) / Allowed(row, 1), row + 1);
        }
        for (int rows = 2; rows < end - first; rows *= 2)
        {
            for (int row = first; row + rows <= end; row += rows / 2)
            {
                double mean = (integrals[row + rows - first] - integrals[row - first]) / (log.Times[row + rows] - log.Times[row]);
                Consider(Math.Abs(mean) / Math.Max(Allowed(row, rows), Allowed(row + rows - 1, rows)), row + rows / 2);
            }
        }
        // A miss at an end comes from a bend further in.
        return end - first < 2 ? null : cut == first || cut == end ? (first + end) / 2 : cut;

        void Consider(double miss, int knot) => (worst, cut) = miss > worst ? (miss, knot) : (worst, cut);
    }
}

using System.Runtime.CompilerServices;

namespace RomPetsc.Time;

/// <summary>
/// Reads, at any time, a value that is known at the ends of a run's steps. The abscissa s is the square root of the time since
/// the last jump, in which diffusion is far smoother than in time. Within the step from a to b the value is the line between its
/// two ends, plus (s − a)(s − b) c(s). With c linear between the second divided differences at a and at b, that is the cubic
/// through four ends. No difference reaches across a jump or a kink of a load.
/// <para>
/// c is limited so that the slope at each end lies between those of the two lines that meet there. The curve then does not
/// overshoot where the value levels off. Near a smooth inflection, where the differences keep rising or falling, their least
/// change sets the limit instead.
/// </para>
/// </summary>
internal sealed class DenseOutput
{
    // How many times its neighbour a second difference may be, where no slope bounds it.
    private const double MostRatio = 2;

    private readonly double[] times, roots;

    // For each step, from 1: the first and the last end that lie on its own smooth piece of the history.
    private readonly (int First, int Last)[] pieces;

    // For each step: when the last jump before it was.
    private readonly double[] origins;

    /// <param name="times">Zero, and then the end of each step.</param>
    /// <param name="breakpoints">Those of the run, in order.</param>
    /// <param name="isLinear">Whether to draw straight lines, which is all that steps of first order deserve.</param>
    public DenseOutput(double[] times, Breakpoint[] breakpoints, bool isLinear = false)
    {
        (this.times, pieces, origins) = (times, new (int, int)[times.Length], new double[times.Length]);
        for (int start = 0, end = 1; end < times.Length; end++)
        {
            if (end < times.Length - 1 && !isLinear && !EndsPiece(breakpoints, times[end]))
                continue;
            // The value at a jump is the one before it, so it does not belong to the piece that follows.
            int first = start + (start == 0 || Breakpoint.At(breakpoints, times[start]) is { IsJump: true } ? 1 : 0);
            pieces.AsSpan((start + 1)..(end + 1)).Fill((first, end));
            origins.AsSpan((start + 1)..(end + 1)).Fill(first > start ? times[start] : origins[start]);
            start = end;
        }
        roots = [.. times.Zip(origins, (time, origin) => Math.Sqrt(time - origin))];
    }

    public static bool EndsPiece(Breakpoint[] breakpoints, double time) =>
        Breakpoint.At(breakpoints, time) is { Kind: not BreakpointKind.Origin };

    /// <summary>
    /// By how much the parabola through the last three of four ends, and that through the first three, differ in the middle of
    /// the last step. All four lie on one piece, which has this origin. If the value may bend sharply within that step, it is
    /// their difference at its end, which no such bend exceeds.
    /// </summary>
    public static double Disagreement(ReadOnlySpan<double> times, double origin, ReadOnlySpan<double> values, bool mayBend)
    {
        Span<double> roots = stackalloc double[times.Length];
        for (int end = 0; end < roots.Length; end++)
            roots[end] = Math.Sqrt(times[end] - origin);
        double change =
            Curvature(roots[1..], values[1], values[2], values[3]) - Curvature(roots, values[0], values[1], values[2]);
        double length = roots[3] - roots[2];
        return Math.Abs(change) * length * (mayBend ? roots[3] - roots[1] : length / 4);
    }

    /// <summary>The step in which a time lies, from 1, or zero for t = 0; and whether it ends at that time.</summary>
    public (int Step, bool IsEnd) Locate(double time)
    {
        int step = TimeGrid.StepTo(times, time);
        return (step, step == 0 || time >= times[step] * (1 - 2 * Breakpoint.Rounding));
    }

    /// <summary>Whether a time lies inside the first step after a jump, of whose start nothing is known.</summary>
    public bool FollowsJump(double time) => Locate(time) is (var step, false) && pieces[step].First == step;

    /// <param name="values">The value at the end of step n is at n times the stride.</param>
    /// <param name="stride">As said.</param>
    /// <param name="time">In s.</param>
    public double At(ReadOnlySpan<double> values, int stride, double time) =>
        Locate(time) is var (step, isEnd) && isEnd ? values[step * stride] : Curve(values, stride, step).At(Abscissa(step, time));

    /// <summary>Likewise for each value of the rows that lie a stride apart.</summary>
    public void At(ReadOnlySpan<double> rows, int stride, double time, Span<double> row)
    {
        var (step, isEnd) = Locate(time);
        if (isEnd)
            rows.Slice(step * stride, row.Length).CopyTo(row);
        double abscissa = isEnd ? 0 : Abscissa(step, time);
        for (int column = 0; !isEnd && column < row.Length; column++)
            row[column] = Curve(rows[column..], stride, step).At(abscissa);
    }

    /// <summary>Where some times lie, for reading many values at all of them.</summary>
    public Reading[] ReadingsAt(IReadOnlyList<double> at) =>
        [.. at.Select(Locate).Zip(at, (found, time) => new Reading(found.Step, found.IsEnd ? null : Abscissa(found.Step, time)))];

    /// <summary>One value at all those times. A step's curve is made only once for the times within it.</summary>
    public void At(ReadOnlySpan<double> values, int stride, ReadOnlySpan<Reading> readings, Span<double> series)
    {
        (int last, StepCurve curve) = (0, default);
        for (int index = 0; index < readings.Length; index++)
        {
            var (step, abscissa) = readings[index];
            if (abscissa is not null && step != last)
                (last, curve) = (step, Curve(values, stride, step));
            series[index] = abscissa is { } within ? curve.At(within) : values[step * stride];
        }
    }

    /// <summary>
    /// The highest or lowest value from one time until another, when it is first reached, and about how far the interpolation may
    /// be off there. NaN values are passed over.
    /// </summary>
    public (double Value, double Time, double Error) Peak(
        ReadOnlySpan<double> values, int stride, bool lowest, double from = 0, double until = double.PositiveInfinity)
    {
        double sign = lowest ? -1 : 1;
        (double Value, double Time, double Error) best = (double.NaN, double.NaN, 0);
        (from, until) = (Math.Max(from, 0), Math.Min(until, times[^1]));
        if (!(from <= until * (1 + 2 * Breakpoint.Rounding)))
            return best;
        var ((first, startsAtEnd), (last, endsAtEnd)) = (Locate(from), Locate(until));
        if (!startsAtEnd)
            Offer(Within(values, stride, first, from));
        for (int step = first; step <= (endsAtEnd ? last : last - 1); step++)
            Offer((values[step * stride], times[step], 0));
        if (!endsAtEnd)
            Offer(Within(values, stride, last, until));
        for (int step = startsAtEnd ? first + 1 : first; step <= last; step++)
        {
            StepCurve curve = Curve(values, stride, step);
            if (curve.MostBulge == 0 || !(Math.Max(sign * curve.First, sign * curve.Last) + curve.MostBulge > sign * best.Value))
                continue;
            double root = curve.PlaceOfPeak(sign), value = curve.At(root), time = origins[step] + root * root;

            // A curve that peaks at an end can seem to beat it by rounding.
            if (sign * (value - best.Value) > 1e-14 * Math.Abs(value) && time > from && time < until)
                best = (value, time, curve.ErrorAt(root));
        }
        return best;

        void Offer((double Value, double Time, double Error) found) =>
            best = double.IsNaN(found.Value) || sign * found.Value <= sign * best.Value ? best : found;
    }

    /// <summary>The second divided difference of three values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Curvature(ReadOnlySpan<double> abscissas, double first, double second, double third) =>
        ((third - second) / (abscissas[2] - abscissas[1]) - (second - first) / (abscissas[1] - abscissas[0]))
        / (abscissas[2] - abscissas[0]);

    /// <summary>In the first step after a jump, the value may be anywhere between those at its ends.</summary>
    private (double Value, double Time, double Error) Within(ReadOnlySpan<double> values, int stride, int step, double time)
    {
        StepCurve curve = Curve(values, stride, step);
        double abscissa = Abscissa(step, time), value = curve.At(abscissa);
        return (value, time, step == pieces[step].First
            ? Math.Max(Math.Abs(value - curve.First), Math.Abs(value - curve.Last))
            : curve.ErrorAt(abscissa));
    }

    /// <summary>Whether too few ends lie on a step's piece for anything but a straight line in time.</summary>
    private bool IsStraight(int step) => step == pieces[step].First || pieces[step].Last - pieces[step].First < 2;

    private double Abscissa(int step, double time) => IsStraight(step) ? time : Math.Sqrt(time - origins[step]);

    private StepCurve Curve(ReadOnlySpan<double> values, int stride, int step)
    {
        var (atStart, atEnd, piece) = (values[(step - 1) * stride], values[step * stride], pieces[step]);
        // Where a material has just been placed there is no earlier value.
        if (IsStraight(step))
            return new(times[step - 1], times[step], double.IsNaN(atStart) ? atEnd : atStart, atEnd);
        var (start, end) = (roots[step - 1], roots[step]);
        var line = new StepCurve(start, end, atStart, atEnd);
        double earlier = CurvatureAt(values, stride, step - 2, piece), before = CurvatureAt(values, stride, step - 1, piece);
        double after = CurvatureAt(values, stride, step, piece), later = CurvatureAt(values, stride, step + 1, piece);
        if (!double.IsNaN(before + after))
        {
            double first = roots[step - 2], span = roots[step + 1] - first, change = after - before;
            return line with
            {
                Curvatures = (before + change * (start - first) / span, before + change * (end - first) / span),
                Limit = Math.Max(
                    Smaller(before * (end - first), after * (roots[step + 1] - start)) / (end - start),
                    MostRatio * Math.Min(Smaller(before - earlier, change), Smaller(later - after, change))),
                Spread = double.MinNumber(
                    Math.Abs(change), Math.Max(Math.Abs(before - earlier - change), Math.Abs(later - after - change))),
            };
        }
        // At either end of a piece there is one parabola, and the next one further in limits it.
        var (own, next) = double.IsNaN(before) ? (after, later) : (before, earlier);
        return double.IsNaN(own) ? line : line with
        {
            Curvatures = (own, own),
            Limit = double.IsNaN(next) ? Math.Abs(own) : MostRatio * Smaller(own, next),
            Spread = Math.Abs(double.IsNaN(next) ? own : own - next),
        };
    }

    /// <summary>The smaller magnitude; zero unless the signs agree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Smaller(double one, double other) =>
        one * other > 0 ? double.MinNative(Math.Abs(one), Math.Abs(other)) : 0;

    /// <summary>Of the parabola through this end and its two neighbours; NaN unless all three lie on the piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CurvatureAt(ReadOnlySpan<double> values, int stride, int end, (int First, int Last) piece) =>
        end - 1 < piece.First || end + 1 > piece.Last
            ? double.NaN
            : Curvature(roots.AsSpan(end - 1), values[(end - 1) * stride], values[end * stride], values[(end + 1) * stride]);

    /// <summary>A time, by its step and its abscissa. That is null at the step's end.</summary>
    internal readonly record struct Reading(int Step, double? Abscissa);

    /// <summary>One value within one step, against the abscissa.</summary>
    private readonly record struct StepCurve(double Start, double End, double First, double Last)
    {
        /// <summary>c at the step's start and at its end, before it is limited.</summary>
        public (double AtStart, double AtEnd) Curvatures { get; init; }

        public double Limit { get; init; }

        /// <summary>By how much the cubics on either side disagree in c, or else the parabolas.</summary>
        public double Spread { get; init; }

        /// <summary>The curve is nowhere further from its line.</summary>
        public double MostBulge => Limit * (End - Start) * (End - Start) / 4;

        public double At(double abscissa)
        {
            double fraction = (abscissa - Start) / (End - Start);
            double curvature = Math.Clamp(double.Lerp(Curvatures.AtStart, Curvatures.AtEnd, fraction), -Limit, Limit);
            return First + fraction * (Last - First) + (abscissa - Start) * (abscissa - End) * curvature;
        }

        /// <summary>The curve lies between those two, and is taken to be twice as near the truth as they are.</summary>
        public double ErrorAt(double abscissa) => (abscissa - Start) * (End - abscissa) * Spread / 4;

        /// <summary>By golden sections, since the curve has at most one extreme of each kind.</summary>
        public double PlaceOfPeak(double sign)
        {
            const double Golden = 0.6180339887498949;
            var (low, high) = (Start, End);
            while (high - low > 1e-7 * (End - Start) + 1e-14 * End)
            {
                double left = high - Golden * (high - low), right = low + Golden * (high - low);
                (low, high) = sign * At(left) >= sign * At(right) ? (low, right) : (left, high);
            }
            return (low + high) / 2;
        }
    }
}

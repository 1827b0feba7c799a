using RomPetsc.Numerics;

namespace RomPetsc.Time;

/// <summary>
/// A stiffly accurate, diagonally implicit Runge–Kutta scheme, written for the gains over its stages.
/// No other type knows its coefficients. docs/method/full-solver.md gives them.
/// </summary>
internal sealed class TimeScheme
{
    /// <summary>The <see cref="Stage.Lag"/> that makes the laws' own updates second order.</summary>
    public const double Midpoint = 0.5;

    private static readonly double Gamma = 1 - Math.Sqrt(0.5);

    private static readonly double[] ShortStart = [1.0 / 16, 0.25, 0.5];

    private readonly (double End, double Weight, double Carry)[] table;

    // If set, the scheme runs in the square root of the time since the last of these.
    private double[]? jumps;

    private TimeScheme(int order, string name, params (double End, double Weight, double Carry)[] table) =>
        (Order, Name, this.table) = (order, name, table);

    public static TimeScheme ImplicitEuler { get; } = new(1, "implicit Euler", (1, 1, 0));

    /// <summary>Alexander's (1977) L-stable scheme of two stages.</summary>
    public static TimeScheme Sdirk2 { get; } = new(2, "SDIRK2", (Gamma, Gamma, 0), (1, Gamma, (1 - 2 * Gamma) / Gamma));

    public int Order { get; }

    public string Name { get; }

    public int StageCount => table.Length;

    public static TimeScheme OfOrder(int order) => order == 1 ? ImplicitEuler : Sdirk2;

    /// <summary>
    /// SDIRK2 applied to dS/ds = 2 s f, where s is the square root of the time since the last jump. Diffusion is smoother in s,
    /// so the same error takes a sixth fewer steps. It integrates a constant load exactly, but no longer a linear one.
    /// </summary>
    /// <param name="jumps">Their times, ascending from zero.</param>
    public static TimeScheme InRootOfTime(double[] jumps) => new(Sdirk2.Order, Sdirk2.Name, Sdirk2.table) { jumps = jumps };

    /// <summary>A stage of the step between two times. The last stage ends the step.</summary>
    public Stage StageOf(int index, double start, double end)
    {
        var (fraction, weight, carry) = table[index];
        // The first step after a jump is an ordinary one, since its two stages would differ too much to share a Jacobian.
        if (jumps?[LastJump(start)] is { } origin && start > origin * (1 + 2 * Breakpoint.Rounding))
        {
            double first = Math.Sqrt(start - origin), length = (end - start) / (Math.Sqrt(end - origin) + first);
            double root = first + fraction * length;
            return new(
                fraction == 1 ? end : start + fraction * length * (first + root), 2 * weight * length * root, carry, Midpoint);
        }
        double time = fraction == 1 ? end : start + fraction * (end - start);
        return new(time, weight * (end - start), carry, Order > 1 ? Midpoint : 0);
    }

    /// <summary>
    /// How often a stage's residual counts in that of its whole step. A balance of gains counts again where a later stage
    /// carries it over; an equilibrium counts only at the step's end.
    /// </summary>
    public double ShareOfStep(int index, bool isBalance) =>
        index == table.Length - 1 ? 1 : isBalance ? 1 + table[index + 1].Carry * ShareOfStep(index + 1, isBalance) : 0;

    /// <summary>
    /// A long step of second order overshoots after a sudden load, so a step that starts at such a time is taken in growing
    /// parts. Implicit Euler damps by itself.
    /// </summary>
    public double[] WithShortStarts(double[] steps, IEnumerable<double> suddenTimes) => Order == 1 ? steps : TimeGrid.Merge(
        steps,
        from time in suddenTimes
        let step = TimeGrid.StepTo(steps, time)
        where step < steps.Length - 1 && steps[step] <= time * (1 + Breakpoint.Rounding)
        from share in ShortStart
        select steps[step] + share * (steps[step + 1] - steps[step]));

    /// <summary>
    /// The Adams–Moulton weights that give a step's mean rate to one order more than the scheme does: first for the rate at
    /// the step's end, then for those at <see cref="Order"/> earlier times, of which the first is the step's start.
    /// </summary>
    public double[] MeanRateWeights(double end, ReadOnlySpan<double> earlier)
    {
        if (Order == 1)
            return [0.5, 0.5];
        double ratio = (end - earlier[0]) / (earlier[0] - earlier[1]), oldest = -ratio * ratio / (6 * (1 + ratio));
        double newest = 0.5 + oldest / ratio;
        return [newest, 1 - newest - oldest, oldest];
    }

    /// <summary>The local error of one step, as a multiple of its difference from two steps of half the length.</summary>
    public double RichardsonFactor => 1 / (1 - Math.Pow(2, -Order));

    private int LastJump(double time) => SortedKeys.LastUpTo(jumps, time * (1 + 2 * Breakpoint.Rounding));
}

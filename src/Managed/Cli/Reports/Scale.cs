using System.Globalization;

namespace RomPetsc.Cli.Reports;

/// <summary>An axis fitted to its data: range, unit and ticks.</summary>
internal sealed class Scale
{
    private readonly bool log;
    private readonly double low, high; // In SI units, or their decimal logarithm.
    private readonly List<(double Value, string Label)> ticks = [];

    /// <summary>Fits the values with about so many ticks, and leaves a share of their range free at each end.</summary>
    public Scale(Axis axis, IEnumerable<double> values, int tickCount, double margin = 0.04)
    {
        log = axis.Log;
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        foreach (double value in values.Concat(axis.Includes))
        {
            if (Shows(value))
                (least, most) = (Math.Min(least, value), Math.Max(most, value));
        }
        IsEmpty = least > most;
        if (IsEmpty)
            (least, most) = log ? (1, 10) : (0, 1);
        DisplayUnit unit = DisplayUnit.For(axis.Unit, Math.Max(Math.Abs(least), Math.Abs(most)));
        Title = unit.After(axis.Title);
        if (axis.Names is { } names)
        {
            (low, high) = (Math.Max(names.Count, 1) - 0.5, -0.5);
            ticks.AddRange(names.Select((name, index) => ((double)index, name)));
            return;
        }

        (low, high) = log ? (Math.Log10(least), Math.Log10(most)) : (least, most);
        // A range of mere rounding errors is drawn as the constant that it is.
        bool constant = high - low <= 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high)) + 1e-290;
        double spare =
            !constant ? margin * (high - low) : log ? 0.5 : axis.Whole || Math.Abs(low) < 1e-280 ? 1 : 0.05 * Math.Abs(low);
        (low, high) = (low == 0 && !log && axis.Includes.Contains(0) ? 0 : low - spare, high + spare);
        if (log && high - low >= 1)
            AddLogTicks(unit.Size, tickCount);
        else if (log)
            AddEvenTicks(Math.Pow(10, low), Math.Pow(10, high), unit.Size, tickCount, axis.Whole);
        else
            AddEvenTicks(low, high, unit.Size, tickCount, axis.Whole);
    }

    public string Title { get; }

    public bool IsEmpty { get; }

    public IReadOnlyList<(double Value, string Label)> Ticks => ticks;

    /// <summary>The pixels at which the axis starts and ends.</summary>
    public (double Start, double End) Pixels { get; set; } = (0, 1);

    public double this[double value] => double.Lerp(
        Pixels.Start, Pixels.End, Math.Clamp(((log ? Math.Log10(Math.Max(value, 0)) : value) - low) / (high - low), 0, 1));

    public bool Shows(double value) => Math.Abs(value) < 1e300 && (!log || value > 0);

    private void AddEvenTicks(double from, double to, double unit, int count, bool whole)
    {
        (from, to) = (from / unit, to / unit);
        double rough = (to - from) / count, power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = Math.Max(whole ? 1 : 0, power * (rough / power) switch { < 1.42 => 1, < 3.2 => 2, < 7.1 => 5, _ => 10 });
        double largest = Math.Max(Math.Abs(from), Math.Abs(to));
        int decimals = -(int)Math.Floor(Math.Log10(step) + 1e-9);
        string format = largest is >= 5e-3 and < 1e6 ? "0." + new string('0', Math.Max(decimals, 0)) : "0.###########e0";
        for (long i = (long)Math.Ceiling(from / step - 1e-9); i <= to / step + 1e-9; i++)
            ticks.Add(
                (i * step * unit, i == 0 ? "0" : (i * step).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−')));
    }

    private void AddLogTicks(double unit, int count)
    {
        double from = low - Math.Log10(unit), to = high - Math.Log10(unit);
        int stride = (int)Math.Ceiling((to - from) / (count + 3));
        int[] multiples = to - from < 2 ? [1, 2, 5] : [1];
        for (int power = (int)Math.Floor(from); power <= to; power++)
        {
            foreach (int multiple in multiples)
            {
                double value = multiple * Math.Pow(10, power), place = power + Math.Log10(multiple);
                if (power % stride != 0 || place < from || place > to)
                    continue;
                string label = from > -3 && to < 5 ? value.ToString("0.###", CultureInfo.InvariantCulture)
                    : power == 0 ? DisplayUnit.Number(value)
                    : (multiple == 1 ? "10" : DisplayUnit.Number(multiple) + "×10") + Superscript(power);
                ticks.Add((value * unit, label));
            }
        }
    }

    private static string Superscript(int power) =>
        string.Concat(
            power.ToString(CultureInfo.InvariantCulture).Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
}

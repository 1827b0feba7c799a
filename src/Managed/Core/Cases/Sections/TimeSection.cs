using RomPetsc.Input;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[time]</c>.</summary>
internal static class TimeSection
{
    /// <summary>A step below this share of the time it ends at keeps too few digits.</summary>
    private const double ShortestStep = 1e-13;
    private const string EndHelp = "the length of the run, in s";

    private static readonly string[] KeysOfSteps = ["times", "steps", "growth", "first_step"];

    /// <summary>Below these the estimate of the error would be lost in what Newton's method and rounding leave.</summary>
    public static Interval Tolerances { get; } = Interval.Closed(1e-6, 0.5);

    /// <summary>Zero, then each time that is reported; zero alone after an error.</summary>
    public static (double[] Times, TimeSettings Settings) Read(Section section, ValueReader reader)
    {
        TomlEntry? toleranceKey = section.Optional("tolerance");
        double? tolerance = reader.Number(toleranceKey, Tolerances);
        int order = reader.Integer(section.Optional("order"), 1, 2) ?? (toleranceKey is null ? 1 : 2);
        bool onlyEnd = toleranceKey is not null && Array.TrueForAll(KeysOfSteps, key => section.Optional(key) is null);
        var settings = new TimeSettings(TimeScheme.OfOrder(order), tolerance, onlyEnd, toleranceKey?.Origin ?? section.Origin)
        {
            StartDate = ReadDate(section.Optional("start_date"), reader),
        };
        double[] times = onlyEnd ? OnlyEnd(section, reader) : ReadTimes(section, reader);
        return (times, settings);
    }

    private static WrittenDate? ReadDate(TomlEntry? entry, ValueReader reader)
    {
        WrittenDate? date = entry?.Value is string text ? WrittenDate.ParseCertain(text) : entry?.Value as WrittenDate?;
        if (entry is not null && date is null)
            reader.Refuse(entry, "a date, such as 2007-04-02 or 2007-04-02T06:00:00");
        return date;
    }

    private static double[] OnlyEnd(Section section, ValueReader reader)
    {
        double? end = reader.Number(section.Required("end", EndHelp), Interval.Positive);
        section.Finish();
        return end is null ? [0] : [0, end.Value];
    }

    private static double[] ReadTimes(Section section, ValueReader reader)
    {
        TomlEntry? list = section.Optional("times");
        TomlEntry? end = section.Required("end", EndHelp, unless: list is not null);
        TomlEntry? steps = section.Required("steps", "the number of steps; or else a tolerance", unless: list is not null);
        TomlEntry? growth = section.Optional("growth"), firstStep = section.Optional("first_step");
        section.Finish();
        foreach (TomlEntry? other in new[] { end, steps, growth, firstStep })
            reader.RefuseBoth(list, other, "Give either times, or end and steps.");
        reader.RefuseBoth(growth, firstStep, "Keep one: each follows from the other.");

        double[]? times = list is null ? Spaced(end, steps, growth, firstStep, reader) : Listed(list, reader);
        for (int step = 1; step < times?.Length; step++)
        {
            if (times[step] - times[step - 1] > ShortestStep * times[step] && double.IsNormal(times[step]))
                continue;
            reader.Findings.Error(
                (list ?? growth ?? firstStep ?? end)!.Origin,
                $"Step {step} of [time] is too short to compute with.",
                list is null ? "Use fewer steps, or a growth nearer 1." : "Take out one of the two nearly equal times.");
            return [0];
        }
        return times ?? [0];
    }

    private static double[]? Listed(TomlEntry list, ValueReader reader)
    {
        if (reader.List(list, 1, CaseLimits.Steps, $"a list of 1 to {CaseLimits.Steps} times") is not { } items)
            return null;
        double[]? times = reader.Ascending(items, Interval.NotNegative);
        if (times is [0])
            reader.Findings.Error(list.Origin, $"{list.Key} has no time after 0.", "List the end of each step.");
        return times is null or [0, ..] ? times : [0, .. times];
    }

    private static double[]? Spaced(
        TomlEntry? endKey, TomlEntry? stepsKey, TomlEntry? growthKey, TomlEntry? firstKey, ValueReader reader)
    {
        double? length = reader.Number(endKey, Interval.Positive);
        int? count = reader.Integer(stepsKey, 1, CaseLimits.Steps);
        double growth = reader.Number(growthKey, Interval.Positive) ?? 1;
        double? firstStep = reader.Number(firstKey, Interval.Positive);
        if (length is not { } end || count is not { } steps)
            return null;
        if (firstStep is { } first && first * steps != end)
        {
            if (first >= end || steps == 1)
            {
                reader.Refuse(firstKey!, steps == 1 ? "equal to end when there is one step" : "shorter than the run");
                return null;
            }
            growth = GrowthFor(end / first, steps);
        }
        if (growth < 1 - 1e-9)
        {
            reader.Findings.Warn(
                (growthKey ?? firstKey)!.Origin,
                $"The steps shrink: each is {Wording.Of(growth)} times the one before.",
                "For steps that grow, give a growth above 1 or a first_step below end / steps.");
        }

        // Lengths are relative to the longest step, so that no power overflows.
        var times = new double[steps + 1];
        for (int step = 1; step <= steps; step++)
            times[step] = times[step - 1] + Math.Pow(growth, growth > 1 ? step - steps : step - 1);
        double total = times[steps];
        for (int step = 1; step < steps; step++)
            times[step] = end * times[step] / total;
        times[steps] = end;
        return times;
    }

    /// <summary>Solves 1 + g + ... + g^(steps − 1) = ratio by bisection, down to neighbouring numbers.</summary>
    private static double GrowthFor(double ratio, int steps)
    {
        double low = 0, high = Math.Pow(ratio, 1.0 / (steps - 1));
        for (double growth = high / 2; growth > low && growth < high; growth = (low + high) / 2)
        {
            double sum = 0;
            for (int step = 0; step < steps; step++)
                sum = sum * growth + 1;
            (low, high) = sum < ratio ? (growth, high) : (low, growth);
        }
        return high;
    }
}

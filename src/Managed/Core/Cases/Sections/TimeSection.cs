using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[time]</c>.</summary>
internal static class TimeSection
{
    /// <summary>A step below this share of the time it ends at keeps too few digits.</summary>
    private const double ShortestStep = 1e-13;

    /// <summary>Zero, then the end of each step; zero alone after an error.</summary>
    public static double[] Read(Section section, ValueReader reader)
    {
        TomlEntry? list = section.Optional("times");
        TomlEntry? end = section.Required("end", "the length of the run, in s", unless: list is not null);
        TomlEntry? steps = section.Required("steps", "the number of steps", unless: list is not null);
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

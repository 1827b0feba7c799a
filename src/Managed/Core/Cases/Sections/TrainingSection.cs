using RomPetsc.Input;
using RomPetsc.Physics;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads <c>[training]</c>. Each list of choices is in the order of its enumeration.</summary>
internal static class TrainingSection
{
    private const int MostCount = 100_000;

    /// <summary>The number of steps is null if the program chooses them and the case does not list its times.</summary>
    public static TrainingSettings Read(Section section, int? steps, ValueReader reader)
    {
        var usual = new TrainingSettings();
        if (!section.Exists)
            return usual;
        var fraction = new Interval(0, 1);
        var settings = new TrainingSettings
        {
            Tolerance = reader.Number(section.Optional("tolerance"), TrainingSettings.Tolerances) ?? usual.Tolerance,
            Seed = reader.Integer(section.Optional("seed"), 0, int.MaxValue) ?? usual.Seed,
            Reproduction = reader.Flag(section.Optional("reproduction")) ?? usual.Reproduction,
            Basis = (BasisKind?)Choice("basis", "by_field", "coupled") ?? usual.Basis,
            Compression = (Compression?)Choice("compression", "pod", "hpod", "hapod") ?? usual.Compression,
            Quadrature = (QuadratureKind?)Choice("quadrature", "points", "elements", "full") ?? usual.Quadrature,
            LinearTerms = (LinearTerms?)Choice("linear_terms", "exact", "sampled") ?? usual.LinearTerms,
            ChosenIndicator =
                (IndicatorKind?)Choice(
                    "indicator", "hyper_reduced", "time_averaged", "l2_residual", "true_error", "hierarchical"),
            Windows = Count("windows", least: 1),
            MaxFullSolves = Count("max_full_solves", least: 1) ?? usual.MaxFullSolves,
            Candidates = Count("candidates", least: 1),
            QuadratureSamples = Count("quadrature_samples", least: 0),
            SnapshotSteps = ReadSnapshotSteps(section.Optional("snapshot_steps"), steps, reader) ?? usual.SnapshotSteps,
            PodTolerance = reader.Number(section.Optional("pod_tolerance"), fraction) ?? usual.PodTolerance,
            QuadratureTolerance = reader.Number(section.Optional("quadrature_tolerance"), fraction) ?? usual.QuadratureTolerance,
            MaxModes = Count("max_modes", least: 1) ?? usual.MaxModes,
        };
        if (settings is { Basis: BasisKind.Coupled, Windows: > 1 })
            Refuse("windows", "A coupled basis serves the whole run.", "Leave out windows, or basis.");
        if (settings is { OrdersModes: false, Indicator: IndicatorKind.Hierarchical })
            Refuse("indicator", "The hierarchical indicator needs a POD of each field.", "Leave out basis and compression.");
        section.Finish();
        return settings;

        void Refuse(string key, string cause, string fix) => reader.Findings.Error(section.Optional(key)!.Origin, cause, fix);

        int? Choice(string key, params string[] choices) => reader.Choice(section.Optional(key), choices);

        int? Count(string key, int least) => reader.Integer(section.Optional(key), least, MostCount);
    }

    private static int[]? ReadSnapshotSteps(TomlEntry? entry, int? count, ValueReader reader)
    {
        if (count is not { } steps)
        {
            if (entry is not null)
                reader.Findings.Error(
                    entry.Origin, $"{entry.Key} counts steps that are not known.", "Give [time] steps or times.");
            return null;
        }

        // No steps means that [time] has an error, which has been reported.
        int last = steps > 0 ? steps : CaseLimits.Steps;
        if (entry?.Value is not TomlEntry[])
            return reader.Integer(entry, 1, CaseLimits.Steps) is { } wanted ? Geometric(Math.Min(wanted, last), last) : null;
        return reader.List(entry, 1, CaseLimits.Steps, "a count, or a list of steps") is { } items
            ? [.. items.Select(item => reader.Integer(item, 1, last) ?? 1).Distinct().Order()]
            : null;
    }

    /// <summary>
    /// Exactly this many steps, ending with the last. Where rounding would repeat a step, the rest spread out anew.
    /// </summary>
    public static int[] Geometric(int count, int last)
    {
        var chosen = new int[count];
        chosen[0] = 1;
        for (int i = 1; i < count; i++)
        {
            int previous = chosen[i - 1], left = count - i;
            int next = (int)Math.Round(previous * Math.Pow((double)last / previous, 1.0 / left));
            chosen[i] = Math.Clamp(next, previous + 1, last - left + 1);
        }
        chosen[^1] = last;
        return chosen;
    }
}

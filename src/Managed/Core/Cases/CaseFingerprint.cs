using System.Globalization;
using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// What a full solve's results depend on, as text by dotted key, so that a resumed run can refuse a changed case and name the
/// change. Comments, layout, the letter case of keys, <c>[training]</c>, distributions and paths leave no trace in it.
/// </summary>
internal static class CaseFingerprint
{
    /// <summary>Ordered by key.</summary>
    public static SortedDictionary<string, string> Of(CaseDefinition definition)
    {
        var print = new SortedDictionary<string, string>(StringComparer.Ordinal);
        Add("gravity", Spell(definition.Gravity));
        Add("mesh.order", Spell(definition.Mesh.Order));
        Add("mesh.axisymmetric", definition.Mesh.Axisymmetric ? "true" : "false");
        if (definition.Mesh.Refine > 0)
            Add("mesh.refine", Spell(definition.Mesh.Refine));
        Add("time.end", Spell(definition.Times[^1]));
        Add("time.order", Spell(definition.Time.Scheme.Order));
        if (definition.Time.Tolerance is { } tolerance)
            Add("time.tolerance", Spell(tolerance));
        if (!definition.Time.ReportsEveryStep)
        {
            // Growing steps come from Math.Pow, whose last digit may differ between machines.
            double[] times = definition.Times;
            Add("time.steps", Spell(times.Length - 1));
            Add("time.spacing", Digest.Of(times.Select(t => (t / times[^1]).ToString("E9", CultureInfo.InvariantCulture))));
        }

        // Saved runs list parameters and probes by position, and where conditions overlap their order may decide.
        Add("parameters", string.Join(", ", definition.Parameters.Select(parameter => parameter.Name)));
        Add("probes", Order(definition.Probes.Select(probe => probe.Name)));
        Add("quantities", Order(definition.Quantities.Select(quantity => quantity.Name)));
        Add("materials", Order(definition.Materials.Select(material => material.Group)));
        Add("boundaries", Order(definition.Boundaries.Select(boundary => boundary.Group)));
        foreach (Parameter parameter in definition.Parameters)
            print[$"parameters.{parameter.Name}.value"] = Spell(parameter.Value);
        foreach (CaseValue value in CaseValue.All(definition))
            Add(value.Key, value.Formula.Canonical);
        foreach (MaterialDefinition material in definition.Materials)
            Add($"materials.{material.Group}.law", material.Law.Name + (material.Upwind ? ", upwind" : ""));
        foreach (MaterialDefinition material in definition.Materials)
            AddStage("materials", material.Group, material.Groups, material.Period);
        foreach (BoundaryDefinition boundary in definition.Boundaries)
            AddStage("boundaries", boundary.Group, boundary.Groups, boundary.Period);
        if (definition.Water.IsIapws)
            Add("water.law", "iapws");
        if (definition.Initial.Stress is null)
            Add("initial.stress", "equilibrium");
        foreach (PointSource source in definition.PointSources)
            Add($"sources.{source.Name}.position", Spell(source.Position));
        foreach (Probe probe in definition.Probes)
            Add($"probes.{probe.Name}", Spell(probe.Position) + Inside(probe.Material));
        if (definition.Lines.Count > 0)
            Add("lines", Order(definition.Lines.Select(line => line.Name)));
        foreach (ProbeLine line in definition.Lines)
            Add($"lines.{line.Name}", $"{line.Count} points from {Spell(line.From)} to {Spell(line.To)}{Inside(line.Material)}");
        foreach (QuantityOfInterest quantity in definition.Quantities)
        {
            string place = quantity.Probe is { } probe ? $"at {definition.Probes[probe].Name}" : $"over {quantity.Group}";
            string peak = quantity.Lowest ? "min" : "max", watched = quantity.Formula?.Formula.Canonical ?? quantity.Watched;
            Add($"quantities.{quantity.Name}", $"{peak} {watched} {place.ToLowerInvariant()}");
            if (quantity.Over is { } over)
                Add($"quantities.{quantity.Name}.over", over.Name);
            if (quantity.From is { } from)
                Add($"quantities.{quantity.Name}.from", from.Canonical);
            if (quantity.Until is { } until)
                Add($"quantities.{quantity.Name}.until", until.Canonical);
        }
        return print;

        void Add(string key, string value) => print[key.ToLowerInvariant()] = value;

        void AddStage(string table, string name, IReadOnlyList<string> groups, Period period)
        {
            if (!groups.SequenceEqual([name]))
                Add($"{table}.{name}.groups", Order(groups));
            string from = period.MovingFrom?.Canonical ?? Spell(period.From);
            string until = period.MovingUntil?.Canonical ?? Spell(period.Until);
            if (period != Period.Always)
                Add($"{table}.{name}.period", $"from {from} until {until}");
        }

        static string Inside(string? material) => material is null ? "" : $" in {material.ToLowerInvariant()}";

        static string Order(IEnumerable<string> names) => string.Join(", ", names).ToLowerInvariant();
    }

    /// <summary>The parameters' ranges and scales, which matter to training but not to one solve.</summary>
    public static SortedDictionary<string, string> OfRanges(CaseDefinition definition) => new(
        definition.Parameters.ToDictionary(
            parameter => $"parameters.{parameter.Name}.range",
            parameter => $"[{Spell(parameter.Low)}, {Spell(parameter.High)}]{(parameter.LogScale ? " log" : "")}"),
        StringComparer.Ordinal);

    /// <summary>A sentence for each key that was changed, added or removed; none if the two agree.</summary>
    public static List<string> Differences(IReadOnlyDictionary<string, string> before, IReadOnlyDictionary<string, string> now) =>
    [
        .. before.Keys.Union(now.Keys).Order(StringComparer.Ordinal)
            .Select(key => (Key: key, Before: before.GetValueOrDefault(key), Now: now.GetValueOrDefault(key)))
            .Where(entry => entry.Before != entry.Now)
            .Select(entry => $"{entry.Key} was {Show(entry.Before)} and is now {Show(entry.Now)}."),
    ];

    private static string Show(string? value) => string.IsNullOrEmpty(value) ? "absent" : value;

    private static string Spell(double number) => ConstantFormula.Spell(number);

    private static string Spell(Point3 point) => $"[{Spell(point.X)}, {Spell(point.Y)}, {Spell(point.Z)}]";
}

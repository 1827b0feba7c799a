using RomPetsc.Cases;
using RomPetsc.Cases.Formulas;
using RomPetsc.Numerics;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Discretisation;

/// <summary>A value of the case that changes with time, and a few places spread over where it acts.</summary>
/// <param name="Key">Its dotted key.</param>
/// <param name="Value">Zero while it does not act.</param>
/// <param name="IsRate">Whether it supplies heat or water, so that its integral over time is what counts.</param>
/// <param name="Places">Just one if it is the same everywhere.</param>
internal sealed record TimedLoad(string Key, Formula Value, bool IsRate, Point3[] Places)
{
    private const int MostPlaces = 16;

    /// <summary>Sampled at these times too, and on both sides of each jump, however short the pulse that it starts.</summary>
    public LoadHistory HistoryAt(double[] parameters, Point3 place, double[] steps) => new(
        time => Value.Evaluate(parameters, place, time), steps[^1],
        steps.Concat(Value.Breakpoints(parameters, steps[^1], place).SelectMany(each => each.IsInFormula
            ? [each.Time * (1 - 1e-10), each.Time * (1 + 1e-10)]
            : new[] { each.Time, each.Time * (1 + 1e-10) })));

    /// <summary>Collective.</summary>
    public static TimedLoad[] Of(Binding binding)
    {
        CaseDefinition definition = binding.Case;
        List<TimedLoad> loads = [];
        foreach (var (index, material) in definition.Materials.Index())
        {
            Add($"materials.{material.Group}.heat_source", material.HeatSource, isRate: true, Within(binding.CellsOf(index)));
            Add($"materials.{material.Group}.support", material.Support, isRate: false, () => [default]);
        }
        foreach (Condition condition in binding.Conditions.DistinctBy(condition => condition.Key))
        {
            Add(condition.Key, condition.BelongsToTerm ? Windowed(condition) : condition.Value,
                isRate: !condition.Prescribes && Field.Evolves(condition.Field), Within(binding.SidesOf(condition)));
        }
        foreach (PointSource source in definition.PointSources)
        {
            Add($"sources.{source.Name}.heat", source.Heat, isRate: true, () => [binding.Place(source.Position)]);
            Add($"sources.{source.Name}.water", source.Water, isRate: true, () => [binding.Place(source.Position)]);
        }
        return [.. loads];

        void Add(string key, Formula? value, bool isRate, Func<Point3[]> places)
        {
            if (value is not null && value.Dependence.HasFlag(Dependence.Time))
                loads.Add(new(key, value, isRate, value.Dependence.HasFlag(Dependence.Position) ? places() : [default]));
        }

        static Formula Windowed(Condition condition) =>
            condition.Period == Period.Always ? condition.Value : new WindowedLoad(condition.Value, condition.Period);

        Func<Point3[]> Within(IEnumerable<Side> sides) =>
            () => binding.Cells.Spread<Point3>(sides, MostPlaces, side => [binding.Cells.Centre(side)]);
    }
}

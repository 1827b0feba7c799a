using RomPetsc.Cases.Formulas;
using RomPetsc.Input;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>
/// Checks that times which depend on the parameters keep their order. A case is bound to its mesh once, with the phases that it
/// has at the parameters' own values, so every run must pass through the same ones.
/// </summary>
internal sealed class TimeOrder
{
    private readonly CaseDefinition definition;
    private readonly Findings findings;
    private readonly Bound[] bounds;
    private readonly List<(string Key, TabulatedLoad Table)> tables;
    private bool hasFailed;

    public TimeOrder(CaseDefinition definition, Findings findings)
    {
        (this.definition, this.findings) = (definition, findings);
        bounds =
        [
            .. definition.Materials.SelectMany(each => BoundsOf($"materials.{each.Group}", each.Period))
                .Concat(definition.Boundaries.SelectMany(each => BoundsOf($"boundaries.{each.Group}", each.Period)))
                .Concat([new("the start of the run", 0, null), new("the end of the run", definition.Times[^1], null)])
                .OrderBy(bound => bound.Time),
        ];
        tables = [.. from value in CaseValue.All(definition)
                     where value.Formula.Table is { TimesMove: true }
                     select (value.Key, value.Formula.Table!)];
    }

    /// <summary>Reports the first two times that change places, once.</summary>
    public bool Holds(double[] parameters)
    {
        if (hasFailed)
            return false;
        // Beyond the end of the run, the order makes no difference.
        double end = definition.Times[^1];
        var neighbours = bounds.Zip(bounds.Skip(1)).Where(pair => (pair.First.Moving ?? pair.Second.Moving) is not null);
        foreach (var (first, second) in neighbours)
        {
            double one = first.Moving?.At(parameters) ?? first.Time, other = second.Moving?.At(parameters) ?? second.Time;
            if (Compare(first.Time, second.Time) == Compare(one, other) || (first.Time > end && one > end && other > end))
                continue;
            Formula[] formulas = [.. new[] { first.Moving, second.Moving }.OfType<MovingTime>().Select(each => each.Formula)];
            return Fail(
                formulas[0].Origin,
                $"The order of the stages changes when {Values(formulas, parameters)}: {first.Key} is then at "
                    + $"{Wording.Of(one, "s")} and {second.Key} at {Wording.Of(other, "s")}. With "
                    + $"{Values(formulas, definition.OwnValues)} they are at {Wording.Of(first.Time, "s")} and "
                    + $"{Wording.Of(second.Time, "s")}.",
                "Narrow the ranges, or write the later time as the earlier one plus a duration.");
        }
        foreach (var (key, table) in tables)
        {
            foreach (var (first, second) in table.Times.Zip(table.Times.Skip(1)))
            {
                double one = first.Evaluate(parameters), other = second.Evaluate(parameters);
                if (other > one && double.IsFinite(other - one))
                    continue;
                return Fail(
                    table.Origin,
                    $"The times of {key} do not ascend when {Values([first, second], parameters)}: {Wording.Of(one, "s")} "
                        + $"is followed by {Wording.Of(other, "s")}.",
                    "Narrow the ranges, or write the later time as the earlier one plus a duration.");
            }
        }
        return true;
    }

    private static IEnumerable<Bound> BoundsOf(string table, Period period) => new Bound[]
    {
        new($"{table}.from", period.From, period.MovingFrom), new($"{table}.until", period.Until, period.MovingUntil),
    }.Where(bound => double.IsFinite(bound.Time));

    /// <summary>NaN differs from every order, and so does a time that is not finite.</summary>
    private static double Compare(double one, double other) => !double.IsFinite(one + other) ? double.NaN
        : Math.Abs(one - other) <= Breakpoint.Rounding * Math.Max(one, other) ? 0
        : Math.Sign(one - other);

    private string Values(Formula[] formulas, double[] parameters) => string.Join(", ",
        formulas.SelectMany(formula => formula.ParametersUsed).Distinct().Order()
            .Select(index => $"{definition.Parameters[index].Name} = {Wording.Of(parameters[index])}"));

    private bool Fail(Origin origin, string cause, string fix)
    {
        findings.Error(origin, cause, fix);
        hasFailed = true;
        return false;
    }

    private sealed record Bound(string Key, double Time, IMovingTime? Moving);
}

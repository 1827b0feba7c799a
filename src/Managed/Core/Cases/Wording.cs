using System.Globalization;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Cases;

/// <summary>Numbers, ranges and properties as messages spell them.</summary>
internal static class Wording
{
    public static string Of(double number, string unit = "")
    {
        if (!double.IsFinite(number))
            return double.IsNaN(number) ? "undefined" : "infinite";
        string format = number == 0 || Math.Abs(number) is >= 1e-3 and < 1e6 ? "G6" : "0.#####e0";
        return $"{number.ToString(format, CultureInfo.InvariantCulture)} {unit}".TrimEnd();
    }

    public static string Of(Interval range, string unit = "")
    {
        string low = $"{(range.IncludesLow ? "at least" : "above")} {Of(range.Low, unit)}";
        string high = $"{(range.IncludesHigh ? "at most" : "below")} {Of(range.High, unit)}";
        return (double.IsFinite(range.Low), double.IsFinite(range.High)) switch
        {
            (true, true) => $"{low} and {high}",
            (true, false) => range.IncludesHigh ? low : $"finite and {low}",
            (false, true) => $"finite and {high}",
            _ => "a finite number",
        };
    }

    /// <summary>Such as " from t = 1e6 s", or " until t = 10 s"; empty for all times.</summary>
    public static string Of(Period period) => period is { From: double.NegativeInfinity, Until: 0 } ? " at t = 0"
        : (double.IsFinite(period.From) ? $" from t = {Of(period.From, "s")}" : "")
            + (double.IsFinite(period.Until) ? $" until t = {Of(period.Until, "s")}" : "");

    /// <summary>Empty if the case has only one phase.</summary>
    public static string When(this CaseDefinition definition, int phase) =>
        definition.Phases.Count == 1 ? "" : Of(definition.Phases[phase]);

    public static string Help(Property property) =>
        property.Unit.Length == 0 ? property.Help : $"{property.Help}, in {property.Unit}";
}

using System.Globalization;
using RomPetsc.Physics;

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

    public static string Help(Property property) =>
        property.Unit.Length == 0 ? property.Help : $"{property.Help}, in {property.Unit}";
}

using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RomPetsc.Input;

/// <summary>Recognises the units that people write in tables. Nothing is ever converted.</summary>
internal static partial class Units
{
    private const int MostLetters = 40;

    /// <summary>The powers of m, kg, s, K and mol. Angles are in degrees throughout a case.</summary>
    private static readonly Dictionary<string, int[]> Symbols = new (string Names, int[] Powers)[]
    {
        ("1 - rad deg ° degree degrees none unitless dimensionless fraction", [0, 0, 0, 0, 0]),
        ("m metre metres meter meters", [1, 0, 0, 0, 0]),
        ("kg", [0, 1, 0, 0, 0]),
        ("s sec second seconds Second Seconds", [0, 0, 1, 0, 0]),
        ("K °K kelvin kelvins Kelvin", [0, 0, 0, 1, 0]),
        ("mol", [0, 0, 0, 0, 1]),
        ("Hz", [0, 0, -1, 0, 0]),
        ("N", [1, 1, -2, 0, 0]),
        ("Pa pa PA pascal pascals Pascal", [-1, 1, -2, 0, 0]),
        ("J", [2, 1, -2, 0, 0]),
        ("W watt watts Watt", [2, 1, -3, 0, 0]),
    }.SelectMany(row => row.Names.Split(' '), (row, name) => (name, row.Powers)).ToDictionary();

    /// <summary>Whether the text is made of units, SI or not.</summary>
    public static bool IsUnit(string text) =>
        Factors(text) is { } factors && factors.TrueForAll(each => Symbols.ContainsKey(each.Name) || NotSi().IsMatch(each.Name));

    /// <summary>The powers of the base units, the same for Pa and N/m². Null unless it is SI and has no prefix.</summary>
    public static int[]? Dimension(string text) =>
        Factors(text) is { } factors && factors.TrueForAll(each => Symbols.ContainsKey(each.Name))
            ? [.. Enumerable.Range(0, 5).Select(unit => factors.Sum(each => each.Power * Symbols[each.Name][unit]))]
            : null;

    /// <summary>All that follows the first slash divides, as is meant in W/m/K and J/kg K.</summary>
    private static List<(string Name, int Power)>? Factors(string text)
    {
        if (text.Length > MostLetters)
            return null;
        var plain = new StringBuilder();
        foreach (char letter in text.Replace("**", "^", StringComparison.Ordinal))
        {
            plain.Append("⁰¹²³⁴⁻−–—".IndexOf(letter) is >= 0 and int at ? "01234----"[at]
                : "()[]·⋅*.".Contains(letter) ? ' ' : letter);
        }
        var factors = new List<(string, int)>();
        foreach (var (index, part) in plain.ToString().Split('/').Index())
        {
            // In W/mK the m is a metre, not a prefix.
            string spaced = index > 0 ? JoinedKelvin().Replace(part, " K") : part;
            foreach (string word in spaced.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            {
                if (Factor().Match(word) is not { Success: true, Groups: var groups })
                    return null;
                int power = groups[2].Success ? int.Parse(groups[2].ValueSpan, CultureInfo.InvariantCulture) : 1;
                factors.Add((groups[1].Value, index > 0 ? -power : power));
            }
        }
        return factors.Count > 0 ? factors : null;
    }

    [GeneratedRegex(@"^(1$|-$|[\p{L}°℃%_]+)(?:\^?(-?[0-9]))?$")]
    private static partial Regex Factor();

    [GeneratedRegex("(?<=m|kg|[23])K")]
    private static partial Regex JoinedKelvin();

    [GeneratedRegex("^(?:[nuµμmcdhkMG]?(?:m|g|s|K|N|Pa|J|W|bar|D|L|l)|(?i:[kmg]pa|(?:[°º]|deg_?)?[CF]|℃|celsius|fahrenheit"
        + "|%|percent|psi|ksi|atm|darcy|ft|in|t|min|minutes?|h|hrs?|hours?|d|days?|weeks?|months?|a|y|yrs?|years?))$")]
    private static partial Regex NotSi();
}

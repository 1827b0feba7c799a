using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RomPetsc.Input;

/// <summary>A unit, by its size in SI units and its powers of m, kg, s, K and mol.</summary>
internal sealed record Unit(double Size, int[] Powers)
{
    /// <summary>Where its scale starts, in SI units. Only those of temperature start anywhere but at zero.</summary>
    public double Zero { get; init; }

    public bool IsSi => Size == 1 && Zero == 0;

    public double ToSi(double value) => IsSi ? value : Size * value + Zero;

    public bool Measures(Unit other) => Powers.SequenceEqual(other.Powers);
}

/// <summary>Reads the units that people write in tables.</summary>
internal static partial class Units
{
    private const int MostLetters = 40;
    private const double Freezing = 273.15;

    /// <summary>SI units by their powers. Angles are in degrees throughout a case.</summary>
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

    /// <summary>Other units, each as a multiple of an SI unit. A year has 365.25 days.</summary>
    private static readonly Dictionary<string, (double Size, string Si)> Multiples = new (string Names, double Size, string Si)[]
    {
        ("% percent", 0.01, "1"),
        ("ft", 0.3048, "m"), ("in", 0.0254, "m"), ("L l", 1e-3, "m3"), ("D darcy", 9.869233e-13, "m2"),
        ("g", 1e-3, "kg"), ("t", 1e3, "kg"),
        ("min minute minutes", 60, "s"), ("h hr hrs hour hours Hours", 3600, "s"), ("d day days Days", 86_400, "s"),
        ("week weeks", 604_800, "s"), ("a y yr yrs year years Years", 3.15576e7, "s"),
        ("bar", 1e5, "Pa"), ("atm", 101_325, "Pa"), ("psi", 6894.757293168, "Pa"), ("ksi", 6894757.293168, "Pa"),
        ("kpa KPa KPA Kpa", 1e3, "Pa"), ("MPA Mpa", 1e6, "Pa"), ("gpa GPA Gpa", 1e9, "Pa"),
        ("C °C ºC ℃ degC deg_C celsius Celsius", 1, "K"), ("F °F ºF degF deg_F fahrenheit Fahrenheit", 1 / 1.8, "K"),
    }.SelectMany(row => row.Names.Split(' '), (row, name) => (name, (row.Size, row.Si))).ToDictionary();

    private static readonly Dictionary<char, double> Prefixes = new()
    {
        ['n'] = 1e-9,
        ['u'] = 1e-6,
        ['µ'] = 1e-6,
        ['μ'] = 1e-6,
        ['m'] = 1e-3,
        ['c'] = 1e-2,
        ['d'] = 0.1,
        ['h'] = 100,
        ['k'] = 1e3,
        ['M'] = 1e6,
        ['G'] = 1e9,
    };

    private static readonly string[] TakePrefixes = ["m", "g", "s", "K", "N", "Pa", "J", "W", "bar", "D", "L", "l"];

    /// <summary>Whether the text is made of units, even of some that cannot be converted.</summary>
    public static bool IsUnit(string text) =>
        Factors(text) is { } factors && factors.TrueForAll(each => Single(each.Name) is not null || Vague().IsMatch(each.Name));

    /// <summary>Null if the text is not a unit of known size. Within a product, °C and °F stand for differences.</summary>
    public static Unit? Parse(string text)
    {
        if (Factors(text) is not { } factors)
            return null;
        double size = 1;
        int[] powers = new int[Symbols["1"].Length];
        foreach (var (name, power) in factors)
        {
            if (Single(name) is not { } unit)
                return null;
            size *= Math.Pow(unit.Size, power);
            powers = [.. powers.Zip(unit.Powers, (sum, each) => sum + power * each)];
        }
        bool isTemperature = factors.FindAll(each => each.Name is not ("deg" or "°" or "degree" or "degrees")) is [(var only, 1)]
            && Multiples.GetValueOrDefault(only).Si == "K";
        return new(size, powers) { Zero = !isTemperature ? 0 : size == 1 ? Freezing : Freezing - 32 * size };
    }

    private static Unit? Single(string name)
    {
        if (Symbols.TryGetValue(name, out int[]? powers))
            return new(1, powers);
        if (Multiples.TryGetValue(name, out var multiple))
            return Parse(multiple.Si)! with { Size = multiple.Size };
        if (!Prefixes.TryGetValue(name[0], out double prefix) || !TakePrefixes.Contains(name[1..]))
            return null;
        Unit whole = Single(name[1..])!;
        return whole with { Size = prefix * whole.Size };
    }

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

    /// <summary>A month has no fixed length, and "mpa" could be either of two units.</summary>
    [GeneratedRegex("^(?i:[kmg]pa|(?:[°º]|deg_?)?[CF]|celsius|fahrenheit|percent|psi|ksi|atm|darcy|ft|in|t|min|minutes?|h|hrs?"
        + "|hours?|d|days?|weeks?|months?|a|y|yrs?|years?)$")]
    private static partial Regex Vague();
}

using System.Globalization;

namespace RomPetsc.Cli.Reports;

/// <summary>The unit in which values are shown, and its size in the SI unit in which they are kept.</summary>
internal readonly record struct DisplayUnit(string Name, double Size)
{
    private const double Year = 365.25 * 86400;

    /// <summary>The unit that suits values of an SI unit up to some magnitude.</summary>
    public static DisplayUnit For(string unit, double magnitude) => (unit, Math.Abs(magnitude)) switch
    {
        (_, 0 or double.NaN) => new(unit, 1),
        ("s", >= 1.5 * Year) => new("years", Year),
        ("s", >= 3 * 86400) => new("days", 86400),
        ("s", >= 3 * 3600) => new("h", 3600),
        ("s", >= 600) => new("min", 60),
        ("s", < 0.1) => new("ms", 1e-3),
        ("Pa", >= 1e9) => new("GPa", 1e9),
        ("Pa", >= 5e5) => new("MPa", 1e6),
        ("Pa", >= 1e3) => new("kPa", 1e3),
        ("m", < 1e-4) => new("µm", 1e-6),
        ("m", < 0.5) => new("mm", 1e-3),
        _ => new(unit, 1),
    };

    /// <summary>A value in an SI unit, as "12.3 MPa".</summary>
    public static string Show(double value, string unit = "", int digits = 3)
    {
        DisplayUnit shown = For(unit, value);
        return $"{Number(value / shown.Size, digits)} {shown.Name}".TrimEnd();
    }

    /// <summary>A number to some significant digits, as "0.0123", "12300" or "1.23e-5".</summary>
    public static string Number(double value, int digits = 3)
    {
        if (!double.IsFinite(value))
            return double.IsNaN(value) ? "not a number" : value > 0 ? "∞" : "-∞";
        if (value == 0)
            return "0";
        string scientific = value.ToString("0." + new string('#', digits - 1) + "e0", CultureInfo.InvariantCulture);
        return Math.Abs(value) is >= 0.01 and < 1e6
            ? double.Parse(scientific, CultureInfo.InvariantCulture).ToString(CultureInfo.InvariantCulture)
            : scientific;
    }

    public string After(string title) => Name.Length == 0 ? title : $"{title} ({Name})";
}

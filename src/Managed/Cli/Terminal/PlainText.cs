using System.Text;

namespace RomPetsc.Cli.Terminal;

/// <summary>Text as it may be shown: no character in a name or a path can move the cursor or reorder the line.</summary>
internal static class PlainText
{
    private const double Minute = 60, Hour = 3600, Day = 86_400, Year = 365.25 * Day;

    public static string OneLine(string text)
    {
        var shown = new StringBuilder(text.Length);
        foreach (char code in text)
        {
            if (char.IsControl(code) || code is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069'))
                shown.Append(FormattableString.Invariant($"\\u{(int)code:X4}"));
            else
                shown.Append(code);
        }
        return shown.ToString();
    }

    public static string Lines(string text) =>
        string.Join('\n', text.Split(["\r\n", "\n"], StringSplitOptions.None).Select(OneLine));

    public static string Duration(double seconds) => seconds switch
    {
        < 2 * Minute => InUnit(seconds, "s"),
        < 2 * Hour => InUnit(seconds / Minute, "min"),
        < 2 * Day => InUnit(seconds / Hour, "h"),
        < 2 * Year => InUnit(seconds / Day, "days"),
        _ => InUnit(seconds / Year, "years"),
    };

    public static string Bytes(double bytes) => bytes switch
    {
        < 1e9 => InUnit(bytes / 1e6, "MB"),
        < 1e12 => InUnit(bytes / 1e9, "GB"),
        _ => InUnit(bytes / 1e12, "TB"),
    };

    private static string InUnit(double value, string unit) =>
        value < 10 ? FormattableString.Invariant($"{value:G2} {unit}") : FormattableString.Invariant($"{value:N0} {unit}");
}

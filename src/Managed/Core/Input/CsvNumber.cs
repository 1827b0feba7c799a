using System.Globalization;
using System.Text.RegularExpressions;

namespace RomPetsc.Input;

[Flags]
internal enum DecimalMarks { None = 0, Point = 1, Comma = 2 }

/// <summary>A number as a cell spells it.</summary>
/// <param name="Value">With an ambiguous mark taken as the decimal one.</param>
/// <param name="Mark">The decimal mark that the spelling shows or implies.</param>
/// <param name="Ambiguous">The mark could as well part thousands: 1,234 or 1.234.</param>
internal readonly partial record struct CsvNumber(double Value, DecimalMarks Mark, bool Ambiguous)
{
    private const int MostLetters = 400;

    /// <summary>Empty, or what R, NumPy and spreadsheets write for a missing value.</summary>
    public static bool IsGap(string cell) => cell is "" or "NA" or "N/A" or "n/a" or "#N/A" or "NaN" or "nan" or "NAN";

    public static bool IsNumber(string cell) => Parse(cell) is not null;

    /// <summary>Null unless the cell is a finite number.</summary>
    public static CsvNumber? Parse(string cell)
    {
        if (cell.Length is 0 or > MostLetters)
            return null;
        string text = cell.Replace('−', '-').Replace('–', '-').Replace('D', 'e').Replace('d', 'e');
        DecimalMarks mark = text.Contains(',') ? DecimalMarks.Comma : text.Contains('.') ? DecimalMarks.Point : DecimalMarks.None;
        if (Plain(text) is { } plain)
        {
            ReadOnlySpan<char> digits = text.AsSpan().TrimStart("+-");
            bool ambiguous = digits is [not '0', .., '.' or ',', _, _, _] and { Length: <= 7 } && !digits.ContainsAny('e', 'E');
            return new CsvNumber(plain, mark, ambiguous);
        }

        if (Grouped().Match(text) is not { Success: true } match)
            return null;
        string groupMark = match.Groups["group"].Value;
        mark = groupMark switch { "," => DecimalMarks.Point, "." => DecimalMarks.Comma, _ => mark };
        return Plain(text.Replace(groupMark, "", StringComparison.Ordinal)) is { } value
            ? new CsvNumber(value, mark, false)
            : null;
    }

    private static double? Plain(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>Thousands parted by one mark throughout, and decimals by another.</summary>
    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<group>[.,'’\s])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]*)?$")]
    private static partial Regex Grouped();
}

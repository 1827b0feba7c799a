using System.Globalization;
using System.Text.RegularExpressions;

namespace RomPetsc.Input;

/// <summary>A date and time of day as loggers and spreadsheets write them. In 02/04/2007 either number may be the day.</summary>
/// <param name="DayFirst">Null if it cannot be read so.</param>
/// <param name="MonthFirst">Likewise. The two are the same where the form leaves no doubt.</param>
/// <param name="Zone">The offset from UTC, if it is written.</param>
internal readonly partial record struct WrittenDate(DateTime? DayFirst, DateTime? MonthFirst, TimeSpan? Zone)
{
    private const int MostLetters = 60;

    private const string Clock = @"(?<hour>[0-9]{1,2}):(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))?"
        + @"\s*(?<half>[AP]M)?\s*(?<zone>Z|UTC|GMT|(?:UTC|GMT)?(?<sign>[-+])(?<hours>[01][0-9]):?(?<minutes>[0-5][0-9])?)?";

    /// <summary>Null unless the text is a date that exists. A year of two digits is read only beside a month's name.</summary>
    public static WrittenDate? Parse(string text)
    {
        if (text.Length > MostLetters || Forms().Match(text) is not { Success: true, Groups: var parts })
            return null;
        int Whole(string name) => parts[name].Success ? int.Parse(parts[name].ValueSpan, CultureInfo.InvariantCulture) : 0;
        int year = CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Whole("year")), day = Whole("day");
        int month = parts["name"].Success ? MonthNamed(parts["name"].Value) : Whole("month"), hour = Whole("hour");
        if (parts["half"].Success && hour is < 1 or > 12)
            return null;
        if (parts["half"].Success)
            hour = hour % 12 + (parts["half"].ValueSpan[0] is 'P' or 'p' ? 12 : 0);
        double seconds = 3600 * hour + 60 * Whole("minute")
            + (parts["second"].Success ? double.Parse(parts["second"].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0);
        TimeSpan? zone = parts["zone"].Success
            ? (parts["sign"].Value == "-" ? -1 : 1) * new TimeSpan(Whole("hours"), Whole("minutes"), 0)
            : null;
        var date = new WrittenDate(On(day, month), parts["either"].Success ? On(month, day) : On(day, month), zone);
        return (date.DayFirst ?? date.MonthFirst) is null ? null : date;

        // Some loggers end a day at 24:00.
        DateTime? On(int dayOfMonth, int monthOfYear) => year < 9999 && monthOfYear is >= 1 and <= 12 && dayOfMonth >= 1
            && dayOfMonth <= DateTime.DaysInMonth(year, monthOfYear) && seconds <= TimeSpan.SecondsPerDay
            ? new DateTime(year, monthOfYear, dayOfMonth).AddSeconds(seconds)
            : null;
    }

    /// <summary>Null unless the text is a date that can be read in only one way.</summary>
    public static WrittenDate? ParseCertain(string text) =>
        Parse(text) is { } date && date.DayFirst == date.MonthFirst ? date : null;

    public static bool IsTimeOfDay(string text) => text.Length <= MostLetters && TimeOfDay().IsMatch(text);

    private static int MonthNamed(string name) => 1 + Array.FindIndex(
        DateTimeFormatInfo.InvariantInfo.MonthNames, month => month.StartsWith(name, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(
        @"^(?:(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})"
        + @"|(?<either>(?<day>[0-9]{1,2})[-/.](?<month>[0-9]{1,2})[-/.](?<year>[0-9]{4}))"
        + @"|(?<day>[0-9]{1,2})[-/. ]+(?<name>[A-Z]{3,9})[-/., ]+(?<year>[0-9]{4}|[0-9]{2})"
        + @"|(?<name>[A-Z]{3,9})[-/. ]+(?<day>[0-9]{1,2})[-/, ]+(?<year>[0-9]{4}))"
        + @"(?:(?:T|,?\s+)" + Clock + ")?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Forms();

    [GeneratedRegex("^" + Clock + "$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeOfDay();
}

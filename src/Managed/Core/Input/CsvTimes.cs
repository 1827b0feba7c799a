using System.Diagnostics.CodeAnalysis;
using static System.FormattableString;

namespace RomPetsc.Input;

/// <summary>
/// Collects a table's times, which are numbers or dates. Any row may be the one that settles whether dates start with the day or
/// the month, so the times are known only when all are read.
/// </summary>
/// <param name="column">That of the times.</param>
/// <param name="dateColumn">That of the dates, where the first holds only times of day; or −1.</param>
/// <param name="start">The date of t = 0.</param>
internal sealed class CsvTimes(int column, int dateColumn, WrittenDate? start)
{
    /// <summary>What a column of dates may be called.</summary>
    public static readonly string[] NamesOfDates = ["date", "datetime", "timestamp", "date time", "date/time", "date_time"];

    private const string WriteIso = "Write the dates as year-month-day, such as 2007-04-02 06:00.";

    /// <summary>Sensors may log for some years before a test, to show the undisturbed state.</summary>
    private const int DaysLoggedBeforeStart = 3650;

    private readonly List<(double DayFirst, double MonthFirst)> seconds = [];

    // The first rows that can be read only with the day first, only with the month first, and in both ways.
    private Example? withDayFirst, withMonthFirst, withEither;

    private CsvRow? firstWithNumber;

    // A date without a zone is in that of the start, or else in the first that is written.
    private TimeSpan? zone = start?.Zone;

    /// <summary>Of the rows that were added.</summary>
    public int Count => seconds.Count;

    public bool HasDates { get; private set; }

    /// <summary>False if the row's time cannot be read. A gap gives NaN.</summary>
    public bool TryAdd(CsvRow row, [NotNullWhen(false)] out Diagnostic? diagnostic)
    {
        if (row.TryNumber(column, out double? number, out diagnostic))
        {
            seconds.Add((number ?? double.NaN, number ?? double.NaN));
            firstWithNumber ??= number is null ? null : row;
            return true;
        }
        string text = row.Text(column);
        text = dateColumn >= 0 && WrittenDate.IsTimeOfDay(text) ? $"{row.Text(dateColumn)} {text}" : text;
        if (row.IsMalformed || WrittenDate.Parse(text) is not { } date)
            return false;
        if (start?.DayFirst is not { } origin)
        {
            throw new InputException(new Diagnostic(
                row.Origin, $"{row.Describe(column)} is a date, and that of t = 0 is not known.",
                "Give it as start_date in the case's [time], or to calibrate with --start-date."));
        }
        if (date.MonthFirst is null)
            withDayFirst ??= new(row.Origin, text, date);
        else if (date.DayFirst is null)
            withMonthFirst ??= new(row.Origin, text, date);
        else if (date.DayFirst != date.MonthFirst)
            withEither ??= new(row.Origin, text, date);
        zone ??= date.Zone;
        double Since(DateTime? time) => (time - origin - (date.Zone - zone ?? default))?.TotalSeconds ?? double.NaN;
        seconds.Add((Since(date.DayFirst), Since(date.MonthFirst)));
        (HasDates, diagnostic) = (true, null);
        return true;
    }

    /// <summary>In s since t = 0, for each row that was added.</summary>
    /// <exception cref="InputException">The times can be read in two ways.</exception>
    public double[] ToSeconds()
    {
        RefuseSerialDates();
        if (withDayFirst is { } day && withMonthFirst is { } month)
        {
            throw new InputException(new Diagnostic(
                month.Origin, $"'{month.Text}' starts with the month, but '{day.Text}' in line {day.Origin.Line} with the day.",
                WriteIso));
        }
        if ((withDayFirst ?? withMonthFirst) is null && withEither is var (origin, text, date))
        {
            throw new InputException(new Diagnostic(
                origin,
                Invariant($"'{text}' may be {date.DayFirst:d MMMM yyyy} or {date.MonthFirst:d MMMM yyyy}; no row tells which."),
                WriteIso));
        }
        return [.. seconds.Select(each => withMonthFirst is null ? each.DayFirst : each.MonthFirst)];
    }

    /// <summary>
    /// A spreadsheet counts days from 1900. Taken as seconds, its dates all fall in the later hours of the run's first day.
    /// </summary>
    private void RefuseSerialDates()
    {
        if (start?.DayFirst is not { } origin || firstWithNumber is not { } row || row.HasUnit(column))
            return;
        double earliest = (origin - DateTime.FromOADate(0)).TotalDays - DaysLoggedBeforeStart;
        if (!seconds.Exists(each => each.DayFirst < earliest || each.DayFirst >= TimeSpan.SecondsPerDay))
        {
            throw new InputException(new Diagnostic(
                row.Origin, $"{row.Describe(column)} looks like a spreadsheet's count of days, as do all the other times.",
                $"{WriteIso} If they are seconds, head the column 'time (s)'."));
        }
    }

    private sealed record Example(Origin Origin, string Text, WrittenDate Date);
}

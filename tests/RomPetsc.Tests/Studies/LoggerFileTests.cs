using System.Globalization;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Studies.Calibration;
using RomPetsc.Tests.Support;

namespace RomPetsc.Tests.Studies;

/// <summary>Measurements whose times are dates. The run starts on 2 April 2007, and lasts 30 days.</summary>
public sealed class LoggerFileTests : IDisposable
{
    private const double Day = 86_400;

    private readonly Scratch scratch = new();
    private readonly Findings findings = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("time", "yyyy-MM-dd HH:mm:ss")]
    [InlineData("time (UTC)", "yyyy-MM-ddTHH:mm:ss.fffZ")]
    [InlineData("TIMESTAMP", "yyyy/M/d H:mm")]
    [InlineData("Date/Time", "dd.MM.yyyy HH:mm")]
    [InlineData("time", "dd/MM/yyyy HH:mm:ss")]
    [InlineData("time", "M/d/yyyy h:mm tt")]
    [InlineData("date", "dd-MMM-yy HH:mm")]
    [InlineData("time", "MMMM d, yyyy hh:mm:ss tt")]
    [InlineData("Date;Time", "dd.MM.yyyy;HH:mm:ss")]
    public void Dates_are_read_in_each_usual_form(string heading, string format)
    {
        double[] days = [0, 1.5, 2.75, 20.25];
        IEnumerable<string> rows =
            days.Select(day => new DateTime(2007, 4, 2).AddDays(day).ToString(format, CultureInfo.InvariantCulture) + ";300");

        Assert.Equal(days, Read($"{heading};a.T\n{string.Join('\n', rows)}").Select(each => each.Time / Day));
        Assert.Empty(findings.Errors.Concat(findings.Warnings));
    }

    [Theory]
    [InlineData("2007-04-02", 3, 5)]
    [InlineData("2007-04-02T00:00Z", 2, 4)]
    public void Zones_count_against_that_of_the_start_or_else_the_first(string start, int first, int second) => Assert.Equal(
        [first * 3600.0, second * 3600.0],
        Read("time,a.T\n2007-04-02T03:00+01:00,300\n2007-04-02T06:00+0200,300", start).Select(each => each.Time));

    [Theory]
    [InlineData("03/04/2007,300\n05/04/2007,300", ":2: '03/04/2007' may be 3 April 2007 or 4 March 2007")]
    [InlineData("13/04/2007,300\n04/14/2007,300", ":3: '04/14/2007' starts with the month, but '13/04/2007' in line 2")]
    [InlineData("03/04/07,300", "'03/04/07' in column 'time'")]
    [InlineData("2007-04-31,300", "'2007-04-31' in column 'time'")]
    [InlineData("06:00,300", "'06:00' in column 'time'")]
    [InlineData("39174.25,300\n39400,300", ":2: '39174.25' in column 'time' looks like a spreadsheet's count of days")]
    [InlineData("2006-04-03,300", "Every row is outside the run: 1 before")]
    public void A_doubtful_date_is_refused(string rows, string expected) => Assert.Contains(
        expected,
        Assert.Throws<InputException>(() =>
        {
            Read($"time,a.T\n{rows}");
            findings.ThrowIfErrors();
        }).Message);

    [Theory]
    [InlineData("time (s)", 39400)]
    [InlineData("time", 90000)]
    public void Seconds_are_not_taken_for_a_spreadsheet_s_days(string heading, int last) =>
        Assert.Equal([39174.0, last], Read($"{heading},a.T\n39174,300\n{last},300").Select(each => each.Time));

    [Fact]
    public void Dates_need_a_start() =>
        Assert.Contains("--start-date", Assert.Throws<InputException>(() => Read("time,a.T\n2007-04-03,300", "")).Message);

    [Fact]
    public void Rows_outside_the_run_are_counted_and_left_out()
    {
        Observation[] read = Read("time,a.T\n2007-03-30,1\n2007-04-01,2\n2007-04-03,3\n2007-06-01,4\n2007-06-02,");

        Assert.Equal([(3, 4)], read.Select(each => (each.Value, each.Line)));
        Assert.Contains("2 before its start, and 1 after its end", Assert.Single(findings.Warnings).Cause);
    }

    private Observation[] Read(string text, string start = "2007-04-02") => Observations.Read(
        scratch.Write("log.csv", text), [new ProbeColumn("a.T", 0, PointOutputs.Temperature)], 30 * Day,
        WrittenDate.ParseCertain(start), new Dictionary<string, double>(), findings);
}

using System.Diagnostics;
using Microsoft.Extensions.Logging;
using RomPetsc.Output;

namespace RomPetsc.Cli.Reports.Pages;

/// <summary>Adds report.html to a command's results, and the time that it took to the summary.</summary>
internal static class Reporting
{
    /// <summary>Every rank prepares the page. Only the one that has the results makes it; the summary writes it.</summary>
    public static void Write(
        Invocation run, Summary summary, ResultFolder? results, Func<Func<ReportPage>> prepare, double earlierSeconds = 0)
    {
        long start = Stopwatch.GetTimestamp();
        Func<ReportPage> page = prepare();
        try
        {
            if (results is not null)
                summary.Report = page();
        }
        catch (Exception error)
            when (error is ArgumentException or ArithmeticException or IndexOutOfRangeException or InvalidOperationException)
        {
            // Hours of results must not be lost to a page that cannot be drawn.
            run.Log.LogWarning("The results are complete, but report.html could not be drawn: {Reason}", error.Message);
        }
        summary.Timing("report", earlierSeconds + Stopwatch.GetElapsedTime(start).TotalSeconds);
    }
}

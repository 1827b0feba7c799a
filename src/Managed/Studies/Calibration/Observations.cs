using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Time;
using static System.FormattableString;

namespace RomPetsc.Studies.Calibration;

/// <summary>One measurement, and its line in the file. Its standard deviation is NaN if none was given.</summary>
internal readonly record struct Observation(ProbeColumn Column, double Time, double Value, double Sigma, int Line = 0)
{
    /// <summary>What a run gives for it.</summary>
    public double In(History history) => history.Read(Time, Column.Probe, Column.Output) is var value and not double.NaN
        ? value
        : throw new InputException(
            $"'{Column.Name}' was measured at t = {Wording.Of(Time, "s")}, but the model has no material at that probe then. "
            + "Remove the measurement.");

    /// <summary>The share of a run's steps that has passed at its time.</summary>
    public double ShareOfSteps(double[] times)
    {
        int step = Math.Max(1, TimeGrid.StepTo(times, Time));
        return (step - 1 + (Time - times[step - 1]) / (times[step] - times[step - 1])) / (times.Length - 1);
    }
}

/// <summary>Reads measurements from a file in the shape of probes.csv.</summary>
internal static class Observations
{
    private const string SigmaSuffix = "_sigma";
    private const int MostErrors = 20;

    /// <summary>Column by column, each in order of time. Diagnostics go to the findings.</summary>
    /// <param name="path">A file, or "-".</param>
    /// <param name="columns">Those that the model has.</param>
    /// <param name="end">The time at which the run ends.</param>
    /// <param name="start">The date of t = 0.</param>
    /// <param name="sigmas">Deviations, under any of <see cref="ColumnChoice.NamesOf"/>. The file's own come first.</param>
    /// <param name="findings">Errors and warnings.</param>
    public static Observation[] Read(
        string path, IReadOnlyList<ProbeColumn> columns, double end, WrittenDate? start,
        IReadOnlyDictionary<string, double> sigmas, Findings findings)
    {
        string[] expected =
            ["time", .. columns.Select(column => column.Name), .. columns.Select(column => column.Name + SigmaSuffix)];
        string[] namesOfTime = ["time", "t", .. CsvTimes.NamesOfDates];
        using var table = CsvTable.Open(path, [.. expected.Union(namesOfTime)]);
        int time = namesOfTime.Select(table.IndexOf).FirstOrDefault(column => column >= 0, -1), date = table.IndexOf("date");
        Series[] present =
        [
            .. columns.Where(column => table.IndexOf(column.Name) >= 0).Select(column => new Series(
                column, table.IndexOf(column.Name), table.IndexOf(column.Name + SigmaSuffix),
                ColumnChoice.NamesOf(column).Select(name => sigmas.GetValueOrDefault(name, double.NaN))
                    .FirstOrDefault(double.IsFinite, double.NaN))),
        ];
        CheckHeader(table, expected, time, date, present, findings);

        // Over dates, brackets may hold anything, such as a zone or a format.
        bool timeHasUnit = start is null || table.UnitInHeading(Math.Max(time, 0)) is not { } unit || Units.IsUnit(unit);
        IEnumerable<CsvQuantity> quantities =
            from series in present
            let si = PointOutputs.UnitOf(series.Column.Output) is [_, ..] named ? named : "1"
            from quantity in (CsvQuantity[])[new(series.Values, si), new(series.Sigmas, si, IsDifference: true)]
            select quantity;
        table.ReadUnits([.. quantities.Prepend(new(timeHasUnit ? time : -1, "s")).Where(each => each.Column >= 0)], findings);
        if (findings.Errors.Count > 0)
            return [];

        var times = new CsvTimes(time, date, start);
        foreach (CsvRow row in table.Rows())
        {
            if (findings.Errors.Count >= MostErrors)
            {
                findings.Error(row.Origin, "The rows from here on were not read.", "Mend those above first.");
                break;
            }
            ReadRow(row, times, present, findings);
        }
        return WithinRun(present, times.ToSeconds(), end, table.HeaderOrigin, findings);
    }

    private static void CheckHeader(
        CsvTable table, string[] expected, int time, int date, Series[] present, Findings findings)
    {
        int[] used = [time, date, .. present.SelectMany(series => new[] { series.Values, series.Sigmas })];
        string[] absent = [.. expected.Where(name => table.IndexOf(name) < 0)];
        foreach (string name in table.Columns.Where((name, column) => name.Length > 0 && !used.Contains(column)))
        {
            string shown = TextFile.Excerpt(name);
            if (!expected.Contains(name) && Spelling.Nearest(CsvLayout.SplitUnit(name).Name, absent) is { } meant)
                findings.Error(
                    table.HeaderOrigin, $"The model has no column '{shown}'.", $"Did you mean '{meant}'? If not, remove it.");
            else
                findings.Warn(table.HeaderOrigin, $"Column '{shown}' is not used.", "Measurements are named as in probes.csv.");
        }
        if (time < 0)
            findings.Error(
                table.HeaderOrigin, "There is no column 'time'.", "Give dates, or the seconds since the start of the run.");
        if (present.Length == 0)
        {
            string fix = expected.Length > 1
                ? $"Name them as in probes.csv, such as '{expected[1]}'."
                : "The model has no probes.";
            findings.Error(table.HeaderOrigin, "No column holds measurements at a probe.", fix);
        }
    }

    private static void ReadRow(CsvRow row, CsvTimes times, Series[] present, Findings findings)
    {
        if (!times.TryAdd(row, out Diagnostic? ofTime))
        {
            findings.Error(ofTime.Origin, ofTime.Cause, ofTime.Fix);
            return;
        }
        foreach (Series series in present)
        {
            if (Cell(series.Values) is not { } value)
                continue;
            double sigma = (series.Sigmas < 0 ? null : Cell(series.Sigmas)) ?? series.Sigma;
            if (sigma <= 0)
                findings.Error(row.Origin, $"{series.Column.Name}{SigmaSuffix} is {Wording.Of(sigma)}.",
                    "Give a standard deviation above zero.");
            series.Found.Add((times.Count - 1, row.Line, value, sigma));
        }

        double? Cell(int column)
        {
            if (!row.TryNumber(column, out double? number, out Diagnostic? diagnostic))
                findings.Error(diagnostic.Origin, diagnostic.Cause, diagnostic.Fix);
            return number;
        }
    }

    /// <summary>Loggers run before a test and after it, so those rows are only counted.</summary>
    private static Observation[] WithinRun(Series[] present, double[] times, double end, Origin header, Findings findings)
    {
        // The last time may have been rounded up when it was saved.
        double last = end * (1 + 1e-6);
        (int Row, int Line)[] rows =
            [.. present.SelectMany(series => series.Found, (_, found) => (found.Row, found.Line)).Distinct().Order()];
        foreach (var (_, line) in rows.Where(each => double.IsNaN(times[each.Row])).Take(MostErrors))
            findings.Error(header with { Line = line }, "This row has measurements but no time.", "Give one, or remove the row.");
        int early = rows.Count(each => times[each.Row] < 0), late = rows.Count(each => times[each.Row] > last);
        string outside = Invariant($"{early:N0} before its start, and {late:N0} after its end at {Wording.Of(end, "s")}");
        if (rows.Length == 0 && findings.Errors.Count == 0)
            findings.Error(header, "There are no measurements below the header.", "Add a row for each time.");
        else if (rows.Length > 0 && early + late == rows.Length)
            findings.Error(header, $"Every row is outside the run: {outside}.", "Check the times' unit, and the date of t = 0.");
        else if (early + late > 0)
            findings.Warn(header, $"Rows outside the run are left out: {outside}.");
        return
        [
            .. present.SelectMany(series =>
                from found in series.Found
                let time = times[found.Row]
                where time >= 0 && time <= last
                orderby time
                select new Observation(series.Column, Math.Min(time, end), found.Value, found.Sigma, found.Line)),
        ];
    }

    /// <summary>A probe column, where the file has its values and their deviations, and the deviation to fall back on.</summary>
    private sealed record Series(ProbeColumn Column, int Values, int Sigmas, double Sigma)
    {
        public List<(int Row, int Line, double Value, double Sigma)> Found { get; } = [];
    }
}

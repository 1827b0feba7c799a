using RomPetsc.Assembly;
using RomPetsc.Cases;
using RomPetsc.Input;
using RomPetsc.Output;
using RomPetsc.Physics;
using RomPetsc.Time;

namespace RomPetsc.Studies.Calibration;

/// <summary>One measurement. Its standard deviation is NaN if none was given.</summary>
internal readonly record struct Observation(ProbeColumn Column, double Time, double Value, double Sigma)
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
    /// <param name="sigmas">Deviations, under any of <see cref="ColumnChoice.NamesOf"/>. The file's own come first.</param>
    /// <param name="findings">Errors and warnings.</param>
    public static Observation[] Read(
        string path, IReadOnlyList<ProbeColumn> columns, double end, IReadOnlyDictionary<string, double> sigmas,
        Findings findings)
    {
        string[] expected =
            ["time", .. columns.Select(column => column.Name), .. columns.Select(column => column.Name + SigmaSuffix)];
        using var table = CsvTable.Open(path, [.. expected, "t"]);
        int time = table.IndexOf("time") is >= 0 and int named ? named : table.IndexOf("t");
        Series[] present =
        [
            .. columns.Where(column => table.IndexOf(column.Name) >= 0).Select(column => new Series(
                column, table.IndexOf(column.Name), table.IndexOf(column.Name + SigmaSuffix),
                ColumnChoice.NamesOf(column).Select(name => sigmas.GetValueOrDefault(name, double.NaN))
                    .FirstOrDefault(double.IsFinite, double.NaN))),
        ];
        CheckHeader(table, expected, time, present, findings);
        var units = present.SelectMany(
            series => new[] { series.Values, series.Sigmas },
            (series, column) => (Column: column, Unit: (string?)PointOutputs.UnitOf(series.Column.Output)));
        table.SkipUnits([.. units.Prepend((Column: time, Unit: "s")).Where(each => each.Column >= 0)], findings);
        if (findings.Errors.Count > 0)
            return [];

        foreach (CsvRow row in table.Rows())
        {
            if (findings.Errors.Count >= MostErrors)
            {
                findings.Error(row.Origin, "The rows from here on were not read.", "Mend those above first.");
                break;
            }
            ReadRow(row, time, present, end, findings);
        }
        Observation[] all = [.. present.SelectMany(series => series.Found.OrderBy(found => found.Time))];
        if (all.Length == 0 && findings.Errors.Count == 0)
            findings.Error(table.HeaderOrigin, "There are no measurements below the header.", "Add a row for each time.");
        return all;
    }

    private static void CheckHeader(CsvTable table, string[] expected, int time, Series[] present, Findings findings)
    {
        int[] used = [time, .. present.SelectMany(series => new[] { series.Values, series.Sigmas })];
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
            findings.Error(table.HeaderOrigin, "There is no column 'time'.", "Give the seconds since the start of the run.");
        if (present.Length == 0)
        {
            string fix = expected.Length > 1
                ? $"Name them as in probes.csv, such as '{expected[1]}'."
                : "The model has no probes.";
            findings.Error(table.HeaderOrigin, "No column holds measurements at a probe.", fix);
        }
    }

    private static void ReadRow(CsvRow row, int timeColumn, Series[] present, double end, Findings findings)
    {
        int errors = findings.Errors.Count;
        double? time = Cell(timeColumn);
        if (findings.Errors.Count > errors)
            return;
        foreach (Series series in present)
        {
            if (Cell(series.Values) is not { } value)
                continue;
            double sigma = (series.Sigmas < 0 ? null : Cell(series.Sigmas)) ?? series.Sigma;
            if (sigma <= 0)
                findings.Error(row.Origin, $"{series.Column.Name}{SigmaSuffix} is {Wording.Of(sigma)}.",
                    "Give a standard deviation above zero.");

            // The last time may have been rounded up when it was saved.
            if (time >= 0 && time <= end * (1 + 1e-6))
                series.Found.Add(new Observation(series.Column, Math.Min(time.Value, end), value, sigma));
            else
            {
                findings.Error(
                    row.Origin,
                    time is null
                        ? "This row has measurements but no time."
                        : $"The time {Wording.Of(time.Value, "s")} is outside the run.",
                    $"Give a time from 0 to {Wording.Of(end, "s")}, or remove the row.");
                return;
            }
        }

        double? Cell(int column)
        {
            if (!row.TryNumber(column, out double? number, out Diagnostic? diagnostic))
                findings.Error(diagnostic.Origin, diagnostic.Cause, diagnostic.Fix);
            return number;
        }
    }

    /// <summary>A probe column, where the file has its values and their deviations, and the deviation to fall back on.</summary>
    private sealed record Series(ProbeColumn Column, int Values, int Sigmas, double Sigma)
    {
        public List<Observation> Found { get; } = [];
    }
}

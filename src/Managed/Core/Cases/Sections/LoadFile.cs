using System.Text.RegularExpressions;
using RomPetsc.Input;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads the rows of a load from a CSV file.</summary>
/// <param name="column">The name that the case gives, if any.</param>
/// <param name="scaled">Whether the load has a scale, which may convert the values' unit.</param>
/// <param name="converts">Whether the case asks for the file's units to be converted.</param>
/// <param name="start">The date of t = 0.</param>
internal sealed partial class LoadFile(string? column, bool scaled, bool converts, WrittenDate? start)
{
    private const int MostErrors = 20;
    private const int RowsForChoice = 100;

    /// <summary>The times and one column's values, leaving out its gaps. Diagnostics throw.</summary>
    /// <param name="text">The decoded file.</param>
    /// <param name="path">For messages.</param>
    /// <param name="origin">Where the case names the file.</param>
    /// <param name="warnings">Receives doubts about units.</param>
    public (double[] Times, Formula[] Values) Read(string text, string path, Origin origin, Findings warnings)
    {
        using var table = CsvTable.Open(new StringReader(text), path, column is null ? [] : [column], headerOptional: true);
        List<CsvRow> firstRows = [.. table.Rows().Take(RowsForChoice)];
        var (timeColumn, valueColumn) = ChooseColumns(table, firstRows, origin);
        if (converts)
            Convert(table, firstRows, new(timeColumn, "s"), new(valueColumn));
        WarnOfUnits(table, timeColumn, valueColumn, warnings);

        List<Diagnostic> diagnostics = [];
        var stamps = new CsvTimes(timeColumn, table.IndexOf("date"), start);
        List<(Origin Origin, double? Value)> rows = [];
        int filled = 0;
        foreach (CsvRow row in firstRows.Concat(table.Rows()))
        {
            if (diagnostics.Count == MostErrors || filled == CaseLimits.TableRows)
            {
                diagnostics.Add(new Diagnostic(
                    row.Origin, $"Reading stops here: the limits are {MostErrors} bad rows and {CaseLimits.TableRows} in all."));
                break;
            }
            if (!stamps.TryAdd(row, out Diagnostic? diagnostic))
            {
                diagnostics.Add(diagnostic);
                continue;
            }
            if (!row.TryNumber(valueColumn, out double? value, out diagnostic))
                diagnostics.Add(diagnostic);
            rows.Add((row.Origin, value));
            filled += value is null ? 0 : 1;
        }

        List<double> times = [];
        List<Formula> values = [];
        foreach (var (time, (at, value)) in stamps.ToSeconds().Zip(rows).TakeWhile(_ => diagnostics.Count < MostErrors))
        {
            if (value is null)
                continue;
            if (double.IsNaN(time))
                diagnostics.Add(new Diagnostic(at, "This row has a value but no time.", "Give its time, in s."));
            else if (times.Count > 0 && time <= times[^1])
            {
                string cause = $"The time {Wording.Of(time)} is not after {Wording.Of(times[^1])}, the one before it.";
                diagnostics.Add(new Diagnostic(
                    at, cause, "Sort the rows by time, each once. For jumps use interpolation = \"step\"."));
            }
            else
            {
                times.Add(time);
                values.Add(Formula.Constant(value.Value));
            }
        }
        if (diagnostics.Count == 0 && times.Count == 0)
            diagnostics.Add(new Diagnostic(table.HeaderOrigin, "The table has no values.", "Add rows of a time and a value."));
        return diagnostics.Count == 0
            ? ([.. times], [.. values])
            : throw new InputException([.. diagnostics.OrderBy(each => each.Origin.Line)]);
    }

    /// <summary>Takes a row of units out of the first rows. With no name to look for, such a row passes for the header.</summary>
    private static void Convert(CsvTable table, List<CsvRow> firstRows, CsvQuantity time, CsvQuantity value)
    {
        var findings = new Findings();
        string[] first = firstRows is [var row, ..] ? [row.Text(time.Column), row.Text(value.Column)] : ["", ""];
        bool hasRow = CsvLayout.HoldsUnits(first, [0, 1]);
        bool headsUnits = table.Columns[time.Column] is var heading and not "t" && (heading == "" || Units.IsUnit(heading))
            && Units.IsUnit(table.Columns[value.Column]);
        foreach (var (quantity, below) in ((CsvQuantity[])[time, value]).Zip(first))
        {
            table.Convert(
                quantity, headsUnits ? table.Columns[quantity.Column] : table.UnitInHeading(quantity.Column), table.HeaderOrigin,
                findings);
            if (hasRow)
                table.Convert(quantity, below, firstRows[0].Origin, findings);
        }
        firstRows.RemoveRange(0, hasRow ? 1 : 0);
        if (findings.Errors.Count == 0 && (table.UnitOf(time.Column) ?? table.UnitOf(value.Column)) is null)
            findings.Error(table.HeaderOrigin, "The table names no unit to convert.", "Write them as in 'power (kW)'.");
        findings.ThrowIfErrors();
    }

    private void WarnOfUnits(CsvTable table, int time, int value, Findings warnings)
    {
        if (table.UnitOf(time) is null && OtherTimeUnit().IsMatch(table.Columns[time]))
        {
            warnings.Warn(
                table.HeaderOrigin, $"The times under '{TextFile.Excerpt(table.Columns[time])}' are taken as seconds.",
                "If they are not, put their unit in brackets and give the load convert = true.");
        }
        if (!scaled && table.UnitOf(value) is null && table.UnitInHeading(value) is { } unit
            && (OtherValueUnit().IsMatch(unit) || Units.Parse(unit) is { IsSi: false }))
        {
            string cause = $"The values under '{TextFile.Excerpt(table.Columns[value])}' are taken as SI.";
            warnings.Warn(table.HeaderOrigin, cause, "Give the load convert = true, or a scale.");
        }
    }

    private (int Time, int Value) ChooseColumns(CsvTable table, List<CsvRow> firstRows, Origin origin)
    {
        IReadOnlyList<string> names = table.Columns;
        bool hasHeader = names.Any(name => name.Length > 0);
        List<int> used = [.. Enumerable.Range(0, names.Count).Where(i => !hasHeader || names[i].Length > 0)];
        if (used.Count < 2)
        {
            throw new InputException(new Diagnostic(
                table.HeaderOrigin, "A load's table needs two columns.", "Give the time in s, then the value."));
        }

        // A capital T is more likely a temperature.
        int time = used.FirstOrDefault(i => CsvLayout.SplitUnit(names[i]).Name is var name
            && (name == "t" || name.Equals("time", StringComparison.OrdinalIgnoreCase)), used[0]);
        used.Remove(time);

        // Columns of remarks leave no doubt about which one is meant.
        if (column is null && used.FindAll(i => firstRows.Exists(row => CsvNumber.IsNumber(row.Text(i)))) is [var only])
            return (time, only);
        string[] choices = [.. used.Select(i => TextFile.Excerpt(names[i]))];
        if (column is null ? used.Count == 1 : used.Contains(table.IndexOf(column)))
            return (time, column is null ? used[0] : table.IndexOf(column));
        var (cause, fix) = column switch
        {
            _ when !hasHeader => ("no header to choose a column by", "Add a line of names, and give one as column."),
            null => ($"{used.Count} columns of values", $"Choose one, as in column = \"{choices[0]}\"."),
            _ => ($"no column of values named '{TextFile.Excerpt(column)}'", Spelling.Suggest(column, choices)),
        };
        throw new InputException(new Diagnostic(origin, $"{table.HeaderOrigin.File} has {cause}.", fix));
    }

    [GeneratedRegex(@"(?i)(?<!\p{L})(years?|yrs?|a|y|months?|weeks?|days?|d|hours?|hrs?|h|minutes?|min|ms)(?!\p{L})")]
    private static partial Regex OtherTimeUnit();

    [GeneratedRegex("^([kMG](W|Pa)|mW|mm|bar|°|deg|C$)")]
    private static partial Regex OtherValueUnit();
}

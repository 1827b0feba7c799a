using System.Text.RegularExpressions;
using RomPetsc.Input;

namespace RomPetsc.Cases.Sections;

/// <summary>Reads the rows of a load from a CSV file.</summary>
internal static partial class LoadFile
{
    private const int MostErrors = 20;
    private const int RowsForChoice = 100;

    /// <summary>The times and one column's values, leaving out its gaps. Diagnostics throw.</summary>
    /// <param name="text">The decoded file.</param>
    /// <param name="path">For messages.</param>
    /// <param name="column">The name that the case gives, if any.</param>
    /// <param name="scaled">Whether the load has a scale, which may convert the values' unit.</param>
    /// <param name="origin">Where the case names the file.</param>
    /// <param name="warnings">Receives doubts about units.</param>
    public static (double[] Times, Formula[] Values) Read(
        string text, string path, string? column, bool scaled, Origin origin, Findings warnings)
    {
        using var table = CsvTable.Open(new StringReader(text), path, column is null ? [] : [column], headerOptional: true);
        List<CsvRow> firstRows = [.. table.Rows().Take(RowsForChoice)];
        var (timeColumn, valueColumn) = ChooseColumns(table, firstRows, column, origin);
        if (OtherTimeUnit().IsMatch(table.Columns[timeColumn]))
        {
            string heading = TextFile.Excerpt(table.Columns[timeColumn]);
            warnings.Warn(
                table.HeaderOrigin, $"The times under '{heading}' are taken as seconds.", "Convert them if they are not.");
        }
        if (!scaled && CsvLayout.SplitUnit(table.Columns[valueColumn]).Unit is { } unit && OtherValueUnit().IsMatch(unit))
        {
            string cause = $"The values under '{TextFile.Excerpt(table.Columns[valueColumn])}' are taken as SI.";
            warnings.Warn(table.HeaderOrigin, cause, "Convert them, or give the load a scale.");
        }

        List<Diagnostic> diagnostics = [];
        List<double> times = [];
        List<Formula> values = [];
        foreach (CsvRow row in firstRows.Concat(table.Rows()))
        {
            if (diagnostics.Count == MostErrors || times.Count == CaseLimits.TableRows)
            {
                diagnostics.Add(new Diagnostic(
                    row.Origin, $"Reading stops here: the limits are {MostErrors} bad rows and {CaseLimits.TableRows} in all."));
                break;
            }
            if (!row.TryNumber(timeColumn, out double? time, out Diagnostic? diagnostic)
                || !row.TryNumber(valueColumn, out double? value, out diagnostic))
                diagnostics.Add(diagnostic);
            else if (value is null)
                continue;
            else if (time is null)
                diagnostics.Add(new Diagnostic(row.Origin, "This row has a value but no time.", "Give its time, in s."));
            else if (times.Count > 0 && time <= times[^1])
            {
                string cause = $"The time {Wording.Of(time.Value)} is not after {Wording.Of(times[^1])}, the one before it.";
                diagnostics.Add(new Diagnostic(
                    row.Origin, cause, "Sort the rows by time, each once. For jumps use interpolation = \"step\"."));
            }
            else
            {
                times.Add(time.Value);
                values.Add(Formula.Constant(value.Value));
            }
        }
        if (diagnostics.Count == 0 && times.Count == 0)
            diagnostics.Add(new Diagnostic(table.HeaderOrigin, "The table has no values.", "Add rows of a time and a value."));
        return diagnostics.Count == 0 ? ([.. times], [.. values]) : throw new InputException(diagnostics);
    }

    private static (int Time, int Value) ChooseColumns(CsvTable table, List<CsvRow> firstRows, string? column, Origin origin)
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

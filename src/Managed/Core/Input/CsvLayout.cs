namespace RomPetsc.Input;

/// <summary>How a CSV file is laid out, found from its first lines.</summary>
/// <param name="Separator">Between cells.</param>
/// <param name="Start">How many lines come before the header, or before the first row if there is none.</param>
/// <param name="Header">Null if the file goes straight to its numbers.</param>
internal sealed record CsvLayout(char Separator, int Start, CsvRecord? Header)
{
    public const int LinesSearched = 200;

    /// <summary>Commas come late, since they also stand in numbers.</summary>
    private const string Separators = "\t;|,\n ";

    /// <summary>Null if there is nothing but empty lines and comments.</summary>
    public static CsvLayout? Find(CsvLines lines, IReadOnlyList<string> expected)
    {
        string separators = Separators;
        if (lines[0]?.Replace("\"", "", StringComparison.Ordinal) is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared, ..])
        {
            separators = declared.ToString();
            lines.Skip(1);
        }
        int count = lines.Available(LinesSearched);
        return ByNames(lines, count, separators, new HashSet<string>(expected, StringComparer.OrdinalIgnoreCase))
            ?? ByShape(lines, count, LikeliestSeparator(lines, count, separators));
    }

    /// <summary>Without the apostrophe that keeps a spreadsheet from taking a name for a formula.</summary>
    public static string Unguarded(string heading) =>
        heading is ['\'', .. var name] && name.TrimStart() is ['=' or '@' or '+' or '-', ..] ? name : heading;

    /// <summary>A heading's name, and the unit that follows it in brackets, if any.</summary>
    public static (string Name, string? Unit) SplitUnit(string heading) =>
        heading is [.., ')' or ']'] && heading.AsSpan().IndexOfAny('(', '[') is > 0 and int open
            ? (heading[..open].TrimEnd(), heading[(open + 1)..^1].Trim())
            : (heading, null);

    /// <summary>Whether a row has a unit in one of these columns and no value in any. A 1 is the unit of a ratio.</summary>
    public static bool HoldsUnits(string[] row, IEnumerable<int> columns)
    {
        string[] cells = [.. columns.Select(column => row.ElementAtOrDefault(column) ?? "").Where(cell => cell != "1")];
        return Array.Exists(cells, Units.IsUnit) && !Array.Exists(cells, CsvNumber.IsNumber);
    }

    /// <summary>The line that has the most expected names; at best, one with numbers right under them.</summary>
    private static CsvLayout? ByNames(CsvLines lines, int count, string separators, HashSet<string> expected)
    {
        CsvLayout? best = null;
        (bool HeadsNumbers, int Matches, bool Uncommented, int Cells) bestRank = default;
        int[] bestColumns = [];
        for (int line = 0; line < count && expected.Count > 0; line++)
        {
            if (best is not null && HasNumber(lines.Split(line, best.Separator), bestColumns) && !IsRemark(lines[line]!))
                break;
            foreach (char separator in separators)
            {
                CsvRecord header = Uncommented(lines, line, separator);
                int[] columns = [.. Enumerable.Range(0, header.Cells.Length).Where(column => IsExpected(header.Cells[column]))];
                if (columns.Length == 0 || columns.Length <= header.Cells.Count(CsvNumber.IsNumber))
                    continue;

                // A row of units is passed over, or its K could be taken for the name k above the numbers.
                CsvRecord? below = Rows(lines, line + header.Lines, count, separator)
                    .Where((row, index) => index > 0 || !HoldsUnits(row.Record.Cells, columns))
                    .Select(row => (CsvRecord?)row.Record).FirstOrDefault();
                bool headsNumbers = below is { } first && HasNumber(first, columns);

                // Any title splits into words, and one of them may be a name.
                if (separator == ' ' && !(headsNumbers && below?.Width == header.Width))
                    continue;
                var rank = (headsNumbers, columns.Length, !IsRemark(lines[line]!), Cells(header, separator));
                if (rank.CompareTo(bestRank) > 0)
                    (best, bestRank, bestColumns) = (new CsvLayout(separator, line, header), rank, columns);
            }
        }
        return best is { Header.Cells.Length: 1 } && separators.Length > 1
            ? best with { Separator = CsvLines.NoSeparator }
            : best;

        bool IsExpected(string heading) => expected.Contains(heading) || expected.Contains(Unguarded(heading))
            || expected.Contains(SplitUnit(heading).Name);

        // A lone name splits alike at every separator; it is read as a file of one column.
        static int Cells(CsvRecord header, char separator) =>
            header.Cells.Length > 1 ? header.Cells.Length : separator == CsvLines.NoSeparator ? 1 : 0;
    }

    /// <summary>Takes as the header the last line of text, wide enough for one, above the numbers.</summary>
    private static CsvLayout? ByShape(CsvLines lines, int count, char separator)
    {
        CsvLayout? header = null, firstText = null;
        foreach (var (line, record) in Rows(lines, 0, count, separator))
        {
            string[] filled = Array.FindAll(record.Cells, cell => cell.Length > 0);
            bool wide = filled.Length > 1 || separator == CsvLines.NoSeparator;
            if (!Array.Exists(filled, CsvNumber.IsNumber))
            {
                firstText ??= new CsvLayout(separator, line, record);
                header = wide ? new CsvLayout(separator, line, record) : header;
            }
            else if (header is not null || IsValue(filled[0]))
                return header ?? CommentedHeader(line, record.Width) ?? new CsvLayout(separator, line, null);
        }
        return firstText;

        CsvLayout? CommentedHeader(int line, int width) =>
            line > 0 && IsRemark(lines[line - 1]!) && Uncommented(lines, line - 1, separator) is var above
            && above.Lines == 1 && above.Width == width && !Array.Exists(above.Cells, CsvNumber.IsNumber)
                ? new CsvLayout(separator, line - 1, above)
                : null;
    }

    /// <summary>The first that cuts numbers out of at least half as many lines as any other does.</summary>
    private static char LikeliestSeparator(CsvLines lines, int count, string separators)
    {
        int[] scores = [.. separators.Select(separator => Rows(lines, 0, count, separator).Count(row =>
            (row.Record.Width > 1 || separator == CsvLines.NoSeparator) && Array.Exists(row.Record.Cells, CsvNumber.IsNumber)))];
        int most = scores.Max();
        return most > 0
            ? separators[Array.FindIndex(scores, score => 2 * score >= most)]
            : separators.FirstOrDefault(
                separator => Rows(lines, 0, count, separator).Any(row => row.Record.Width > 1), separators[0]);
    }

    private static IEnumerable<(int Line, CsvRecord Record)> Rows(CsvLines lines, int line, int count, char separator)
    {
        while (line < count)
        {
            CsvRecord record = IsRemark(lines[line]!) ? new CsvRecord([], 1, false) : lines.Split(line, separator);
            if (record.Width > 0)
                yield return (line, record);
            line += record.Lines;
        }
    }

    private static bool HasNumber(CsvRecord record, int[] columns) =>
        Array.Exists(columns, column => column < record.Cells.Length && IsValue(record.Cells[column]));

    private static bool IsValue(string cell) => CsvNumber.IsNumber(cell) || WrittenDate.Parse(cell) is not null;

    /// <summary>NumPy writes its header as a comment.</summary>
    private static CsvRecord Uncommented(CsvLines lines, int line, char separator) =>
        lines.Split(
            line, separator, from: lines[line] is ['#', var second, ..] && (second == ' ' || second != separator) ? 1 : 0);

    /// <summary>A comment or a Markdown fence. The space keeps a label such as #1, or #DIV/0!, from hiding a row.</summary>
    public static bool IsRemark(string line) => line is "#" or ['#', ' ', ..] or ['`', '`', '`', ..];
}

namespace RomPetsc.Input;

/// <summary>A column whose unit matters.</summary>
/// <param name="Column">Its index.</param>
/// <param name="Si">The SI unit of what it must hold; null for any.</param>
/// <param name="IsDifference">Whether 1 °C there is 1 K.</param>
internal readonly record struct CsvQuantity(int Column, string? Si = null, bool IsDifference = false);

/// <summary>A CSV file as spreadsheets save it, read row by row in constant memory. See docs/reference/csv-input.md.</summary>
internal sealed class CsvTable : IDisposable
{
    private const int LinesForDecimalMark = 1000;

    /// <summary>Units after a column's name that cannot change what its numbers mean.</summary>
    private static readonly string[] PlainUnits =
        ["s", "m", "K", "Pa", "W", "-", "m2", "m²", "W/m2", "W/m²", "W/m3", "W/m³", "kg/s"];

    private readonly TextReader reader;
    private readonly CsvLines lines;
    private readonly HashSet<string> expected;
    private readonly string[] columns;
    private readonly string[]? headerCells;
    private readonly char separator;
    private readonly Unit?[] units;
    private string[]? unitCells;

    private CsvTable(TextReader reader, string name, IReadOnlyList<string> expected, bool headerOptional)
    {
        this.reader = reader;
        this.expected = [.. expected];
        lines = new CsvLines(reader, name);
        CsvLayout layout = CsvLayout.Find(lines, expected)
            ?? throw new InputException(new Diagnostic(
                new Origin(name), "The table is empty.", "Give it a header, then one row to a line."));
        separator = layout.Separator;
        lines.Skip(layout.Start);
        HeaderOrigin = new Origin(name, lines.Number);
        if (layout.Header is { } header)
        {
            headerCells = header.Cells;
            columns = NameColumns(header.Cells[..header.Width], expected);
            lines.Skip(header.Lines);
        }
        else if (headerOptional)
            columns = [.. Enumerable.Repeat("", lines.Split(0, separator).Width)];
        else
        {
            string such = expected.Count > 0 ? $", such as {string.Join(", ", expected.Take(5))}" : "";
            throw new InputException(new Diagnostic(
                HeaderOrigin, "The table has no header above its numbers.", $"Add a line of column names{such}."));
        }
        units = new Unit?[columns.Length];
        TrustedMark = FindDecimalMark();
    }

    /// <summary>Trimmed; an expected name in its expected spelling. Empty where the header has no name.</summary>
    public IReadOnlyList<string> Columns => columns;

    public Origin HeaderOrigin { get; }

    /// <summary>The mark that is taken as decimal where it could also part thousands.</summary>
    public DecimalMarks TrustedMark { get; }

    /// <summary>Opens a file, or standard input for "-", and reads as far as the header.</summary>
    /// <param name="path">The file.</param>
    /// <param name="expected">Names that columns may have, in any letter case. They tell the header from a title.</param>
    public static CsvTable Open(string path, IReadOnlyList<string>? expected = null) => path == "-"
        ? Open(TextFile.Open(Console.OpenStandardInput()), "standard input", expected)
        : Open(TextFile.Open(path), path, expected);

    /// <summary>The same for text from <see cref="TextFile"/>. The table owns the reader; the name is for messages.</summary>
    public static CsvTable Open(
        TextReader reader, string name, IReadOnlyList<string>? expected = null, bool headerOptional = false)
    {
        try
        {
            return new CsvTable(reader, name, expected ?? [], headerOptional);
        }
        catch (InputException)
        {
            reader.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The column of this name, in any letter case, or −1. Expected names that differ only in case are kept apart.
    /// </summary>
    public int IndexOf(string name) => expected.Contains(name) ? Array.IndexOf(columns, name) : Spelling.IndexOf(name, columns);

    /// <summary>The unit in brackets after a column's name, as it is written.</summary>
    public string? UnitInHeading(int column) => headerCells is null ? null : CsvLayout.SplitUnit(headerCells[column]).Unit;

    /// <summary>The unit from which a column's numbers are converted; null if they are taken as they are.</summary>
    public Unit? UnitOf(int column) => units[column];

    /// <summary>
    /// Before the rows are read, passes a row of units if there is one, and says whether there was. From then on these columns
    /// are converted from the units of that row or of the header.
    /// </summary>
    public bool ReadUnits(IReadOnlyList<CsvQuantity> used, Findings findings)
    {
        while (lines[0] is { } line && (CsvLayout.IsRemark(line) || lines.Split(0, separator) is { Width: 0, Lines: 1 }))
            lines.Skip(1);
        CsvRecord row = lines[0] is null ? new CsvRecord([], 0, false) : lines.Split(0, separator);
        Origin origin = HeaderOrigin with { Line = lines.Number };
        if (CsvLayout.HoldsUnits(row.Cells, used.Select(each => each.Column)))
        {
            lines.Skip(row.Lines);
            unitCells = row.Cells;
        }
        foreach (CsvQuantity each in used)
        {
            Convert(each, UnitInHeading(each.Column), HeaderOrigin, findings);
            Convert(each, unitCells?.ElementAtOrDefault(each.Column), origin, findings);
        }
        return unitCells is not null;
    }

    /// <summary>Converts a column from the unit that this text names, if it names any.</summary>
    public void Convert(CsvQuantity quantity, string? text, Origin origin, Findings findings)
    {
        if (text is null or "-" || CsvNumber.IsGap(text))
            return;
        string cause = $"Column '{TextFile.Excerpt(columns[quantity.Column])}' is in '{TextFile.Excerpt(text)}'";
        Unit? unit = quantity.IsDifference && Units.Parse(text) is { } scale ? scale with { Zero = 0 } : Units.Parse(text);
        if (unit is null)
            findings.Error(origin, $"{cause}, which cannot be converted.", $"Give its values in {quantity.Si ?? "SI units"}.");
        else if (quantity.Si is not null && !unit.Measures(Units.Parse(quantity.Si)!))
            findings.Error(origin, $"{cause}, but must be in {quantity.Si}.", "Check that the units stand under their names.");
        else if (units[quantity.Column] is { } other && (other.Size, other.Zero) != (unit.Size, unit.Zero))
            findings.Error(origin, $"{cause} here, and in another unit in the header.", "Keep one.");
        else
            units[quantity.Column] = unit;
    }

    /// <summary>
    /// The rows not yet read, without empty ones, comments and repeats of the header. A bad row does not stop them.
    /// </summary>
    public IEnumerable<CsvRow> Rows()
    {
        while (lines[0] is { } line)
        {
            CsvRecord record = CsvLayout.IsRemark(line) ? new CsvRecord([], 1, false) : lines.Split(0, separator);
            Origin origin = HeaderOrigin with { Line = lines.Number };
            lines.Skip(record.Lines);
            bool remark = line is ['#', ..] && record.Cells.Length == 1 && columns.Length > 1;
            bool repeat = record.Cells.AsSpan().SequenceEqual(headerCells) || record.Cells.AsSpan().SequenceEqual(unitCells);
            if (record.Width > 0 && !remark && !repeat)
                yield return new CsvRow(this, record.Cells, origin, DiagnosticOf(record, origin));
        }
    }

    public void Dispose() => reader.Dispose();

    private string[] NameColumns(string[] headings, IReadOnlyList<string> known)
    {
        var findings = new Findings();
        HashSet<string> taken = [];
        string[] names = Array.ConvertAll(headings, heading => Match(heading) ?? Match(CsvLayout.Unguarded(heading)) ?? heading);
        HashSet<string> plain = [.. names];
        for (int column = 0; column < names.Length; column++)
        {
            string heading = TextFile.Excerpt(headings[column]);
            if (!expected.Contains(names[column]) && CsvLayout.SplitUnit(headings[column]) is (var bare, { } unit)
                && Match(bare) is { } name)
            {
                // Beside a column of the plain name, this one is the user's own working.
                if ((plain.Contains(name) || taken.Contains(name)) && !PlainUnits.Contains(unit))
                    continue;
                names[column] = name;
            }
            if (expected.Contains(names[column]) && !taken.Add(names[column]))
                findings.Error(HeaderOrigin, $"Two columns are named '{heading}'.", "Remove or rename one.");
        }
        findings.ThrowIfErrors();
        return names;

        string? Match(string heading) =>
            expected.Contains(heading) ? heading : Spelling.IndexOf(heading, known) is >= 0 and int index ? known[index] : null;
    }

    /// <summary>From the first rows alone, so that no row's meaning depends on where a run was resumed.</summary>
    private DecimalMarks FindDecimalMark()
    {
        var shown = DecimalMarks.None;
        for (int line = 0, count = lines.Available(LinesForDecimalMark); line < count; line++)
        {
            if (CsvLayout.IsRemark(lines[line]!))
                continue;
            CsvRecord record = lines.Split(line, separator);
            line += record.Lines - 1;
            foreach (string cell in record.Cells)
                shown |= CsvNumber.Parse(cell) is { Ambiguous: false } number ? number.Mark : DecimalMarks.None;
        }
        return (shown, separator) switch
        {
            (DecimalMarks.Point | DecimalMarks.Comma, _) or (DecimalMarks.None, '\t') => DecimalMarks.None,
            (DecimalMarks.None, ';') => DecimalMarks.Comma,
            (DecimalMarks.None, _) => DecimalMarks.Point,
            _ => shown,
        };
    }

    private Diagnostic? DiagnosticOf(CsvRecord record, Origin origin)
    {
        if (record.BadQuotes)
        {
            return new Diagnostic(
                origin,
                "A quote in this row is not closed at the end of its cell.",
                "Close it; write a quote within quotes twice.");
        }
        if (record.Cells[0] is "Total" or "TOTAL" or "Sum" or "SUM")
            return new Diagnostic(origin, "This row looks like a spreadsheet's totals.", "Remove it, or give it another label.");
        if (record.Width <= columns.Length)
            return null;

        // Notes beside a table are harmless, but there a number may have been pushed along by a decimal comma.
        bool shifted = separator == ',' && record.Cells.Skip(columns.Length).Any(CsvNumber.IsNumber);
        return record.Width <= headerCells?.Length && !shifted ? null : new Diagnostic(
            origin,
            $"This row has {record.Width} cells, but the table has {columns.Length} columns.",
            separator == ','
                ? "Name every column. Write decimals with a point, and put text with commas in quotes."
                : "Name every column.");
    }
}

using System.Diagnostics.CodeAnalysis;

namespace RomPetsc.Input;

/// <summary>One row of a <see cref="CsvTable"/>. It stays valid as the table moves on, and may go to another thread.</summary>
internal sealed class CsvRow(CsvTable table, string[] cells, Origin origin, Diagnostic? shapeError)
{
    public Origin Origin => origin;

    public int Line => origin.Line;

    /// <summary>Whether its cells are out of line, so that none can be read.</summary>
    public bool IsMalformed => shapeError is not null;

    public bool HasUnit(int column) => table.UnitOf(column) is not null || table.UnitInHeading(column) is not null;

    /// <summary>The trimmed cell; empty past the end of a short row.</summary>
    public string Text(int column) => column < cells.Length ? cells[column] : "";

    /// <summary>A finite number, or null for a gap. Anything else throws an <see cref="InputException"/>.</summary>
    public double? Number(int column) =>
        TryNumber(column, out double? value, out Diagnostic? diagnostic) ? value : throw new InputException(diagnostic);

    /// <summary>
    /// True with a finite number, or with null for a gap. Every cell fails in a row whose cells are out of line.
    /// </summary>
    public bool TryNumber(int column, out double? value, [NotNullWhen(false)] out Diagnostic? diagnostic)
    {
        string cell = Text(column);
        (value, diagnostic) = (null, shapeError);
        if (diagnostic is not null || CsvNumber.IsGap(cell))
            return diagnostic is null;
        if (CsvNumber.Parse(cell) is not { } number)
            diagnostic = new Diagnostic(origin, $"{Describe(column)} is not a finite number.", FixFor(cell));
        else if (number.Ambiguous && number.Mark != table.TrustedMark)
        {
            string whole = string.Concat(cell.Split('.', ','));
            diagnostic = new Diagnostic(
                origin,
                $"{Describe(column)} is ambiguous: its mark may part thousands or decimals.",
                $"Write {whole} or {cell}0.");
        }
        else
            value = table.UnitOf(column)?.ToSi(number.Value) ?? number.Value;
        return diagnostic is null;
    }

    private static string FixFor(string cell) => cell switch
    {
        [.., '%'] => "Write a fraction: 0.3 for 30%.",
        ['#' or '=', ..] => "Mend the spreadsheet's formula, and save its values.",
        [>= '0' and <= '9', ..] when cell.AsSpan().ContainsAny('/', ':') || cell.AsSpan().Count('-') > 1 =>
            "Dates are read only as the times of measurements and loads, in a form such as 2007-04-02 06:00.",
        _ => "Write a plain number in SI units, such as 1.5 or 2e-3.",
    };

    /// <summary>A cell and its column, for a message.</summary>
    public string Describe(int column)
    {
        string name = table.Columns[column].Length > 0 ? $"'{TextFile.Excerpt(table.Columns[column])}'" : $"{column + 1}";
        return $"'{TextFile.Excerpt(Text(column))}' in column {name}";
    }
}

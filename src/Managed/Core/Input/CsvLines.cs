using System.Text;

namespace RomPetsc.Input;

/// <summary>The trimmed cells that start on one line. They cover more lines if one in quotes holds a line break.</summary>
internal readonly record struct CsvRecord(string[] Cells, int Lines, bool BadQuotes)
{
    /// <summary>Up to the last cell that is not empty.</summary>
    public int Width => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
}

/// <summary>
/// A window on the lines of a stream, which can be split at any separator. The layout is found by trying several on the same
/// lines, and a stray quote must cost one row only: CSV libraries, which read forward under one dialect, allow neither.
/// </summary>
internal sealed class CsvLines(TextReader reader, string name)
{
    public const int MostLetters = 4 << 20;
    public const int MostLinesInCell = 50;

    /// <summary>Cells with line breaks could otherwise chain a whole file into one row, from each line that is tried.</summary>
    public const int MostLinesInRow = 500;

    /// <summary>For a file of one column.</summary>
    public const char NoSeparator = '\n';

    private readonly List<string> ahead = [];
    private readonly char[] block = new char[1 << 12];
    private readonly StringBuilder pending = new();
    private int next, count;
    private bool ended;

    /// <summary>That of the window's first line, from 1.</summary>
    public int Number { get; private set; } = 1;

    /// <summary>The line this far into the window, or null past the end.</summary>
    public string? this[int offset]
    {
        get
        {
            while (ahead.Count <= offset && ReadLine() is { } line)
                ahead.Add(line);
            return offset < ahead.Count ? ahead[offset] : null;
        }
    }

    public void Skip(int lines)
    {
        ahead.RemoveRange(0, lines);
        Number += lines;
    }

    /// <summary>How many lines there are ahead, up to a count and to about <see cref="MostLetters"/> in all.</summary>
    public int Available(int most)
    {
        int lines = 0;
        for (int letters = 0; lines < most && letters < MostLetters && this[lines] is { } line; lines++)
            letters += line.Length;
        return lines;
    }

    /// <summary>Splits a line that exists, from a column on. A space as the separator stands for any run of spaces.</summary>
    public CsvRecord Split(int offset, char separator, int from = 0)
    {
        List<string> cells = [];
        ReadOnlySpan<char> rest = this[offset].AsSpan(from);
        int last = offset;
        bool badQuotes = false;
        while (true)
        {
            rest = rest.TrimStart(' ');
            bool quoted = rest is ['"', ..];
            if (quoted && last - offset < MostLinesInRow && Unquote(ref rest, ref last, separator) is { } cell)
                cells.Add(cell);
            else
            {
                badQuotes |= quoted;
                int length = rest.IndexOf(separator) is >= 0 and int found ? found : rest.Length;
                cells.Add(Clean(rest[..length]));
                rest = rest[length..];
            }
            if (rest.IsEmpty)
                return new CsvRecord([.. cells], last - offset + 1, badQuotes);
            rest = rest[1..];
        }
    }

    private static string Clean(ReadOnlySpan<char> cell) => cell.Trim().Trim('\u200B').ToString();

    /// <summary>
    /// The cell in quotes, moving on to its end; or null, moving nowhere, if it does not close before a separator.
    /// </summary>
    private string? Unquote(ref ReadOnlySpan<char> rest, ref int last, char separator)
    {
        var cell = new StringBuilder();
        ReadOnlySpan<char> text = rest[1..];
        for (int line = last; ;)
        {
            int quote = text.IndexOf('"');
            if (quote < 0)
            {
                if (++line - last >= MostLinesInCell || cell.Length > MostLetters || this[line] is not { } following)
                    return null;
                cell.Append(text).Append('\n');
                text = following;
                continue;
            }
            cell.Append(text[..quote]);
            text = text[(quote + 1)..];
            if (text is ['"', ..])
            {
                cell.Append('"');
                text = text[1..];
                continue;
            }
            text = separator == ' ' ? text : text.TrimStart(' ');
            if (!text.IsEmpty && text[0] != separator)
                return null;
            rest = text;
            last = line;
            return Clean(cell.ToString());
        }
    }

    private string? ReadLine()
    {
        pending.Clear();
        while (!ended)
        {
            if (next == count)
            {
                (next, count) = (0, reader.Read(block));
                ended = count == 0;
            }
            Span<char> text = block.AsSpan(next..count);
            int end = text.IndexOf('\n');
            pending.Append(end < 0 ? text : text[..end]);
            next = end < 0 ? count : next + end + 1;
            if (pending.Length > MostLetters)
            {
                throw new InputException(new Diagnostic(
                    new Origin(name, Number + ahead.Count),
                    $"This line is longer than the limit of {MostLetters} characters.",
                    "Check that the file is a table with one row to a line."));
            }
            if (end >= 0)
                return pending.ToString();
        }
        return pending.Length > 0 ? pending.ToString() : null;
    }
}

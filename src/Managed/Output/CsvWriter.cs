using System.Buffers;
using System.Globalization;
using System.Text.Unicode;

namespace RomPetsc.Output;

/// <summary>Writes comma-separated UTF-8, cell by cell, without allocating.</summary>
internal sealed class CsvWriter(Stream stream, bool leaveOpen = false) : IDisposable
{
    private const int LongestNumber = 32;

    // Semicolons and tabs too, since spreadsheets in some locales split there.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\t\r\n");

    private readonly byte[] buffer = new byte[1 << 16];
    private int length;
    private bool rowBegun;

    public static CsvWriter Create(string path) =>
        new(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, 0));

    /// <summary>The shortest digits that read back as the very same double: up to 17.</summary>
    public void Write(double value) => WriteNumber(value);

    public void Write(long value) => WriteNumber(value);

    public void Write(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
            WriteNumber(value);
    }

    /// <summary>Text that a spreadsheet would take for a formula gets an apostrophe before it.</summary>
    public void WriteText(ReadOnlySpan<char> text)
    {
        BeginCell();
        bool quoted = text.ContainsAny(NeedQuotes);
        if (quoted)
            Append("\"");
        if (LooksLikeFormula(text))
            Append("'");
        for (int quote; (quote = text.IndexOf('"')) >= 0; text = text[(quote + 1)..])
        {
            Append(text[..quote]);
            Append("\"\"");
        }
        Append(text);
        if (quoted)
            Append("\"");
    }

    /// <summary>A whole row of text, such as the header.</summary>
    public void WriteRow(params IEnumerable<string> cells)
    {
        foreach (string cell in cells)
            WriteText(cell);
        EndRow();
    }

    public void EndRow()
    {
        Append("\n");
        rowBegun = false;
    }

    public void Flush()
    {
        Drain();
        stream.Flush();
    }

    public void Dispose()
    {
        using Stream? owned = leaveOpen ? null : stream;
        Drain();
    }

    private static bool LooksLikeFormula(ReadOnlySpan<char> text) => text.TrimStart() switch
    {
        ['=' or '@', ..] => true,
        ['+' or '-', ..] => !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)),
        _ => false,
    };

    private void WriteNumber<T>(T value)
        where T : IUtf8SpanFormattable
    {
        BeginCell();
        value.TryFormat(buffer.AsSpan(length), out int written, default, CultureInfo.InvariantCulture);
        length += written;
    }

    private void BeginCell()
    {
        if (buffer.Length - length <= LongestNumber)
            Drain();
        if (rowBegun)
            buffer[length++] = (byte)',';
        rowBegun = true;
    }

    private void Append(ReadOnlySpan<char> text)
    {
        while (true)
        {
            OperationStatus status = Utf8.FromUtf16(text, buffer.AsSpan(length), out int read, out int written);
            length += written;
            if (status == OperationStatus.Done)
                return;
            text = text[read..];
            Drain();
        }
    }

    private void Drain()
    {
        // Emptied first, so that disposing after a failed write does not fail again.
        (int count, length) = (length, 0);
        if (count > 0)
            stream.Write(buffer, 0, count);
    }
}

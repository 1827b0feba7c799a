using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;
using RomPetsc.Input;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>Reads the words and numbers of a Gmsh file, text or binary, and knows where it is for messages.</summary>
internal sealed class GmshScanner(GmshSource source, string name)
{
    public const string SaveAgain = "Save the mesh again from Gmsh.";

    private const int LongestWord = 1024;
    private const int LongestQuoted = 40;

    private readonly byte[] buffer = new byte[GmshSource.LargestRead + LongestWord + 1];
    private int position, end, line = 1;
    private long discarded;
    private bool exhausted, withinRecord, swapped;
    private int sizeBytes;

    /// <summary>The section being read, such as "$Nodes".</summary>
    public string Section { get; set; } = "";

    /// <summary>Whether numbers are binary. Section names, and counts read by <see cref="TextCount"/>, are always text.</summary>
    public bool Binary => sizeBytes > 0;

    public InputException Error(string cause, string fix = SaveAgain) => new(Binary
        ? new Diagnostic(new Origin(name), $"At byte {discarded + position}: {cause}", fix)
        : new Diagnostic(new Origin(name, line), cause, fix));

    public InputException CutOff() =>
        Error($"The file ends in the middle of {Section}: it has been cut off.", "Copy it again, or save it again from Gmsh.");

    public void SkipByteOrderMark()
    {
        if (Peek(3).StartsWith(Encoding.UTF8.Preamble))
            position += 3;
    }

    /// <summary>Switches to binary numbers, whose byte order the integer 1 on the next line shows.</summary>
    public void BeginBinary(int bytesInSize)
    {
        sizeBytes = bytesInSize;
        BeginData();
        int one = Int("the integer 1");
        swapped = one == 1 << 24;
        if (one != 1 && !swapped)
            throw Error("The header says that the file is binary, but it is not, or a text editor has changed it.");
    }

    /// <summary>Passes the line break before binary data, whose first bytes may look like white space.</summary>
    public void BeginData()
    {
        if (!Binary)
            return;
        while (Peek(1) is [(byte)' ' or (byte)'\r', ..])
            position++;
        if (Take(1)[0] != '\n')
            throw Error($"Expected a line break before the data of {Section}.");
    }

    /// <summary>
    /// Holds the numbers up to <see cref="EndRecord"/> to one line, so that a missing one is found where it is.
    /// </summary>
    public void BeginRecord()
    {
        if (Binary)
            return;
        SkipSpace();
        withinRecord = true;
    }

    public void EndRecord(string what)
    {
        if (!Binary && Word() is { IsEmpty: false } extra)
            throw Error($"The line goes on after the end of {what}, with {Quote(extra)}.");
        withinRecord = false;
    }

    /// <summary>The next word; empty at the end of the file or of a record's line.</summary>
    public ReadOnlySpan<byte> Word()
    {
        SkipSpace();
        ReadOnlySpan<byte> ahead = Peek(LongestWord);
        int length = 0;
        while (length < ahead.Length && length < LongestWord && !IsSpace(ahead[length]))
            length++;
        position += length;
        return ahead[..length];
    }

    /// <summary>The rest of the line, as UTF-8 if it is that, or else as Windows-1252.</summary>
    public string RestOfLine()
    {
        ReadOnlySpan<byte> ahead = Peek(LongestWord + 1);
        int length = ahead.IndexOfAny("\r\n"u8);
        if (length > LongestWord || (length < 0 && ahead.Length > LongestWord))
            throw Error($"A name is longer than {LongestWord} bytes.", "Shorten it.");
        if (length < 0)
            throw CutOff();
        position += length;
        ahead = ahead[..length];
        return MeshFile.DecodeName(ahead);
    }

    /// <summary>Passes everything up to and including these bytes.</summary>
    public void SkipPast(ReadOnlySpan<byte> mark)
    {
        while (true)
        {
            ReadOnlySpan<byte> ahead = Peek(mark.Length);
            int found = ahead.IndexOf(mark);
            int passed = found >= 0 ? found + mark.Length : exhausted ? ahead.Length : ahead.Length - mark.Length + 1;
            line += ahead[..passed].Count((byte)'\n');
            position += passed;
            if (found >= 0)
                return;
            if (exhausted)
                throw CutOff();
        }
    }

    public int Int(string what)
    {
        if (!Binary)
            return TextInt(what);
        int value = BinaryPrimitives.ReadInt32LittleEndian(Take(4));
        return swapped ? BinaryPrimitives.ReverseEndianness(value) : value;
    }

    /// <summary>What format 4.1 keeps in a size_t.</summary>
    public long Size(string what) => !Binary ? TextLong(what) : sizeBytes == 4 ? (uint)Int(what) : Bits();

    /// <summary>A node's or an element's number in format 2.2.</summary>
    public long OldTag(string what) => Binary ? Int(what) : TextLong(what);

    public double Real(string what)
    {
        if (Binary)
            return BitConverter.Int64BitsToDouble(Bits());
        ReadOnlySpan<byte> word = Word();
        return Utf8Parser.TryParse(word, out double value, out int used) && used == word.Length
            ? value
            : throw Unexpected(word, what);
    }

    public int TextInt(string what)
    {
        long value = TextLong(what);
        return Math.Abs((double)value) <= int.MaxValue ? (int)value : throw Error($"{value} is too large for {what}.");
    }

    public int Count(string things, int limit) => Checked(Size("a count"), things, limit);

    public int TextCount(string things, int limit) => Checked(TextLong("a count"), things, limit);

    public int Checked(long count, string things, int limit) => count >= 0 && count <= limit
        ? (int)count
        : throw Error($"The file claims {count} {things}; there can be from 0 to {limit}.");

    public InputException Unexpected(ReadOnlySpan<byte> word, string what)
    {
        string quoted = Quote(word);
        bool comma = word.Contains((byte)','), empty = word.IsEmpty;
        if (Peek(1).IsEmpty)
            return CutOff();
        if (empty)
            return Error($"The line ends where {what} should be.");
        return Error($"Expected {what} in {Section}, but found {quoted}.", comma
            ? "Numbers are separated by spaces and have a decimal point."
            : $"A count may be wrong, or a line lost. {SaveAgain}");
    }

    /// <summary>The start of a word, in printable ASCII.</summary>
    public static string Quote(ReadOnlySpan<byte> word)
    {
        var text = new StringBuilder("'");
        foreach (byte code in word[..Math.Min(word.Length, LongestQuoted)])
            text.Append(code is >= 32 and < 127 ? (char)code : '?');
        return text.Append(word.Length > LongestQuoted ? "...'" : "'").ToString();
    }

    private long TextLong(string what)
    {
        SkipSpace();
        ReadOnlySpan<byte> ahead = Peek(LongestWord);
        if (!Utf8Parser.TryParse(ahead, out long value, out int used) || used == ahead.Length || !IsSpace(ahead[used]))
            throw Unexpected(Word(), what);
        position += used;
        return value;
    }

    private long Bits()
    {
        long value = BinaryPrimitives.ReadInt64LittleEndian(Take(8));
        return swapped ? BinaryPrimitives.ReverseEndianness(value) : value;
    }

    private static bool IsSpace(byte code) => code is (byte)' ' or (>= (byte)'\t' and <= (byte)'\r');

    private void SkipSpace()
    {
        while (Peek(2) is [byte code, .. var rest] && IsSpace(code))
        {
            if (code is (byte)'\n' or (byte)'\r')
            {
                if (withinRecord)
                    return;
                if (code == '\n' || rest is not [(byte)'\n', ..])
                    line++;
            }
            position++;
        }
    }

    private ReadOnlySpan<byte> Take(int count)
    {
        ReadOnlySpan<byte> ahead = Peek(count);
        if (ahead.Length < count)
            throw CutOff();
        position += count;
        return ahead;
    }

    /// <summary>What lies ahead: at least so many bytes, unless the file ends first.</summary>
    private ReadOnlySpan<byte> Peek(int count)
    {
        if (end - position < count)
            Fill(count);
        return buffer.AsSpan(position, end - position);
    }

    private void Fill(int count)
    {
        while (end - position < count && !exhausted)
        {
            buffer.AsSpan(position, end - position).CopyTo(buffer);
            (discarded, end, position) = (discarded + position, end - position, 0);
            int read = source.Read(buffer.AsSpan(end));
            end += read;
            exhausted = read == 0;
        }
    }
}

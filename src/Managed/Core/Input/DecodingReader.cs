using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace RomPetsc.Input;

/// <summary>
/// Decodes a stream in one pass, without seeking. UTF-16 and UTF-32 show in the first bytes. Anything else is UTF-8, in which
/// a byte that cannot be UTF-8 is taken as Windows-1252: the first accent may come a million lines down a pipe.
/// </summary>
internal sealed class DecodingReader(Stream stream, string name, long mostBytes) : TextReader
{
    private const int BlockSize = 1 << 14;
    private const int SignatureLength = 4;
    private const int LongestWesternRun = 3;

    /// <summary>Windows-1252 from 0x80 to 0x9F. Above that it agrees with Unicode.</summary>
    private const string WindowsLetters = "€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

    private readonly byte[] bytes = new byte[BlockSize];
    private readonly char[] letters = new char[BlockSize];
    private Decoder? wideDecoder;
    private long bytesRead;
    private int bytesHeld, next, count, legacyRun;
    private byte lastLegacyByte;
    private bool ended, afterCarriageReturn;

    public override int Peek() => Fill() ? letters[next] : -1;

    public override int Read() => Fill() ? letters[next++] : -1;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (!Fill())
            return 0;
        int length = Math.Min(buffer.Length, count - next);
        letters.AsSpan(next, length).CopyTo(buffer);
        next += length;
        return length;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            stream.Dispose();
        base.Dispose(disposing);
    }

    private bool Fill()
    {
        while (next == count && !ended)
        {
            ReadBytes();
            int decoded = wideDecoder is null ? DecodeNarrow() : DecodeWide(wideDecoder);
            (next, count) = (0, Tidy(letters.AsSpan(0, decoded)));
        }
        return next < count;
    }

    private void ReadBytes()
    {
        bool first = bytesRead == 0;
        int length;
        try
        {
            length = stream.ReadAtLeast(bytes.AsSpan(bytesHeld), first ? SignatureLength : 1, throwOnEndOfStream: false);
        }
        catch (IOException error)
        {
            throw Refusal($"The file cannot be read: {error.Message}", null);
        }
        ended = length == 0;
        bytesHeld += length;
        bytesRead += length;
        if (bytesRead > mostBytes)
        {
            throw Refusal(
                $"The file is larger than the limit of {mostBytes / 1048576.0:G3} MB.", "Check that it is the right file.");
        }
        if (first)
            wideDecoder = WideEncoding(bytes.AsSpan(0, length))?.GetDecoder();
    }

    private Encoding? WideEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw Refusal("This is a workbook, a document or an archive, not text.", "Save it as CSV or plain text."),
        [0x1F, 0x8B, ..] => throw Refusal("This file is compressed, not text.", "Unpack it with gunzip."),
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, ..] or [_, _, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] or [_, _, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private int DecodeWide(Decoder decoder)
    {
        decoder.Convert(bytes.AsSpan(0, bytesHeld), letters, flush: ended, out int used, out int written, out _);
        Hold(bytes.AsSpan(used..bytesHeld));
        return written;
    }

    private int DecodeNarrow()
    {
        Span<byte> rest = bytes.AsSpan(0, bytesHeld);
        int decoded = 0;
        while (true)
        {
            Span<char> room = letters.AsSpan(decoded);
            var status = Utf8.ToUtf16(
                rest, room, out int used, out int written, replaceInvalidSequences: false, isFinalBlock: ended);
            if (rest[..used].ContainsAnyInRange((byte)0, (byte)0x7F))
                legacyRun = 0;
            rest = rest[used..];
            decoded += written;
            if (status != OperationStatus.InvalidData)
                break;
            NoteLegacyByte(rest[0]);
            letters[decoded++] = rest[0] < 0xA0 ? WindowsLetters[rest[0] - 0x80] : (char)rest[0];
            rest = rest[1..];
        }
        Hold(rest);
        return decoded;
    }

    /// <summary>Western words have few accents in a row. Cyrillic, Greek and East Asian code pages have little else.</summary>
    private void NoteLegacyByte(byte legacy)
    {
        const byte NoBreakSpace = 0xA0;
        if (legacy != lastLegacyByte && legacy != NoBreakSpace && ++legacyRun > LongestWesternRun)
            throw Refusal("The text is in neither UTF-8, UTF-16 nor Windows-1252.", "Save it as UTF-8.");
        lastLegacyByte = legacy;
    }

    /// <summary>Keeps the start of a letter that the end of the block cut in two.</summary>
    private void Hold(Span<byte> rest)
    {
        rest.CopyTo(bytes);
        bytesHeld = rest.Length;
    }

    /// <summary>Turns CRLF and CR into LF, and drops byte-order marks (joined files have several) and DOS's end mark.</summary>
    private int Tidy(Span<char> text)
    {
        int kept = 0;
        foreach (char letter in text)
        {
            if (letter < '\t')
                throw Refusal("This is a binary file, not text.", "Check that it is the right file, and save it as plain text.");
            if (letter is not ('\uFEFF' or '\u001A') && !(letter == '\n' && afterCarriageReturn))
                text[kept++] = letter == '\r' ? '\n' : letter;
            afterCarriageReturn = letter == '\r';
        }
        return kept;
    }

    private InputException Refusal(string cause, string? fix) => new(new Diagnostic(new Origin(name), cause, fix));
}

using System.Buffers;
using System.Buffers.Binary;
using System.Buffers.Text;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using RomPetsc.Input;
using static System.FormattableString;

namespace RomPetsc.Meshes.Vtu;

/// <summary>Gives the numbers of a file's arrays, however they are encoded. Doubles hold any index exactly.</summary>
internal sealed class ArrayDecoder(MeshFile file, VtuDocument document)
{
    // A small file could unpack to gigabytes. Even a regular grid under LZMA has fewer numbers than this for each of its bytes.
    private const long NumbersPerByte = 16, NumbersInAnyFile = 4_000_000;

    private long numbersLeft = NumbersInAnyFile + NumbersPerByte * document.Length;

    // Arrays that share an offset are read once for each.
    private long bytesLeft = 4L * document.Length;

    private delegate void Unpacker(ArraySegment<byte> packed, Span<byte> block);

    private delegate double Converter(ReadOnlySpan<byte> littleEndian);

    public InputException Refusal(DataArray array, string fault, string fix = VtuDocument.SaveAgain) => file.Refusal(
        $"The array '{TextFile.Excerpt(array.Name.Length > 0 ? array.Name : array.Section)}' {fault}.", fix, array.Line);

    /// <summary>The array must have just so many.</summary>
    public double[] Numbers(DataArray array, long count)
    {
        if (count == 0)
            return [];
        if ((numbersLeft -= count) < 0 || count > MeshLimits.FileBytes / sizeof(double))
        {
            throw Refusal(
                array,
                $"is said to have {count} numbers, which is more than is read from a file of {document.Length} bytes",
                "If the file is sound, save it without compression, or in Gmsh's format.");
        }
        try
        {
            return array.Format == "ascii" ? Parse(string.Concat(array.Text), (int)count) : Convert(array, (int)count);
        }
        catch (InvalidDataException fault)
        {
            throw Refusal(array, $"cannot be read: {fault.Message.TrimEnd('.')}");
        }
    }

    /// <summary>Likewise, where each must be a whole number within these bounds.</summary>
    public int[] Integers(DataArray array, long count, int least, int most) => Array.ConvertAll(
        Numbers(array, count),
        number => number >= least && number <= most && double.IsInteger(number)
            ? (int)number
            : throw Refusal(array, Invariant($"has {number}, where a whole number from {least} to {most} must be")));

    private static double[] Parse(string text, int count)
    {
        List<double> numbers = new(Math.Min(count, text.Length));
        foreach (Range range in text.AsSpan().SplitAny(" \t\r\n"))
        {
            if (text.AsSpan(range) is { IsEmpty: false } word)
            {
                numbers.Add(double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                    ? number
                    : throw new InvalidDataException($"'{TextFile.Excerpt(word)}' is not a number"));
            }
        }
        return numbers.Count == count
            ? [.. numbers]
            : throw new InvalidDataException($"it has {numbers.Count} numbers, not {count}");
    }

    /// <summary>Writers encode the header and the data together or apart, so there may be padding in the middle.</summary>
    private static ArraySegment<byte> FromBase64(ReadOnlySpan<byte> text)
    {
        byte[] bytes = new byte[Base64.GetMaxDecodedFromUtf8Length(text.Length)];
        int filled = 0;
        for (int end; !(text = text.TrimStart(" \t\r\n"u8)).IsEmpty; text = text[end..])
        {
            end = text.IndexOf((byte)'=') is >= 0 and int padding
                ? text.Length - text[padding..].TrimStart("= \t\r\n"u8).Length
                : text.Length;
            if (Base64.DecodeFromUtf8(text[..end], bytes.AsSpan(filled), out _, out int written) != OperationStatus.Done)
                throw new InvalidDataException("its base64 is damaged or cut off");
            filled += written;
        }
        return new(bytes, 0, filled);
    }

    private static void Inflate(ArraySegment<byte> packed, Span<byte> block)
    {
        using var stream =
            new ZLibStream(new MemoryStream(packed.Array!, packed.Offset, packed.Count), CompressionMode.Decompress);
        stream.ReadExactly(block);

        // Reading on to the end has the checksum tested.
        if (stream.ReadByte() >= 0)
            throw new InvalidDataException();
    }

    private static (int Size, Converter Convert) NumberType(string name) => name switch
    {
        "Int8" => (1, bytes => (sbyte)bytes[0]),
        "UInt8" => (1, bytes => bytes[0]),
        "Int16" => (2, bytes => MemoryMarshal.Read<short>(bytes)),
        "UInt16" => (2, bytes => MemoryMarshal.Read<ushort>(bytes)),
        "Int32" => (4, bytes => MemoryMarshal.Read<int>(bytes)),
        "UInt32" => (4, bytes => MemoryMarshal.Read<uint>(bytes)),
        "Int64" => (8, bytes => MemoryMarshal.Read<long>(bytes)),
        "UInt64" => (8, bytes => MemoryMarshal.Read<ulong>(bytes)),
        "Float32" => (4, bytes => MemoryMarshal.Read<float>(bytes)),
        "Float64" => (8, MemoryMarshal.Read<double>),
        _ => throw new InvalidDataException($"'{TextFile.Excerpt(name)}' is not a type of number"),
    };

    private static ArraySegment<byte> Take(ref ArraySegment<byte> rest, ulong count)
    {
        if (count > (ulong)rest.Count)
            throw new InvalidDataException("its data are cut off");
        ArraySegment<byte> taken = rest[..(int)count];
        rest = rest[(int)count..];
        return taken;
    }

    private static void RequireLength(UInt128 found, int length)
    {
        if (found != (ulong)length)
            throw new InvalidDataException($"it has {found} bytes, not {length}");
    }

    private double[] Convert(DataArray array, int count)
    {
        var (size, convert) = NumberType(array.Type);
        ArraySegment<byte> stored =
            array.Format == "binary" ? Encoding.ASCII.GetBytes(string.Concat(array.Text)) : document.AppendedAt(array.Offset);
        if ((bytesLeft -= stored.Count) < 0)
            throw new InvalidDataException("its data are those of other arrays");
        if (array.Format == "binary" || document.AppendsBase64)
            stored = FromBase64(stored);
        ReadOnlySpan<byte> bytes = document.Compressor.Length == 0 ? Plain(stored, count * size) : Unpack(stored, count * size);
        double[] numbers = new double[count];
        Span<byte> one = stackalloc byte[size];
        for (int index = 0; index < count; index++)
        {
            bytes.Slice(index * size, size).CopyTo(one);
            if (document.IsBigEndian)
                one.Reverse();
            numbers[index] = convert(one);
        }
        return numbers;
    }

    private ArraySegment<byte> Plain(ArraySegment<byte> stored, int length)
    {
        RequireLength(TakeSize(ref stored), length);
        return Take(ref stored, (ulong)length);
    }

    /// <summary>The header has the number of blocks, their size, that of a shorter last one, and all packed sizes.</summary>
    private byte[] Unpack(ArraySegment<byte> stored, int length)
    {
        Unpacker unpack = document.Compressor switch
        {
            "vtkZLibDataCompressor" => Inflate,
            "vtkLZ4DataCompressor" => (packed, block) => Lz4.Unpack(packed, block),
            "vtkLZMADataCompressor" => (packed, block) => Xz.Unpack(packed, block),
            var other => throw new InvalidDataException($"'{TextFile.Excerpt(other)}' is none of zlib, LZ4 and LZMA"),
        };
        var (blocks, full, last) = (TakeSize(ref stored), TakeSize(ref stored), TakeSize(ref stored));
        last = last == 0 ? full : last;
        RequireLength(blocks == 0 ? 0 : (UInt128)(blocks - 1) * full + last, length);
        ArraySegment<byte> sizes = Take(ref stored, Math.Min(blocks, int.MaxValue) * (ulong)document.HeaderBytes);
        byte[] bytes = new byte[length];
        for (int start = 0; sizes.Count > 0; start += (int)full)
        {
            ArraySegment<byte> packed = Take(ref stored, TakeSize(ref sizes));
            try
            {
                unpack(packed, bytes.AsSpan(start, (int)(sizes.Count > 0 ? full : last)));
            }
            catch (Exception error)
                when (error is InvalidDataException or IOException or IndexOutOfRangeException or ArgumentException)
            {
                // The decoders leave it to their spans to notice data that lead outside them.
                throw new InvalidDataException("a block of its compressed data is damaged");
            }
        }
        return bytes;
    }

    private ulong TakeSize(ref ArraySegment<byte> rest)
    {
        ReadOnlySpan<byte> bytes = Take(ref rest, (ulong)document.HeaderBytes);
        return (bytes.Length, document.IsBigEndian) switch
        {
            (4, false) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            (4, true) => BinaryPrimitives.ReadUInt32BigEndian(bytes),
            (_, false) => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
            (_, true) => BinaryPrimitives.ReadUInt64BigEndian(bytes),
        };
    }
}

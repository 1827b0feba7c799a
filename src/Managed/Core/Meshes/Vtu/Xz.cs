using System.Buffers.Binary;

namespace RomPetsc.Meshes.Vtu;

/// <summary>Decodes an .xz stream of one block of LZMA2, which is what VTK and meshio mean by LZMA.</summary>
internal static class Xz
{
    private const int StreamHeader = 12, Lzma2 = 0x21;

    private static readonly ulong[] Crc32 = CrcTable(0xEDB88320), Crc64 = CrcTable(0xC96C5795D7870F42);

    /// <summary>The data must fill the block exactly.</summary>
    public static void Unpack(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        if (packed is not [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, 0, var check, ..])
            throw new InvalidDataException();

        // The block's header has its own size, flags, up to two sizes of seven bits to a byte, and the filters.
        ReadOnlySpan<byte> header = packed.Slice(StreamHeader, 4 * (packed[StreamHeader] + 1));
        int filter = 2;
        for (int sizes = int.PopCount(header[1] >> 6); sizes > 0; filter++)
            sizes -= header[filter] < 0x80 ? 1 : 0;
        if ((header[1] & 3) != 0 || header[filter] != Lzma2)
            throw new InvalidDataException();

        int end = StreamHeader + header.Length;
        end += UnpackChunks(packed[end..], block);
        ReadOnlySpan<byte> stored = packed[((end + 3) & ~3)..];
        bool isSound = check switch
        {
            1 => BinaryPrimitives.ReadUInt32LittleEndian(stored) == Checksum(block, Crc32, uint.MaxValue),
            4 => BinaryPrimitives.ReadUInt64LittleEndian(stored) == Checksum(block, Crc64, ulong.MaxValue),
            _ => check == 0,
        };
        if (!isSound)
            throw new InvalidDataException();
    }

    /// <summary>Gives the number of bytes read. The first byte of each chunk says what it is and what it resets.</summary>
    private static int UnpackChunks(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        var (read, written, first, lzma) = (0, 0, 0, (Lzma?)null);
        while (packed[read++] is not 0 and var control)
        {
            int length = TakeLength(packed, ref read);
            first = control is 1 or >= 0xE0 ? written : first;
            if (control < 0x80)
            {
                packed.Slice(read, control <= 2 ? length : throw new InvalidDataException()).CopyTo(block[written..]);
                (read, written) = (read + length, written + length);
                continue;
            }
            length += (control & 0x1F) << 16;
            int packedLength = TakeLength(packed, ref read);
            if (control >= 0xA0)
                lzma = new(control >= 0xC0 ? packed[read++] : lzma?.Properties ?? throw new InvalidDataException());
            (lzma ?? throw new InvalidDataException())
                .Unpack(packed.Slice(read, packedLength), block[first..(written + length)], written - first);
            (read, written) = (read + packedLength, written + length);
        }
        return written == block.Length ? read : throw new InvalidDataException();
    }

    private static int TakeLength(ReadOnlySpan<byte> packed, ref int read) => (packed[read++] << 8 | packed[read++]) + 1;

    private static ulong Checksum(ReadOnlySpan<byte> bytes, ulong[] table, ulong ones)
    {
        ulong crc = ones;
        foreach (byte each in bytes)
            crc = table[(byte)crc ^ each] ^ crc >> 8;
        return crc ^ ones;
    }

    private static ulong[] CrcTable(ulong reversedPolynomial) =>
    [
        .. Enumerable.Range(0, 256).Select(
            start => Enumerable.Range(0, 8).Aggregate((ulong)start, (crc, _) => crc >> 1 ^ (crc & 1) * reversedPolynomial)),
    ];
}

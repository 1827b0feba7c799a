using System.Buffers.Binary;
using System.IO.Compression;

namespace RomPetsc.Cli.Reports.Pictures;

/// <summary>Encodes a picture of up to 256 colours, of which the first is transparent.</summary>
internal static class Png
{
    /// <summary>The pixels are in rows from the top, and index the palette of 0xRRGGBB.</summary>
    public static byte[] Encode(int width, ReadOnlySpan<byte> pixels, IEnumerable<int> palette)
    {
        using var rows = new MemoryStream();
        using (var zip = new ZLibStream(rows, CompressionLevel.Optimal, leaveOpen: true))
        {
            // Each row starts with its filter, here none.
            byte[] filtered = new byte[pixels.Length + pixels.Length / width];
            for (int row = 0; row < pixels.Length / width; row++)
                pixels.Slice(row * width, width).CopyTo(filtered.AsSpan(row * (width + 1) + 1));
            zip.Write(filtered);
        }
        return
        [
            0x89, .. "PNG\r\n\u001a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian((uint)width), .. BigEndian((uint)(pixels.Length / width)), 8, 3, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. palette.SelectMany(colour => BigEndian((uint)colour)[1..])]),
            .. Chunk([.. "tRNS"u8, 0]),
            .. Chunk([.. "IDAT"u8, .. rows.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] nameAndData)
    {
        uint crc = uint.MaxValue;
        foreach (byte next in nameAndData)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
                crc = (crc >> 1) ^ (0xedb88320 * (crc & 1));
        }
        return [.. BigEndian((uint)nameAndData.Length - 4), .. nameAndData, .. BigEndian(~crc)];
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}

using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using RomPetsc.Input;

namespace RomPetsc.Storage;

/// <summary>
/// Reads a file that ends in a CRC-32C of each of its blocks, and checks a block whenever it is loaded. No damaged
/// byte reaches the parser, and a reader of a few blocks does not pay for the rest. HDF5 ignores what follows its data.
/// </summary>
internal sealed class SealedStream : Stream
{
    public const int BlockSize = 1 << 16;

    // After the checksums: the length of the data, then the mark.
    private const int EndingSize = 16;

    private readonly FileStream file;
    private readonly SafeFileHandle handle;
    private readonly string path;
    private readonly byte[] block = new byte[BlockSize];
    private long heldBlock = -1;

    private SealedStream(FileStream file, string path, long length) =>
        (this.file, handle, this.path, Length) = (file, file.SafeFileHandle, path, length);

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; }

    public override long Position { get; set; }

    private static ReadOnlySpan<byte> Mark => "ROMPETSC"u8;

    /// <summary>What follows data of this length, given the <see cref="Checksums"/> of all its blocks.</summary>
    public static byte[] Seal(long length, uint[] checksums)
    {
        byte[] ending = new byte[4 * checksums.Length + EndingSize];
        for (int index = 0; index < checksums.Length; index++)
            BinaryPrimitives.WriteUInt32LittleEndian(ending.AsSpan(4 * index), checksums[index]);
        BinaryPrimitives.WriteInt64LittleEndian(ending.AsSpan(^EndingSize..), length);
        Mark.CopyTo(ending.AsSpan(^Mark.Length..));
        return ending;
    }

    /// <summary>Those of the blocks from the start of one up to a byte.</summary>
    public static IEnumerable<uint> Checksums(Stream stream, long from, long to)
    {
        byte[] buffer = new byte[BlockSize];
        for (stream.Position = from; stream.Position < to;)
        {
            int count = (int)Math.Min(BlockSize, to - stream.Position);
            stream.ReadExactly(buffer, 0, count);
            yield return Checksum(buffer.AsSpan(0, count));
        }
    }

    /// <summary>Null if the file does not end in a seal that fits its length. The stream takes over the file.</summary>
    public static SealedStream? Open(FileStream file, string path)
    {
        Span<byte> ending = stackalloc byte[EndingSize];
        if (file.Length < EndingSize || RandomAccess.Read(file.SafeFileHandle, ending, file.Length - EndingSize) < EndingSize)
            return null;
        long length = BinaryPrimitives.ReadInt64LittleEndian(ending);
        bool fits = ending.EndsWith(Mark) && length > 0 && length < file.Length
            && length + 4 * Blocks(length) + EndingSize == file.Length;
        return fits ? new SealedStream(file, path, length) : null;
    }

    /// <summary>
    /// The 64-bit FNV-1a of the checksums, which tells files apart without reading them whole. Loading OpenSSL for a SHA-256
    /// would take as long as several predictions.
    /// </summary>
    public string Digest()
    {
        byte[] checksums = new byte[4 * Blocks(Length)];
        RandomAccess.Read(handle, checksums, Length);
        ulong hash = 0xcbf29ce484222325;
        foreach (byte next in checksums)
            hash = (hash ^ next) * 0x100000001b3;
        return hash.ToString("x16", CultureInfo.InvariantCulture);
    }

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Clamp(Length - Position, 0, buffer.Length);
        for (Span<byte> left = buffer[..count]; !left.IsEmpty;)
        {
            ReadOnlySpan<byte> next = Block(Position / BlockSize)[(int)(Position % BlockSize)..];
            int length = Math.Min(left.Length, next.Length);
            next[..length].CopyTo(left);
            left = left[length..];
            Position += length;
        }
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) =>
        new(Read(buffer.Span));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        base.Dispose(disposing);
    }

    private static long Blocks(long length) => (length + BlockSize - 1) / BlockSize;

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
            crc = BitOperations.Crc32C(crc, word);
        foreach (byte last in bytes[(bytes.Length / 8 * 8)..])
            crc = BitOperations.Crc32C(crc, last);
        return ~crc;
    }

    /// <summary>The parser reads a few bytes at a time, so the last block is kept.</summary>
    private ReadOnlySpan<byte> Block(long index)
    {
        Span<byte> data = block.AsSpan(0, (int)Math.Min(BlockSize, Length - index * BlockSize));
        if (index == heldBlock)
            return data;
        Span<byte> stored = stackalloc byte[4];
        heldBlock = -1;
        RandomAccess.Read(handle, data, index * BlockSize);
        RandomAccess.Read(handle, stored, Length + 4 * index);
        if (Checksum(data) != BinaryPrimitives.ReadUInt32LittleEndian(stored))
        {
            throw new InputException(new Diagnostic(
                new Origin(path), $"The file is damaged: the checksum of the block at byte {index * BlockSize} does not fit.",
                "Copy it again, or make it anew."));
        }
        heldBlock = index;
        return data;
    }
}

using System.Runtime.InteropServices;
using RomPetsc.Interop;
using RomPetsc.Storage;

namespace RomPetsc.Distributed;

/// <summary>
/// A file that exists at its full length, and whose stripes the ranks fill in turns. No two ranks touch one page, which a network
/// file system could lose, and each reads back only what it wrote. Every method is collective.
/// </summary>
internal sealed class StripedFile(string path, long length, Communicator ranks) : IDisposable
{
    private const int Stripe = 64 * SealedStream.BlockSize;

    private readonly FileStream? file =
        (long)ranks.Rank * Stripe < length ? new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite, 0) : null;

    /// <summary>A stripe for each rank.</summary>
    private long Round => (long)Stripe * ranks.Size;

    /// <summary>Writes a table that starts at this byte.</summary>
    public void Write(SharedTable table, long start)
    {
        long width = table.Columns * (long)sizeof(double), end = start + table.Rows * width;
        double[] row = new double[table.Columns];
        int next = 0;
        for (long first = start / Round * Round; first < end; first += Round)
        {
            var (pieces, bytes) = (new List<(long At, int Length)>(), new List<byte>());
            int[] piecesTo = new int[ranks.Size], bytesTo = new int[ranks.Size];
            for (; next < table.Numbers.Length && start + table.Numbers[next] * width < first + Round; next++)
            {
                long begins = start + table.Numbers[next] * width;
                Array.Clear(row);
                table.Fill(next, row);
                for (long at = Math.Max(begins, first); at < Math.Min(begins + width, first + Round); at += pieces[^1].Length)
                {
                    int rank = (int)((at - first) / Stripe), count = (int)Math.Min(begins + width - at, Stripe - at % Stripe);
                    pieces.Add((at, count));
                    bytes.AddRange(MemoryMarshal.AsBytes(row.AsSpan()).Slice((int)(at - begins), count));
                    (piecesTo[rank], bytesTo[rank]) = (piecesTo[rank] + 1, bytesTo[rank] + count);
                }

                // The rest of this row belongs to the next round.
                if (begins + width > first + Round)
                    break;
            }
            long own = first + (long)ranks.Rank * Stripe;
            Assemble(
                Math.Max(start, own), Math.Min(end, own + Stripe),
                ranks.AllToAll<(long, int)>(CollectionsMarshal.AsSpan(pieces), piecesTo).Items,
                ranks.AllToAll<byte>(CollectionsMarshal.AsSpan(bytes), bytesTo).Items);
        }
    }

    /// <summary>Appends the checksums, once all is on the disk.</summary>
    public void Seal()
    {
        List<(long Block, uint Checksum)> mine = [];
        for (long first = (long)ranks.Rank * Stripe; first < length; first += Round)
        {
            mine.AddRange(SealedStream.Checksums(file!, first, Math.Min(length, first + Stripe))
                .Select((checksum, index) => (first / SealedStream.BlockSize + index, checksum)));
        }
        if (ranks.Rank > 0)
            file?.Flush(flushToDisk: true);
        (long Block, uint Checksum)[] all = ranks.Gather<(long, uint)>(CollectionsMarshal.AsSpan(mine));
        if (ranks.Rank == 0)
            WriteAt(length, SealedStream.Seal(length, [.. all.Order().Select(each => each.Checksum)]));
    }

    public void Dispose() => file?.Dispose();

    private void Assemble(long from, long to, (long At, int Length)[] pieces, ReadOnlySpan<byte> bytes)
    {
        if (from >= to)
            return;
        byte[] stripe = new byte[to - from];
        foreach (var (at, count) in pieces)
        {
            bytes[..count].CopyTo(stripe.AsSpan((int)(at - from)));
            bytes = bytes[count..];
        }
        WriteAt(from, stripe);
    }

    private void WriteAt(long at, byte[] bytes)
    {
        file!.Position = at;
        file.Write(bytes);
    }
}

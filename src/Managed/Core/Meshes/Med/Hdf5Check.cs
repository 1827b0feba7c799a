using System.Numerics;

namespace RomPetsc.Meshes.Med;

/// <summary>
/// Goes through the structure of a user's HDF5 file before PureHDF sees it. That library opens any file that a link names,
/// follows loops until the stack overflows, and allocates whatever a length claims, and it has no setting against any of these.
/// The layouts are those of the HDF5 File Format Specification, version 3.
/// </summary>
/// <remarks>
/// What is refused gives an <see cref="InvalidDataException"/>. Whatever leads outside its own bytes fails in a span.
/// </remarks>
internal sealed class Hdf5Check
{
    private const int Undefined = -1, MostDepth = 64;

    private readonly ArraySegment<byte> file;
    private readonly HashSet<long> objects = [];

    // The header of an old-style group, with the addresses of its B-tree and heap where a link repeats them.
    private readonly Queue<(long Header, (long, long)? Table)> waiting = [];
    private (long, long)? table;
    private long unvisited;

    private Hdf5Check(ArraySegment<byte> file) => (this.file, unvisited) = (file, file.Count);

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public static void Require(ArraySegment<byte> file) => new Hdf5Check(file).Superblock();

    public static long Number(ReadOnlySpan<byte> bytes, int at, int size)
    {
        long number = 0;
        foreach (byte each in bytes.Slice(at, size))
            number = number >>> 8 | (long)each << 56;
        return number >>> (64 - 8 * size);
    }

    public static void Expect(bool holds)
    {
        if (!holds)
            throw new InvalidDataException("its HDF5 structure is damaged, or is not one that MED uses");
    }

    private void Superblock()
    {
        ReadOnlySpan<byte> start = file;
        var (sizes, baseAddress, root) = start[8] switch { 0 => (13, 24, 64), 1 => (13, 28, 68), _ => (9, 12, 36) };
        Expect(start[sizes] == 8 && start[sizes + 1] == 8 && Number(start, baseAddress, 8) == 0);
        if (Number(start, baseAddress + 16, 8) > file.Count)
            throw new InvalidDataException("it has been cut off");
        waiting.Enqueue((Number(start, root, 8), null));
        while (waiting.TryDequeue(out var next))
        {
            Expect(objects.Add(next.Header));
            table = null;
            ObjectHeader(next.Header);
            Expect(next.Table is null || next.Table == table);
        }
    }

    private ReadOnlySpan<byte> At(long address, ReadOnlySpan<byte> signature = default)
    {
        ReadOnlySpan<byte> rest = file.AsSpan(checked((int)address));
        Expect(rest.StartsWith(signature));
        return rest;
    }

    /// <summary>No byte of a sound file is visited twice, so counting them bounds the work, and ends any loop.</summary>
    private ReadOnlySpan<byte> Visit(long address, long length, ReadOnlySpan<byte> signature = default)
    {
        Expect((unvisited -= length) >= 0);
        return At(address, signature)[..checked((int)length)];
    }

    private void ObjectHeader(long address)
    {
        if (At(address) is [1, ..] old)
        {
            Messages(Visit(address + 16, Number(old, 8, 4)), prefix: 8, depth: 0);
            return;
        }
        ReadOnlySpan<byte> header = At(address, "OHDR\x02"u8);
        int flags = header[5], at = 6 + ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0), size = 1 << (flags & 3);
        Messages(Visit(address + at + size, Number(header, at, size)), prefix: (flags & 4) != 0 ? 6 : 4, depth: 0);
    }

    /// <summary>The prefix of a message has 8 bytes in the first version of headers.</summary>
    private void Messages(ReadOnlySpan<byte> rest, int prefix, int depth)
    {
        const int Shared = 2;
        int typeSize = prefix == 8 ? 2 : 1;
        Expect(depth < MostDepth);
        while (rest.Length > (prefix == 8 ? 0 : prefix))
        {
            ReadOnlySpan<byte> body = rest.Slice(prefix, (int)Number(rest, typeSize, 2));
            Expect((rest[typeSize + 2] & Shared) == 0);
            switch (Number(rest, 0, typeSize))
            {
                case 0x02:
                    DenseStorage(body[((body[1] & 1) != 0 ? 10 : 2)..], ofLinks: true);
                    break;
                case 0x15:
                    DenseStorage(body[((body[1] & 1) != 0 ? 4 : 2)..], ofLinks: false);
                    break;
                case 0x06:
                    waiting.Enqueue((Hdf5Messages.Link(body), null));
                    break;
                case 0x10:
                    ReadOnlySpan<byte> more = Visit(Number(body, 0, 8), Number(body, 8, 8), prefix == 8 ? [] : "OCHK"u8);
                    Messages(prefix == 8 ? more : more[4..^4], prefix, depth + 1);
                    break;
                case 0x11:
                    table = (Number(body, 0, 8), Number(body, 8, 8));
                    ReadOnlySpan<byte> names = At(Number(body, 8, 8), "HEAP"u8);
                    Visit(Number(names, 24, 8), Number(names, 8, 8));
                    SymbolTree(Number(body, 0, 8), null);
                    break;
                case var type:
                    Hdf5Messages.Check(type, body);
                    break;
            }
            rest = rest[(prefix + body.Length)..];
        }
    }

    /// <summary>The links of an old-style group.</summary>
    private void SymbolTree(long address, int? level)
    {
        ReadOnlySpan<byte> node = Visit(address, 32 + 16 * Number(At(address), 6, 2), "TREE"u8);
        Expect(node[5] == (level ?? node[5]));
        for (int at = 32; at < node.Length; at += 16)
        {
            long child = Number(node, at, 8);
            if (node[5] > 0)
            {
                SymbolTree(child, node[5] - 1);
                continue;
            }
            for (var entry = Visit(child, 8 + 40 * Number(At(child), 6, 2), "SNOD"u8)[8..]; !entry.IsEmpty; entry = entry[40..])
            {
                Hdf5Messages.RequireHardLink(Number(entry, 16, 4) <= 1);
                waiting.Enqueue((Number(entry, 8, 8), entry[16] == 1 ? (Number(entry, 24, 8), Number(entry, 32, 8)) : null));
            }
        }
    }

    /// <summary>More than eight links or attributes lie in a fractal heap, and a B-tree of version 2 lists them.</summary>
    private void DenseStorage(ReadOnlySpan<byte> addresses, bool ofLinks)
    {
        if (Number(addresses, 8, 8) == Undefined)
            return;
        long heap = Number(addresses, 0, 8);
        ReadOnlySpan<byte> tree = Visit(Number(addresses, 8, 8), 34, "BTHD"u8);
        var (nodeSize, recordSize, depth) = (Number(tree, 6, 4), ofLinks ? 11 : 17, (int)Number(tree, 12, 2));
        Expect(nodeSize is >= 128 and <= 1 << 16 && depth <= 4);
        Expect(tree[5] == (ofLinks ? 5 : 8) && Number(tree, 10, 2) == recordSize);

        // A pointer has an address, the child's number of records and, above the lowest level, the number in all below it.
        long most = (nodeSize - 10) / recordSize;
        int countSize = BytesFor(most);
        int[] pointerSizes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            pointerSizes[level] = 8 + countSize + (level > 1 ? BytesFor(most) : 0);
            long records = (nodeSize - 10 - pointerSizes[level]) / (recordSize + pointerSizes[level]);
            most = (records + 1) * most + records;
        }
        if (Number(tree, 16, 8) != Undefined)
            Node(Number(tree, 16, 8), Number(tree, 24, 2), depth);

        static int BytesFor(long number) => BitOperations.Log2((ulong)number) / 8 + 1;

        void Node(long address, long records, int level)
        {
            long length = 6 + records * recordSize + (records + 1) * pointerSizes[level];
            ReadOnlySpan<byte> rest = Visit(address, length, level > 0 ? "BTIN"u8 : "BTLF"u8)[6..];
            for (; records > 0; records--, rest = rest[recordSize..])
            {
                if (ofLinks)
                    waiting.Enqueue((Hdf5Messages.Link(InHeap(heap, rest[4..11])), null));
                else
                    Hdf5Messages.Attribute(InHeap(heap, rest[..8]));
            }
            for (; !rest.IsEmpty; rest = rest[pointerSizes[level]..])
                Node(Number(rest, 0, 8), Number(rest, 8, countSize), level - 1);
        }
    }

    /// <summary>The blocks of a fractal heap lie in rows, and from the third row on each has blocks twice as large.</summary>
    private ReadOnlySpan<byte> InHeap(long address, ReadOnlySpan<byte> id)
    {
        ReadOnlySpan<byte> heap = At(address, "FRHP"u8);
        var (width, first, largest) = (Number(heap, 110, 2), Number(heap, 112, 8), Number(heap, 120, 8));
        int offsetSize = id.Length - 3;
        Expect(id[0] == 0 && Number(heap, 7, 2) == 0 && Number(heap, 128, 2) == 8 * offsetSize);
        Expect(width == 4 && Number(heap, 140, 2) <= MostDepth);
        Expect(long.IsPow2(first) && long.IsPow2(largest) && first >= 256 && first <= largest && largest <= 1 << 16);
        var (block, offset) = (Number(heap, 132, 8), Number(id, 1, offsetSize));
        for (bool isIndirect = Number(heap, 140, 2) > 0; isIndirect;)
        {
            long entry = 0, size = first;
            for (; offset >= size; entry++, size = first << Math.Max(0, (int)(entry / width) - 1))
                offset -= size;
            (block, isIndirect) = (Number(At(block, "FHIB"u8), 13 + offsetSize + 8 * (int)entry, 8), size > largest);
        }
        return Visit(block + offset, Number(id, 1 + offsetSize, 2));
    }
}

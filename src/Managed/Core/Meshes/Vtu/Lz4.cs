namespace RomPetsc.Meshes.Vtu;

/// <summary>Decodes LZ4's block format, in which runs of literal bytes alternate with copies of earlier output.</summary>
internal static class Lz4
{
    private const int ShortestCopy = 4;

    /// <summary>The data must fill the block exactly.</summary>
    public static void Unpack(ReadOnlySpan<byte> packed, Span<byte> block)
    {
        int read = 0, written = 0;
        while (true)
        {
            int token = packed[read++], literals = Length(token >> 4, packed, ref read);
            packed.Slice(read, literals).CopyTo(block[written..]);
            (read, written) = (read + literals, written + literals);
            if (read == packed.Length)
                break;
            int distance = packed[read++] | packed[read++] << 8;
            if (distance == 0)
                throw new InvalidDataException();

            // A copy may overlap its own output, which then repeats.
            for (int left = ShortestCopy + Length(token & 15, packed, ref read); left > 0; left--, written++)
                block[written] = block[written - distance];
        }
        if (written != block.Length)
            throw new InvalidDataException();
    }

    /// <summary>Four bits that are all set are continued by bytes, up to the first that is not 255.</summary>
    private static int Length(int fourBits, ReadOnlySpan<byte> packed, ref int read)
    {
        int length = fourBits;
        for (bool more = fourBits == 15; more; more = packed[read++] == 255)
            length += packed[read];
        return length;
    }
}

using System.Text;

namespace RomPetsc.Meshes.Gmsh;

/// <summary>The bytes of a mesh file, with UTF-16 turned into UTF-8.</summary>
internal sealed class GmshSource(MeshFile file)
{
    /// <summary>The most that one read gives. A UTF-16 unit of two bytes takes up to three in UTF-8.</summary>
    public const int LargestRead = 2 * Chunk;

    private const int Chunk = 1 << 15;

    private (Decoder Decoder, char[] Text)? wide;
    private bool started;

    /// <summary>Gives zero only at the end of the file.</summary>
    public int Read(Span<byte> into)
    {
        ReadOnlySpan<byte> bytes = into[..file.Read(into[..Chunk])];
        if (!started)
        {
            started = true;
            Encoding? encoding = bytes switch
            {
                [0xFF, 0xFE, ..] or [(byte)'$', 0, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] or [0, (byte)'$', ..] => Encoding.BigEndianUnicode,
                _ => null,
            };
            if (encoding is not null)
                wide = (encoding.GetDecoder(), new char[Chunk]);
        }
        if (wide is not var (decoder, text))
            return bytes.Length;
        return Encoding.UTF8.GetBytes(text.AsSpan(0, decoder.GetChars(bytes, text, flush: false)), into);
    }
}

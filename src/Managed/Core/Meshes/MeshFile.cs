using System.Security.Cryptography;
using System.Text;
using System.Text.Unicode;
using RomPetsc.Input;

namespace RomPetsc.Meshes;

/// <summary>The bytes of a mesh file, which are read once and hashed as they pass. The file may be a pipe.</summary>
/// <param name="name">For messages. The stem of a boundary file also names its group.</param>
/// <param name="stream">It is closed with this.</param>
internal sealed class MeshFile(string name, Stream stream) : IDisposable
{
    private const int StartBytes = 64;

    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private byte[] peeked = [];

    public string Name => name;

    public string Stem => Path.GetFileNameWithoutExtension(name);

    /// <summary>Of all that has been read, in lower-case hexadecimal.</summary>
    public string Sha256 => Convert.ToHexStringLower(hash.GetCurrentHash());

    public static MeshFile Open(string path)
    {
        try
        {
            return new(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(Unreadable(path, error));
        }
    }

    /// <summary>A group's name, as UTF-8 if it is that, or else as Windows-1252.</summary>
    public static string DecodeName(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);

    /// <summary>The first bytes, which tell the format. They are still to be read afterwards.</summary>
    public byte[] Peek()
    {
        byte[] start = new byte[StartBytes];
        return peeked = start[..Fill(start)];
    }

    /// <summary>Fills a buffer, which must be longer than what was peeked, unless the file ends first.</summary>
    public int Read(Span<byte> buffer)
    {
        peeked.CopyTo(buffer);
        int count = peeked.Length + Fill(buffer[peeked.Length..]);
        peeked = [];
        hash.AppendData(buffer[..count]);
        return count;
    }

    public ArraySegment<byte> ReadAll()
    {
        var all = new MemoryStream(stream.CanSeek ? Allowed(stream.Length) : 0);
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = Read(buffer)) > 0; all.Write(buffer, 0, count))
            Allowed(all.Length + count);
        return new(all.GetBuffer(), 0, (int)all.Length);

        int Allowed(long length) => length <= MeshLimits.FileBytes
            ? (int)length
            : throw Refusal("A VTU or MED file may have at most 2 GB.", "Use Gmsh's format, or a coarser mesh and 'refine'.");
    }

    public InputException Refusal(string cause, string? fix, int line = 0) => new(new Diagnostic(new(name, line), cause, fix));

    public void Dispose()
    {
        hash.Dispose();
        stream.Dispose();
    }

    private static Diagnostic Unreadable(string path, Exception error)
    {
        var origin = new Origin(path);
        if (Directory.Exists(path))
            return new Diagnostic(origin, "This is a folder, not a mesh file.");
        if (error is not (FileNotFoundException or DirectoryNotFoundException))
            return new Diagnostic(origin, $"The mesh file cannot be read: {error.Message}");
        string geometry = Path.ChangeExtension(path, ".geo");
        return new Diagnostic(origin, "The mesh file does not exist.", File.Exists(geometry)
            ? $"Make it from {Path.GetFileName(geometry)} with gmsh -2 (-3 in 3D)."
            : "Its path is relative to the case file.");
    }

    private int Fill(Span<byte> buffer)
    {
        try
        {
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (IOException error)
        {
            throw new InputException(Unreadable(name, error));
        }
    }
}

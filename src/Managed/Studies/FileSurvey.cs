using System.Security.Cryptography;

namespace RomPetsc.Studies;

/// <summary>An input file's hash, for the record, and its number of lines, for showing progress.</summary>
internal sealed record FileSurvey(string Sha256, long Lines)
{
    /// <summary>Null for standard input or a pipe, which can be read only once.</summary>
    public static FileSurvey? Of(string path)
    {
        if (path == "-" || path == "/dev/stdin" || path.StartsWith("/dev/fd/", StringComparison.Ordinal))
            return null;
        FileSystemInfo target = File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path);
        if (target is not FileInfo { Exists: true, Length: > 0 })
            return null;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] block = new byte[1 << 16];
        long lines = 0;
        for (int length; (length = stream.Read(block)) > 0;)
        {
            hash.AppendData(block, 0, length);
            lines += block.AsSpan(0, length).Count((byte)'\n');
        }
        return new FileSurvey(Convert.ToHexStringLower(hash.GetHashAndReset()), lines);
    }
}

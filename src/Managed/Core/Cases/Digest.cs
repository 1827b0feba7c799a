using System.Security.Cryptography;
using System.Text;

namespace RomPetsc.Cases;

/// <summary>Stands for a list too long to show in a <see cref="CaseFingerprint"/>.</summary>
internal static class Digest
{
    /// <summary>The first 64 bits of the items' SHA-256, in hexadecimal.</summary>
    public static string Of(IEnumerable<string> items) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join(';', items))), 0, 8);
}

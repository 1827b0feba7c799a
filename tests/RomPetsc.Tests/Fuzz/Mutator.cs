using System.Text;

namespace RomPetsc.Tests.Fuzz;

/// <summary>Damages a file's bytes, as slips, editors and broken copies do, and with the values at which readers break.</summary>
internal sealed class Mutator(Random random, string[] words)
{
    private const int MostBytes = 1 << 20;

    private static readonly long[] Integers =
        [0, 1, -1, 2, 3, 15, 255, 1000, 99_999, 9_999_999, 199_999_999, int.MaxValue, int.MinValue, long.MaxValue, long.MinValue];

    private static readonly string[] Numbers =
        [.. Integers.Select(each => $"{each}"), "1e308", "-1e999", "1e-320", "nan", "inf", "0.5", "1e14", "1,5", "1e", "-", ""];

    public byte[] Mutate(byte[] sound)
    {
        List<byte> bytes = [.. sound];
        for (int left = 1 + random.Next(2) * random.Next(6); left > 0 && bytes.Count > 0; left--)
            ChangeOnce(bytes);
        return [.. bytes];
    }

    private void ChangeOnce(List<byte> bytes)
    {
        int at = random.Next(bytes.Count), length = Math.Min(1 + random.Next(1 << random.Next(8)), bytes.Count - at);
        switch (random.Next(12))
        {
            case 0:
                bytes[at] ^= (byte)(1 << random.Next(8));
                break;
            case 1:
                bytes.RemoveRange(at, random.Next(4) == 0 ? bytes.Count - at : length);
                break;
            case 2:
                bytes.InsertRange(random.Next(bytes.Count), bytes[at..(at + length)]);
                break;
            case 3:
                bytes.InsertRange(at, Repeated(random.Next(2) == 0 ? [.. bytes[at..(at + length)]] : Any(words), bytes.Count));
                break;
            case 4:
                byte[] binary = BitConverter.GetBytes(Integers[random.Next(Integers.Length)]);
                for (int k = 0, size = 4 << random.Next(2); k < size && at + k < bytes.Count; k++)
                    bytes[at + k] = binary[k];
                break;
            case 5 or 6:
                bytes.InsertRange(at, Any(words));
                break;
            case 7:
                ReplaceWord(bytes, at, Any(words));
                break;
            case 8 or 9:
                ReplaceWord(bytes, at, Any(Numbers));
                break;
            default:
                ReplaceWord(bytes, at, Encoding.ASCII.GetBytes($"{random.Next(30)}"));
                break;
        }
    }

    private byte[] Any(string[] texts) => Encoding.UTF8.GetBytes(texts[random.Next(texts.Length)]);

    /// <summary>Long runs find deep recursion, and work that grows faster than the input.</summary>
    private byte[] Repeated(byte[] piece, int present)
    {
        int times = Math.Min(1 << random.Next(1, 18), Math.Max(0, MostBytes - present) / Math.Max(1, piece.Length));
        return [.. Enumerable.Repeat(piece, times).SelectMany(each => each)];
    }

    private static void ReplaceWord(List<byte> bytes, int at, byte[] word)
    {
        static bool InWord(byte code) => char.IsAsciiLetterOrDigit((char)code) || code is (byte)'.' or (byte)'$';
        int start = at, end = at;
        while (start > 0 && InWord(bytes[start - 1]))
            start--;
        while (end < bytes.Count && InWord(bytes[end]))
            end++;
        bytes.RemoveRange(start, end - start);
        bytes.InsertRange(start, word);
    }
}

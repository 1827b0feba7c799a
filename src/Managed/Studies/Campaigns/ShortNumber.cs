using System.Buffers.Binary;
using System.Globalization;

namespace RomPetsc.Studies.Campaigns;

/// <summary>
/// Writes a double with 13 significant digits, as -1.234567890123e+06. A sample has thousands of numbers, and the runtime's
/// exact formatting of them takes a good part of the time of the prediction itself.
/// </summary>
internal static class ShortNumber
{
    public const int MostBytes = 24;

    private const int MostExponent = 100;
    private const long Least = 1_000_000_000_000;

    /// <summary>What brings a number of each decimal exponent to 13 whole digits.</summary>
    private static readonly double[] Scales =
    [
        .. Enumerable.Range(-MostExponent, 2 * MostExponent + 1)
            .Select(exponent => double.Parse(FormattableString.Invariant($"1e{12 - exponent}"), CultureInfo.InvariantCulture)),
    ];

    /// <summary>Gives the number of bytes written.</summary>
    public static int Write(double value, Span<byte> text)
    {
        double size = Math.Abs(value);
        if (value == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }
        if (size is not (> 1e-98 and < 1e98))
        {
            value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            return written;
        }

        // 78913 / 2¹⁸ is log₁₀ 2, so this is the decimal exponent or one less.
        int exponent = (Math.ILogB(size) * 78913) >> 18;
        if (size * Scales[MostExponent + exponent] >= 10 * Least - 0.5)
            exponent++;
        ulong digits = (ulong)(long)(size * Scales[MostExponent + exponent] + 0.5);

        int sign = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        text = text.Slice(sign, 18);
        var (high, low) = Math.DivRem(digits, 100_000_000);
        ulong leading = EightDigits(high);
        BinaryPrimitives.WriteUInt64LittleEndian(text[2..], leading >> 32);
        BinaryPrimitives.WriteUInt64LittleEndian(text[6..], EightDigits(low));
        var (tens, ones) = Math.DivRem((uint)Math.Abs(exponent), 10);
        (text[0], text[1]) = ((byte)(leading >> 24), (byte)'.');
        (text[14], text[15]) = ((byte)'e', (byte)(exponent < 0 ? '-' : '+'));
        (text[16], text[17]) = ((byte)('0' + tens), (byte)('0' + ones));
        return sign + 18;
    }

    /// <summary>Divides by 10,000, 100 and 10 in the lanes of one word. The first digit ends in the lowest byte.</summary>
    private static ulong EightDigits(ulong number)
    {
        ulong fours = (number / 10_000) | ((number % 10_000) << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x0000007F_0000007F;
        ulong twos = hundreds | ((fours - 100 * hundreds) << 16);
        ulong tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((twos - 10 * tens) << 8) | 0x30303030_30303030;
    }
}

using System.Globalization;
using System.Runtime.InteropServices;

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

    // The text of 0000 to 9999, and of e-99 to e+99, four bytes for each.
    private static readonly uint[] FourDigits =
        [.. Enumerable.Range(0, 10_000).Select(n => Word('0' + n / 1000, '0' + n / 100 % 10, '0' + n / 10 % 10, '0' + n % 10))];

    private static readonly uint[] Exponents =
    [
        .. Enumerable.Range(-MostExponent, 2 * MostExponent + 1)
            .Select(n => Word('e', n < 0 ? '-' : '+', '0' + Math.Abs(n) / 10, '0' + Math.Abs(n) % 10)),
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
        int exponent = (((int)(BitConverter.DoubleToInt64Bits(size) >> 52) - 1023) * 78913) >> 18;
        exponent += size * Scales[MostExponent + exponent] >= 10 * Least - 0.5 ? 1 : 0;
        ulong digits = (ulong)double.ConvertToIntegerNative<long>(size * Scales[MostExponent + exponent] + 0.5);

        int sign = value < 0 ? 1 : 0;
        text[0] = (byte)'-';
        text = text.Slice(sign, 18);
        var (high, low) = Math.DivRem(digits, 100_000_000);
        var (first, second) = Math.DivRem((uint)high, 10_000);
        var (third, fourth) = Math.DivRem((uint)low, 10_000);
        (text[0], text[1]) = ((byte)('0' + first), (byte)'.');
        MemoryMarshal.Write(text[2..], FourDigits[second]);
        MemoryMarshal.Write(text[6..], FourDigits[third]);
        MemoryMarshal.Write(text[10..], FourDigits[fourth]);
        MemoryMarshal.Write(text[14..], Exponents[MostExponent + exponent]);
        return sign + 18;
    }

    private static uint Word(int first, int second, int third, int fourth) =>
        MemoryMarshal.Read<uint>([(byte)first, (byte)second, (byte)third, (byte)fourth]);
}

using System.Buffers.Text;

namespace Wick.Data.Cells;

/// <summary>Reads numbers as programs write them, straight from a file's bytes.</summary>
internal static class PlainNumber
{
    // Up to this many digits, and this power of ten, both are exact doubles, so their quotient is correctly rounded.
    private const int ExactDigits = 15;
    private const int LongestNumber = 64;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads a finite number with a sign, digits, the mark and an exponent, and nothing else.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, DecimalMark mark, out double value)
    {
        byte separator = mark == DecimalMark.Comma ? (byte)',' : (byte)'.';
        if (text.Length <= ExactDigits && TryParseShort(text, separator, out value))
        {
            return true;
        }

        value = 0;
        if (mark == DecimalMark.Point)
        {
            return TryParseWithPoint(text, out value);
        }

        if (text.Length > LongestNumber || text.Contains((byte)'.'))
        {
            return false;
        }

        Span<byte> copy = stackalloc byte[text.Length];
        text.Replace(copy, (byte)',', (byte)'.');
        return TryParseWithPoint(copy, out value);
    }

    private static bool TryParseWithPoint(ReadOnlySpan<byte> text, out double value) =>
        Utf8Parser.TryParse(text, out value, out int used) && used == text.Length && double.IsFinite(value);

    private static bool TryParseShort(ReadOnlySpan<byte> text, byte separator, out double value)
    {
        value = 0;
        bool isNegative = text is [(byte)'-', ..];
        (long digits, int count, int wholeCount) = (0, 0, -1);
        foreach (byte letter in text[(isNegative ? 1 : 0)..])
        {
            if (char.IsAsciiDigit((char)letter))
            {
                digits = 10 * digits + (letter - '0');
                count++;
            }
            else if (letter == separator && wholeCount < 0)
            {
                wholeCount = count;
            }
            else
            {
                return false;
            }
        }

        double size = wholeCount < 0 ? digits : digits / PowersOfTen[count - wholeCount];
        value = isNegative ? -size : size;
        return count > 0;
    }
}

using System.Globalization;

namespace Wick.Data.Text;

/// <summary>Numbers as programs and people spell them, whatever the machine's locale.</summary>
internal static class NumberText
{
    /// <summary>
    /// Reads a number with a decimal point, or an infinity. NaN is not a number, and nor is an overflow.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value))
        {
            return true;
        }

        // The minus sign of typeset text, and the exponent letter of Fortran.
        string plain = text.Trim().ToString().Replace('\u2212', '-').ToLowerInvariant();
        if (plain.TrimStart('+', '-') is "inf" or "infinity" or "∞" && plain.LastIndexOfAny(['+', '-']) <= 0)
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        plain = plain.Replace("d+", "e+", StringComparison.Ordinal).Replace("d-", "e-", StringComparison.Ordinal);
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => double.IsInfinity(value)
        ? (value > 0 ? "inf" : "-inf")
        : value.ToString("R", CultureInfo.InvariantCulture);
}

using System.Globalization;
using System.Text;

namespace Wick.Data.Text;

/// <summary>Keeps text from users' files from acting as anything but text.</summary>
internal static class SafeText
{
    /// <summary>Shows control characters, which could drive a terminal or break XML, as U+FFFD.</summary>
    public static string Line(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var safe = new StringBuilder(text.Length);
        foreach (Rune rune in text.EnumerateRunes())
        {
            safe.Append(Rune.IsWhiteSpace(rune) ? " " : IsActive(rune) ? "\uFFFD" : rune.ToString());
        }

        return safe.ToString();
    }

    /// <summary>Like <see cref="Line"/>, but keeps line breaks.</summary>
    public static string Lines(string text) => string.Join('\n', text.Split('\n').Select(Line));

    /// <summary>Like <see cref="Line"/>, cut to a length that suits a message or a label.</summary>
    public static string Shortened(string text, int length = 40) =>
        Line(text.Length <= length ? text : $"{text[..(length - 1)]}…");

    /// <summary>A CSV field that a spreadsheet shows as text and never runs as a formula.</summary>
    public static string CsvField(string text)
    {
        string field = Line(text);
        bool isNumber = double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value);
        if (!isNumber && field.TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            field = $"'{field}";
        }

        return field.AsSpan().ContainsAny(",;\"")
            ? $"\"{field.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : field;
    }

    // Controls, the marks that reverse the direction of writing, and the two characters that XML forbids.
    private static bool IsActive(Rune rune) =>
        Rune.IsControl(rune)
            || rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF;
}

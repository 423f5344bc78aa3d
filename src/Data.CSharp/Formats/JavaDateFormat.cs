using System.Globalization;
using System.Text.RegularExpressions;
using Wick.Data.Cells;

namespace Wick.Data.Formats;

/// <summary>A pattern of Java's SimpleDateFormat, in which an ARFF header declares how dates are written.</summary>
/// <param name="Declared">The pattern as it is declared.</param>
/// <param name="Pattern">The same pattern for .NET.</param>
/// <param name="Letters">The letters of its fields.</param>
internal sealed partial record JavaDateFormat(string Declared, string Pattern, string Letters)
{
    private static readonly DateTimeFormatInfo English =
        new() { Calendar = new GregorianCalendar { TwoDigitYearMax = SpelledDate.FirstShortYear + 99 } };

    public ColumnKind Kind => Letters.AsSpan().ContainsAny("yMd") ? ColumnKind.Dates : ColumnKind.Times;

    /// <summary>Null if the pattern has a field, such as the week of the year, that is not read.</summary>
    public static JavaDateFormat? Of(string declared)
    {
        string[] parts = [.. Part().Matches(declared).Select(part => part.Value)];
        string?[] translated = Array.ConvertAll(parts, Translate);
        return translated.Contains(null)
            ? null
            : new(declared, string.Concat(translated), string.Concat(parts.Select(part => part[0])));
    }

    /// <summary>The date or time in ISO 8601, and in UTC if it has a zone; null if it is not of this pattern.</summary>
    public string? Respell(string value)
    {
        // Without a year, Java takes 1970 and .NET the present one.
        (string lead, string year) = Letters.Contains('y', StringComparison.Ordinal) ? ("", "") : ("yyyy ", "1970 ");
        string text = year + (Letters.Contains('z', StringComparison.Ordinal) ? Universal().Replace(value, "") : value);
        return !DateTime.TryParseExact(text, lead + Pattern, English, DateTimeStyles.AdjustToUniversal, out var date)
            ? null
            : Kind == ColumnKind.Dates ? SpelledDate.Show(date)
            : SpelledDate.ShowTime(date.TimeOfDay.TotalHours);
    }

    // Java reads a number however many digits it has, as .NET does with a single letter.
    private static string? Translate(string part) => part switch
    {
        "yy" or "MMM" => part,
        ['y', ..] => "yyyy",
        ['M', _, _, ..] => "MMMM",
        ['M' or 'd' or 'H' or 'h' or 'm' or 's', ..] => part[..1],
        ['S', ..] => "FFFFFFF",
        ['E', ..] => part.Length > 3 ? "dddd" : "ddd",
        ['a', ..] => "tt",
        ['Z' or 'X' or 'z', ..] => "K",
        "''" => @"\'",
        ['\'', .. var text, '\''] => string.Concat(text.Select(letter => $@"\{letter}")),
        _ => char.IsAsciiLetter(part[0]) ? null : $@"\{part}",
    };

    [GeneratedRegex(@"'[^']*'|([A-Za-z])\1*|.")]
    private static partial Regex Part();

    [GeneratedRegex("UTC|GMT")]
    private static partial Regex Universal();
}

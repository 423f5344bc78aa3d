using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>A number as people and spreadsheets show it: in groups of thousands, as money, or with a unit.</summary>
/// <param name="Value">The number. A percentage is its fraction, as a workbook stores it.</param>
/// <param name="Unit">The currency, percent sign or unit; empty if there is none.</param>
/// <param name="IsGrouped">Whether it has thousands separators.</param>
internal readonly partial record struct SpelledNumber(double Value, string Unit, bool IsGrouped)
{
    private const int LongestCell = 64;
    private const string Currency = @"[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN";

    /// <summary>Whether the unit is a word such as kg, which alone does not tell a number from a name.</summary>
    public bool HasWordUnit => Unit.Length > 0 && Unit != "%" && !CurrencyAlone().IsMatch(Unit);

    public static SpelledNumber? Read(string cell, DecimalMark mark)
    {
        if (ReadPlain(cell, mark) is { } plain)
        {
            return new SpelledNumber(plain, "", IsGrouped: false);
        }

        if (cell.Length > LongestCell || !cell.AsSpan().ContainsAnyInRange('0', '9')
            || Parts().Match(mark == DecimalMark.Comma ? SwapMarks(cell) : cell) is not { Success: true } match)
        {
            return null;
        }

        GroupCollection parts = match.Groups;
        (string unit, bool isGrouped) = (parts["unit"].Value, parts["group"].Success);
        int signs = parts["sign"].Captures.Count + parts["open"].Captures.Count;

        // Accountants put a negative amount in brackets, but (1) is a footnote or a name.
        bool isAmount = unit.Length > 0 || isGrouped || parts["fraction"].Success;
        if (signs > 1 || parts["unit"].Captures.Count > 1 || parts["open"].Success != parts["close"].Success
            || !isAmount)
        {
            return null;
        }

        string sign = signs == 0 || parts["sign"].Value == "+" ? "" : "-";
        string whole = string.Concat(parts["whole"].Value.Where(char.IsAsciiDigit));
        return NumberText.TryParse($"{sign}{whole}{parts["fraction"]}{(unit == "%" ? "e-2" : "")}", out double value)
            ? new SpelledNumber(value, unit, isGrouped)
            : null;
    }

    /// <summary>A number or an infinity, with this decimal mark and nothing around it.</summary>
    public static double? ReadPlain(string cell, DecimalMark mark) =>
        NumberText.TryParse(mark == DecimalMark.Comma ? SwapMarks(cell) : cell, out double value) ? value : null;

    /// <summary>Reads a cell with either mark, which is enough to tell numbers from words.</summary>
    public static SpelledNumber? ReadEither(string cell) =>
        Read(cell, DecimalMark.Point) ?? Read(cell, DecimalMark.Comma);

    /// <summary>Whether a cell such as 1.234 is one number with decimal points and another with commas.</summary>
    public static bool IsAmbiguous(string cell) =>
        Read(cell, DecimalMark.Point) is { } first && Read(cell, DecimalMark.Comma) is { } second
        && first.Value != second.Value;

    private static string SwapMarks(string cell) => string.Create(cell.Length, cell, static (swapped, text) =>
    {
        for (int i = 0; i < text.Length; i++)
        {
            swapped[i] = text[i] switch { ',' => '.', '.' => ',', var other => other };
        }
    });

    // Groups have three digits, or in India two before the last three.
    [GeneratedRegex(
        @"^(?<open>\()?(?<sign>[-+−])?((?<unit>" + Currency + @")\s*(?<sign>[-+−])?)?"
        + @"(?<whole>[1-9][0-9]{0,2}(?<group>[,'’\s])([0-9]{3}\k<group>)*[0-9]{3}"
        + @"|[1-9][0-9]?(?<group>,)([0-9]{2},)+[0-9]{3}|[0-9]+|(?=\.[0-9]))(?<fraction>\.[0-9]+)?"
        + @"(\s*(?<unit>%|" + Currency + @"|[\p{L}°][\p{L}/²³]{0,7}))?(?<close>\))?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Parts();

    [GeneratedRegex("^(" + Currency + ")$")]
    private static partial Regex CurrencyAlone();
}

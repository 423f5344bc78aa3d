using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>What one cell's text is, whatever file it came from.</summary>
internal static partial class CellText
{
    public static bool IsMissing(string cell) =>
        cell is "" or "NA" or "na" or "N/A" or "n/a" or "<NA>" or "NaN" or "nan" or "NAN" or "-nan" or "NULL" or "null"
            or "NaT" or "?" or "."
        || IsSpreadsheetError(cell);

    public static bool IsSpreadsheetError(string text) => text.StartsWith('#') && SpreadsheetError().IsMatch(text);

    /// <summary>Whether a cell is a bare number, with either decimal mark.</summary>
    public static bool LooksNumeric(string cell) => NumberText.TryParse(cell, out _) || HasDecimalComma(cell);

    /// <summary>Whether a cell is a number such as 1,5 or −2,5E-3.</summary>
    public static bool HasDecimalComma(string cell) =>
        cell.AsSpan().Count(',') == 1 && cell[^1] != ','
        && char.IsAsciiDigit(cell[Math.Max(cell.IndexOf(',', StringComparison.Ordinal) - 1, 0)])
        && NumberText.TryParse(cell.Replace(',', '.'), out _);

    /// <summary>Whether a cell is a number, perhaps with thousands separators, a currency or a percent sign.</summary>
    public static bool IsAmount(string cell) => SpelledNumber.ReadEither(cell) is { HasWordUnit: false };

    /// <summary>The text without the spaces, visible or not, around it, and with its accents composed.</summary>
    public static string Clean(string cell) => Accents.Compose(cell.Trim().Trim('\0', '\u200B', '\uFEFF').Trim());

    [GeneratedRegex(@"^#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();
}

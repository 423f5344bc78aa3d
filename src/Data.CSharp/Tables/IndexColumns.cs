using System.Text.RegularExpressions;
using Wick.Data.Cells;

namespace Wick.Data.Tables;

/// <summary>The signs that a column names its rows, and measures nothing.</summary>
internal static partial class IndexColumns
{
    /// <summary>Whether every cell is a different word.</summary>
    public static bool HoldsNames(this Column column) => column.Kind == ColumnKind.Levels && column.HoldsDistinctText();

    /// <summary>Whether every cell is a different word, date or other text that is no bare number.</summary>
    public static bool HoldsDistinctText(this Column column) =>
        column.Cells.All(cell => !CellText.LooksNumeric(cell) && !CellText.IsMissing(cell)) && IsDistinct(column.Cells);

    /// <summary>Whether every cell is a different whole number, and none is negative.</summary>
    public static bool HoldsSerialNumbers(this Column column) => SerialRange(column)?.Least >= 0;

    /// <summary>Whether the cells number the rows from 0 or 1, in any order.</summary>
    public static bool CountsRows(this Column column) => column.Count > 1
        && SerialRange(column) is (0 or 1, _) range && range.Most - range.Least == column.Count - 1;

    /// <summary>
    /// Whether the heading is one that programs and people give to an index, and the cells could be one.
    /// </summary>
    public static bool IsHeadedAsIndex(this Column column) => column.Heading is { } heading
        && (column.PrecedesHeadings || UnnamedHeading().IsMatch(heading)
            ? column.Number == 1 || column.PrecedesHeadings || heading.Length > 0
            : IndexHeading().IsMatch(heading) && IsDistinct(column.Cells))
        && (heading.Length == 0 || Plain(column).All(double.IsInteger)
            || column.Cells.All(cell => !CellText.LooksNumeric(cell)));

    private static IEnumerable<double> Plain(Column column) =>
        Enumerable.Range(0, column.Count).Select(column.Source.Plain);

    private static bool IsDistinct<T>(IEnumerable<T> values) => values.All(new HashSet<T>().Add);

    // Null unless the cells are different whole numbers.
    private static (double Least, double Most)? SerialRange(Column column)
    {
        var seen = new HashSet<double>();
        return Plain(column).All(value => double.IsInteger(value) && seen.Add(value)) ? (seen.Min(), seen.Max()) : null;
    }

    // What pandas and readr call a column that had no heading.
    [GeneratedRegex(@"^(|Unnamed: 0(\.\d+)?|\.\.\.1|level_0)$")]
    private static partial Regex UnnamedHeading();

    [GeneratedRegex(@"^(?i:(.*[ _.-])?(id|index|idx|no|nr)\.?|#"
        + "|(row|obs|observation|sample|case|record|subject|patient)[ _.]?(id|names?|num(ber)?)?)$|[a-z]I[dD]$")]
    private static partial Regex IndexHeading();
}

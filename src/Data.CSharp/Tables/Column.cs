using System.Text.RegularExpressions;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>One column of a table's data.</summary>
/// <param name="grid">The file that it is in.</param>
/// <param name="rows">The table's data rows.</param>
/// <param name="index">Its place in the file, from 0.</param>
/// <param name="heading">Its heading; null if the table has no header.</param>
internal sealed partial class Column(CellGrid grid, IReadOnlyList<Row> rows, int index, string? heading)
{
    public string? Heading => heading;

    /// <summary>Its place in the file, from 1.</summary>
    public int Number => index + 1;

    public string Name => string.IsNullOrEmpty(heading) ? $"column {Number}" : SafeText.Shortened(heading);

    public IEnumerable<string> Cells => rows.Select(row => row[index]);

    /// <summary>Whether every cell is a different word.</summary>
    public bool HoldsNames => Cells.All(cell => !CellGrid.LooksNumeric(cell) && !CellGrid.IsMissing(cell)) && IsDistinct;

    /// <summary>Whether every cell is a different whole number, and none is negative.</summary>
    public bool HoldsSerialNumbers => WholeNumbers()?.Min() >= 0 && IsDistinct;

    /// <summary>Whether the cells number the rows from 0 or 1, in any order.</summary>
    public bool CountsRows => rows.Count > 1 && WholeNumbers() is { } values && values.Min() is 0 or 1
        && values.Max() - values.Min() == rows.Count - 1 && IsDistinct;

    /// <summary>Whether the heading is one that programs and people give to an index, and the cells could be one.</summary>
    public bool IsHeadedAsIndex => heading is not null
        && (UnnamedHeading().IsMatch(heading) ? index == 0 || heading.Length > 0 : IndexHeading().IsMatch(heading) && IsDistinct)
        && (WholeNumbers() is not null || Cells.All(cell => !CellGrid.LooksNumeric(cell)) || heading.Length == 0);

    private bool IsDistinct => Cells.Distinct().Count() == rows.Count;

    public string this[int row] => rows[row][index];

    public bool TryGetNumber(int row, out double value) => grid.TryParse(this[row], out value);

    public double[] Numbers(bool allowInfinite = false, string advice = "")
    {
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (!TryGetNumber(i, out values[i]))
            {
                throw Error(i, grid.Complaint(this[i]) + advice);
            }

            if (!allowInfinite && double.IsInfinity(values[i]))
            {
                throw Error(i, $"the value must be finite, but is '{this[i]}'.");
            }
        }

        return values;
    }

    /// <summary>1 and 0 if every cell is true or false, in any letter case; otherwise null.</summary>
    public double[]? TruthValues() =>
        Cells.All(cell => bool.TryParse(cell, out _)) ? [.. Cells.Select(cell => bool.Parse(cell) ? 1.0 : 0)] : null;

    public int LineOf(int row) => rows[row].Line;

    public WickException Error(int row, string problem) => new($"{grid.File.Name}, line {LineOf(row)}, {this}: {problem}");

    public override string ToString() => string.IsNullOrEmpty(heading) ? Name : $"column {Number} ({Name})";

    private double[]? WholeNumbers()
    {
        double[] values = new double[rows.Count];
        for (int i = 0; i < values.Length; i++)
        {
            if (!TryGetNumber(i, out values[i]) || !double.IsInteger(values[i]))
            {
                return null;
            }
        }

        return values;
    }

    // What pandas and readr call a column that had no heading.
    [GeneratedRegex(@"^(|Unnamed: 0(\.\d+)?|\.\.\.1|level_0)$")]
    private static partial Regex UnnamedHeading();

    [GeneratedRegex(@"^(?i:(.*[ _.-])?(id|index|idx|no|nr)\.?|#"
        + "|(row|obs|observation|sample|case|record|subject|patient)[ _.]?(id|names?|num(ber)?)?)$|[a-z]I[dD]$")]
    private static partial Regex IndexHeading();
}

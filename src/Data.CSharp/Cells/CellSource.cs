using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>What a column holds.</summary>
internal enum ColumnKind
{
    Numbers,
    Dates,
    Times,
    Levels,
}

/// <summary>The cells of one column, however they are stored. Any thread may read them.</summary>
internal abstract class CellSource
{
    public abstract int Count { get; }

    public virtual NumberStyle Style => NumberStyle.Points;

    /// <summary>What the format or the caller says that the cells are; null leaves that to their text.</summary>
    public ColumnKind? Kind { get; init; }

    /// <summary>The order that the caller gives the levels, if any. The first is the reference.</summary>
    public IReadOnlyList<string>? LevelOrder { get; init; }

    /// <summary>Whether that order is from lowest to highest.</summary>
    public bool IsOrdinal { get; init; }

    /// <summary>The line of each row, for cells that came from a text file.</summary>
    public IReadOnlyList<int>? Lines { get; init; }

    public abstract string Text(int row);

    /// <summary>The cell as a number with nothing around it, or NaN.</summary>
    public virtual double Plain(int row) => SpelledNumber.ReadPlain(Text(row), Style.Mark) ?? double.NaN;

    public virtual bool IsMissing(int row) => CellText.IsMissing(Text(row));

    /// <summary>"line 7" in a file, or "row 6", counted from 0, in an array.</summary>
    public virtual string Place(int row) => Lines is null ? $"row {row}" : $"line {Lines[row]}";
}

/// <summary>A column of a delimited file.</summary>
internal sealed class GridCells(CellGrid grid, int firstRow, int column, string rowWord) : CellSource
{
    public override int Count => grid.RowCount - firstRow;

    public override NumberStyle Style => grid.Style;

    public override string Text(int row) => grid.Text(firstRow + row, column);

    public override double Plain(int row) =>
        PlainNumber.TryParse(grid.Bytes(firstRow + row, column), grid.Style.Mark, out double value)
            ? value
            : base.Plain(row);

    // No word for a missing value ends in a digit.
    public override bool IsMissing(int row) =>
        grid.Bytes(firstRow + row, column) is not [.., >= (byte)'0' and <= (byte)'9'] && base.IsMissing(row);

    public override string Place(int row) => $"{rowWord} {grid.LineOf(firstRow + row)}";
}

/// <summary>Numbers in memory. NaN is missing.</summary>
internal sealed class NumberCells : CellSource
{
    private readonly double[] values;

    public NumberCells(double[] values) => (this.values, Kind) = (values, ColumnKind.Numbers);

    public override int Count => values.Length;

    public override string Text(int row) => NumberText.Exact(values[row]);

    public override double Plain(int row) => values[row];

    public override bool IsMissing(int row) => double.IsNaN(values[row]);
}

/// <summary>Strings in memory. Only null and the empty string are missing, so NA can be a level.</summary>
internal sealed class StringCells(IReadOnlyList<string?> values) : CellSource
{
    public override int Count => values.Count;

    public override string Text(int row) => values[row] ?? "";

    public override bool IsMissing(int row) => string.IsNullOrEmpty(values[row]);
}

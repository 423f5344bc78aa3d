using Wick.Data.Cells;
using Wick.Data.Formats;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>Recognizes a file's format, and reads it as a table.</summary>
internal static class TableReader
{
    /// <param name="file">The file.</param>
    /// <param name="options">
    /// The user's choices; null where the user can give none, so that no message offers them.
    /// </param>
    /// <param name="isSquare">Whether the file holds a square matrix, which settles some doubts.</param>
    public static Table Read(InputFile file, TableOptions? options = null, bool isSquare = false)
    {
        var origin = new TableOrigin(file.Name, TakesOptions: options is not null);
        if (options?.Sheet is not null && file.Kind != FileKind.Workbook)
        {
            throw new WickException($"`Sheet` is for a workbook, and {file.Name} is none.");
        }

        if (file.Kind == FileKind.Workbook)
        {
            var sheet = new CellGrid(Workbook.ToCsv(file, options?.Sheet), isSquare, ',', DecimalMark.Point);
            return FromGrid(sheet, origin, isSquare, rowWord: "row");
        }

        return file.Kind == FileKind.NumPy ? new Table(origin, Number(NumPyFile.Read(file), origin))
            : file.Kind == FileKind.Parquet ? new Table(origin, Number(ParquetFile.Read(file), origin))
            : MatrixMarket.Describes(file) ? new Table(origin, Number(new MatrixMarket(file).ReadColumns(), origin))
            : ArffFile.Describes(file) ? new Table(origin, Number(ArffFile.Read(file), origin))
            : LibSvmFile.Describes(file) ? new Table(origin, Number(LibSvmFile.Read(file), origin)) { IsSparse = true }
            : FromGrid(new CellGrid(file, isSquare, mark: options?.DecimalMark), origin, isSquare, rowWord: "line");
    }

    private static Column[] Number(NamedCells[] columns, TableOrigin origin) =>
        [.. columns.Select((column, j) => new Column(column.Cells, column.Heading, j + 1, origin))];

    private static Table FromGrid(CellGrid grid, TableOrigin origin, bool isSquare, string rowWord)
    {
        InputLimits.CheckColumns(grid.WidthOf(grid.RowCount - 1), origin.Name);
        if (isSquare && Triangle.TryRead(grid) is { } mirrored)
        {
            return new Table(origin, Number(mirrored, origin));
        }

        var layout = new Layout(grid, isSquare);
        for (int row = layout.FirstRow; row < grid.RowCount; row++)
        {
            int count = grid.WidthOf(row);

            // With spaces between cells, a short row does not show which of its values is missing.
            if (count < layout.Width ? grid.Delimiter == ' ' : count > layout.Width && HasMore(grid, row, layout.Width))
            {
                throw new WickException(
                    $"{origin.Name}, {rowWord} {grid.LineOf(row)}, column {Math.Min(count, layout.Width) + 1}: "
                    + $"this row has {count} values, where the table has {layout.Width} columns.");
            }
        }

        int last = grid.RowCount - 1;
        if (Array.Find(grid[last].Cells, cell => cell.Length > 0) is { } label && IsSummary(label)
            && grid.Below(layout.FirstRow, 0).Count(label.Equals) <= 1)
        {
            grid.File.Warn($"{origin.Name}, {rowWord} {grid.LineOf(last)} starts with {Prose.Quoted(label)}, and was "
                + "read as data. If it sums up the rows above it, delete it.");
        }

        int unnamed =
            (layout.Header?.Cells ?? []).TakeWhile((cell, j) => cell is "" || cell == $"Unnamed: {j}").Count();
        Column ColumnAt(int j) =>
            new(new GridCells(grid, layout.FirstRow, j, rowWord), layout.Header?[j], j + 1, origin)
            {
                PrecedesHeadings = j < unnamed,
            };
        return new Table(origin, [.. Enumerable.Range(0, layout.Width).Select(ColumnAt)
            .Where(column => !string.IsNullOrEmpty(column.Heading) || column.Cells.Any(cell => cell.Length > 0))]);
    }

    private static bool IsSummary(string label) => label.TrimEnd(':').ToLowerInvariant()
        is "total" or "totals" or "grand total" or "sum" or "average" or "mean" or "summe" or "gesamt";

    private static bool HasMore(CellGrid grid, int row, int width) =>
        Enumerable.Range(width, grid.WidthOf(row) - width).Any(j => !grid.Bytes(row, j).IsEmpty);
}

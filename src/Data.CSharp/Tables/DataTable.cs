using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>The columns of a delimited text file, as Excel, R, pandas, NumPy or MATLAB saves one.</summary>
internal sealed class DataTable
{
    /// <summary>Reads a table. Knowing that it holds a square matrix settles some doubts about its header.</summary>
    public DataTable(InputFile file, bool isSquare = false)
    {
        File = file;
        var grid = new CellGrid(file, isSquare);
        var layout = new Layout(grid, isSquare);
        foreach (Row row in layout.Data)
        {
            // With spaces between cells, a short row does not show which of its values is missing.
            if (row.Cells.Skip(layout.Width).Any(cell => cell.Length > 0)
                || (grid.Delimiter == ' ' && row.Cells.Length < layout.Width))
            {
                throw new WickException($"{file.Name}, line {row.Line}, column {Math.Min(row.Cells.Length, layout.Width) + 1}: "
                    + $"this row has {row.Cells.Length} values, where the table has {layout.Width} columns.");
            }
        }

        RowCount = layout.Data.Count;
        HasHeader = layout.Header is not null;
        Columns = [.. Enumerable.Range(0, layout.Width)
            .Select(j => new Column(grid, layout.Data, j, layout.Header?[j]))
            .Where(column => !string.IsNullOrEmpty(column.Heading) || column.Cells.Any(cell => cell.Length > 0))];
    }

    public InputFile File { get; }

    public int RowCount { get; }

    public bool HasHeader { get; }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The column with this heading, if need be in another case; null if there is none.</summary>
    public Column? Find(string heading)
    {
        Column[] exact = [.. Columns.Where(column => column.Heading == heading)];
        Column[] found = exact.Length > 0
            ? exact
            : [.. Columns.Where(column => heading.Equals(column.Heading, StringComparison.OrdinalIgnoreCase))];
        return found.Length <= 1
            ? found.FirstOrDefault()
            : throw new WickException(
                $"{File.Name}: columns {found[0].Number} and {found[1].Number} are both named '{heading}'.");
    }

    /// <summary>The column that a user means by a heading, or by a number from 1.</summary>
    public Column Get(string name) =>
        Find(name)
        ?? (int.TryParse(name, out int number) ? Columns.FirstOrDefault(column => column.Number == number) : null)
        ?? throw new WickException(HasHeader
            ? $"{File.Name} has no column '{name}'.{Spelling.Suggest(name, Columns.Select(column => column.Name))} "
                + $"It has {Prose.List(Columns.Select(column => column.Name), most: 12)}."
            : $"{File.Name} has no header, so give '{name}' as a column number from 1 to {Columns[^1].Number}.");
}

using Wick.Data.Tables;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data;

/// <summary>Columns of equal length, from a file or from memory. It is immutable, and safe to share.</summary>
public sealed class Table
{
    private const int NamesListed = 12;

    /// <summary>Makes a table from columns in memory.</summary>
    /// <exception cref="WickException">There are no columns or no rows, or the columns differ in length.</exception>
    public Table(params IEnumerable<Column> columns)
        : this(TableOrigin.Memory, [.. columns.Select((column, j) => new Column(column.Source, column.Heading, j + 1))])
    {
    }

    internal Table(TableOrigin origin, Column[] columns)
    {
        (Name, Columns) = (origin.Name, columns.AsReadOnly());
        RowCount = columns is [{ Count: > 0 } first, ..] ? first.Count : throw new WickException($"{Name} is empty.");
        if (Array.Find(columns, column => column.Count != RowCount) is { } odd)
        {
            throw new WickException($"{Name} has {Prose.Count(RowCount, "row")} in {first}, but {odd.Count} in {odd}.");
        }
    }

    /// <summary>The number of rows of data.</summary>
    public int RowCount { get; }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>What the reader skipped or had to decide, such as a title above the header.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    internal string Name { get; }

    internal bool HasHeader => Columns[0].Heading is not null;

    /// <summary>Whether the format leaves out zeros, so that a column that it lacks is all zero.</summary>
    internal bool IsSparse { get; init; }

    /// <summary>
    /// Reads delimited text, a workbook, or a Parquet, NumPy, ARFF, LIBSVM or MatrixMarket file, gzipped or not.
    /// </summary>
    /// <exception cref="WickException">The file cannot be read as a table. The message names the place.</exception>
    public static Table Read(string path, TableOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        var warnings = new List<string>();
        Table table = TableReader.Read(InputFile.Read(path, warnings.Add), options ?? new TableOptions());
        table.Warnings = warnings.AsReadOnly();
        return table;
    }

    /// <summary>Where a row is, for messages.</summary>
    internal string Place(int row) => Columns[0].Place(row);

    /// <summary>The column with this heading, if need be in another case; null if there is none.</summary>
    internal Column? Find(string heading)
    {
        heading = Accents.Compose(heading);
        Column[] exact = [.. Columns.Where(column => column.Heading == heading)];
        Column[] found = exact.Length > 0
            ? exact
            : [.. Columns.Where(column => heading.Equals(column.Heading, StringComparison.OrdinalIgnoreCase))];
        return found.Length <= 1
            ? found.FirstOrDefault()
            : throw new WickException(
                $"{Name}: columns {found[0].Number} and {found[1].Number} are both named '{heading}'.");
    }

    /// <summary>The column that a user means by a heading, or by a number from 1.</summary>
    internal Column Get(string name) =>
        Find(name)
        ?? (int.TryParse(name, out int number) ? Columns.FirstOrDefault(column => column.Number == number) : null)
        ?? throw new WickException(HasHeader
            ? $"{Name} has no column '{name}'.{Spelling.Suggest(name, Columns.Select(column => column.Name))} "
                + $"It has {Prose.List(Columns.Select(column => column.Name), NamesListed)}."
            : $"{Name} has no header, so give '{name}' as a column number from 1 to {Columns[^1].Number}.");
}

using Wick.Data.Cells;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>
/// Matrices and vectors in any format of table, with or without names for their rows and columns.
/// </summary>
internal static class ArrayFile
{
    /// <summary>The headings as the names of variables; null unless they are all different words.</summary>
    public static string[]? AsLabels(string?[] headings) =>
        Array.TrueForAll(headings, heading => !string.IsNullOrEmpty(heading) && !CellText.LooksNumeric(heading))
        && headings.Distinct().Count() == headings.Length
            ? [.. headings.OfType<string>()]
            : null;

    /// <summary>
    /// Reads a matrix or its triangle, and the names of its columns, which are null without a header.
    /// </summary>
    public static double[,] ReadSquare(InputFile file, out string?[] names) => ReadSquare(file, out names, out _);

    /// <summary>
    /// Also gives the decimals that the last row is printed with, unless its text does not show them.
    /// </summary>
    public static double[,] ReadSquare(InputFile file, out string?[] names, out int? decimals)
    {
        Table table = TableReader.Read(file, isSquare: true);
        Column[] columns = [.. table.Columns];
        int size = table.RowCount;
        Column first = columns[0];
        bool repeatsHeadings = first.Cells.SequenceEqual(columns.Skip(1).Select(column => column.Heading));
        if (columns.Length > 1 && (NamesRows(first, isSpare: columns.Length == size + 1) || repeatsHeadings
            || (columns.Length == size + 1 && first.CountsRows())))
        {
            columns = columns[1..];
        }

        names = Array.ConvertAll(columns, column => column.Heading);
        if (first != columns[0] && PlacesOf(names, [.. first.Cells]) is not null && !first.Cells.SequenceEqual(names))
        {
            throw new WickException($"{file.Name} names its rows in another order than its columns.");
        }

        InputLimits.CheckMatrix(size, file.Name);
        double[,] matrix = Numbers(columns, file);
        decimals = file.IsText && columns[0].Source is GridCells
            ? columns.Max(column => DecimalsOf(column[size - 1]))
            : null;
        return columns.Length == size ? matrix : throw new WickException(
            $"{file.Name} has {size} rows and {columns.Length} columns of numbers, but the matrix must be square.");
    }

    /// <summary>Reads a matrix of any shape.</summary>
    public static NamedMatrix ReadMatrix(InputFile file)
    {
        Column[] columns = [.. TableReader.Read(file).Columns];
        bool hasNames = columns.Length > 1 && NamesRows(columns[0], isSpare: false);
        string?[] rowNames = hasNames ? [.. columns[0].Cells] : new string?[columns[0].Count];
        columns = hasNames ? columns[1..] : columns;
        return new NamedMatrix(Numbers(columns, file), rowNames, Array.ConvertAll(columns, column => column.Heading));
    }

    /// <summary>The matrix with its columns in the order of these names, if it has just those.</summary>
    public static NamedMatrix WithColumnsInOrder(NamedMatrix matrix, string?[] names)
    {
        if (AsLabels(names) is null || PlacesOf(names, matrix.ColumnNames) is not { } places)
        {
            return matrix;
        }

        double[,] values = new double[matrix.RowNames.Length, names.Length];
        for (int i = 0; i < matrix.RowNames.Length; i++)
        {
            for (int j = 0; j < names.Length; j++)
            {
                values[i, j] = matrix.Values[i, places[j]];
            }
        }

        return new NamedMatrix(values, matrix.RowNames, names);
    }

    /// <summary>
    /// Reads one row or one column of numbers, which may be infinite. If the file has these names, they give the order.
    /// </summary>
    public static double[] ReadVector(InputFile file, string?[] names)
    {
        Table table = TableReader.Read(file);
        double[] values = InFileOrder(table, file, names.Length);
        string?[] own = table.RowCount == names.Length
            ? [.. table.Columns[0].Cells]
            : [.. table.Columns.TakeLast(names.Length).Select(column => column.Heading)];
        bool isNamed =
            table.Columns.Count > 1 && !Array.TrueForAll(own, name => name is null || CellText.LooksNumeric(name));
        return isNamed && PlacesOf(names, own) is { } places
            ? Array.ConvertAll(places, place => values[place])
            : values;
    }

    private static double[,] Numbers(Column[] columns, InputFile file)
    {
        Action<string> warn = FirstOnly(file.Warn);
        double[,] matrix = new double[columns[0].Count, columns.Length];
        foreach ((int j, Column column) in columns.Index())
        {
            double[] values = column.Numbers(warn);
            for (int i = 0; i < values.Length; i++)
            {
                matrix[i, j] = values[i];
            }
        }

        return matrix;
    }

    // Dates and percentages can name rows too, if the shape has no room for them as values.
    private static bool NamesRows(Column first, bool isSpare) =>
        first.HoldsNames() || first.IsHeadedAsIndex() || (isSpare && first.HoldsDistinctText());

    // All columns of an array are spelled alike, so one warning serves.
    private static Action<string> FirstOnly(Action<string> warn)
    {
        Action<string>? next = warn;
        return message => Interlocked.Exchange(ref next, null)?.Invoke(message);
    }

    private static int? DecimalsOf(string cell) =>
        cell.AsSpan().LastIndexOfAny('.', ',') is >= 0 and var mark && cell[(mark + 1)..].All(char.IsAsciiDigit)
            ? cell.Length - mark - 1
            : null;

    /// <summary>
    /// Where each name is among the others; null unless the two lists hold the same, different names.
    /// </summary>
    private static int[]? PlacesOf(string?[] names, string?[] others)
    {
        int[] places = Array.ConvertAll(names, name => Array.IndexOf(others, name));
        return others.Length == names.Length && places.Order().SequenceEqual(Enumerable.Range(0, names.Length))
            ? places
            : null;
    }

    private static double[] InFileOrder(Table table, InputFile file, int length)
    {
        Column[] columns = [.. table.Columns];
        if (columns.Length > 1
            && NamesRows(columns[0], isSpare: table.RowCount == length || columns.Length == length + 1))
        {
            columns = columns[1..];
        }

        Action<string> warn = FirstOnly(file.Warn);
        double[][] values = Array.ConvertAll(columns, column => column.Numbers(warn, Allow.Infinite));
        bool hasCounterOnTop =
            file.Kind != FileKind.NumPy && !table.HasHeader && Layout.Counts(columns.Select(column => column[0]), 0);
        return (table.RowCount, columns.Length) switch
        {
            (var rows, 1) when rows == length => values[0],
            (var rows, 1) when rows == length + 1 && hasCounterOnTop && columns[0].Cells.Skip(1).All(IsWrittenAsReal) =>
                values[0][1..],
            (var rows, var count) when count == length && rows == (hasCounterOnTop && rows == 2 ? 2 : 1) =>
                Array.ConvertAll(values, cells => cells[^1]),
            _ => throw new WickException(
                $"{file.Name} has {table.RowCount} × {columns.Length} numbers, "
                    + $"but one row or one column of {length} is needed."),
        };
    }

    // Below the heading 0 that pandas gives a series, every number has a decimal mark or is infinite.
    private static bool IsWrittenAsReal(string cell) => cell.AsSpan().ContainsAny(".,ef");
}

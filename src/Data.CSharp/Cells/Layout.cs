using System.Globalization;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Cells;

/// <summary>Tells a grid's title, header and data apart, by comparing its top rows with those at the bottom.</summary>
internal sealed class Layout
{
    private const int SampleSize = 50;
    private const int MostTopRows = 200;

    // A label that has not come again in this many rows is taken for a heading.
    private const int RowsSearched = 5000;

    private readonly CellGrid grid;
    private readonly int width;
    private readonly int filled;

    // For each column of numbers or dates, the test of its cells.
    private readonly Dictionary<int, Func<string, bool>> valueColumns = [];
    private bool? hasRowNames;

    public Layout(CellGrid grid, bool isSquare)
    {
        this.grid = grid;
        int size = Math.Clamp(grid.RowCount / 2, 1, SampleSize);
        List<Row> sample = [.. Enumerable.Range(grid.RowCount - size, size).Select(i => grid[i])];
        width = Median(sample, row => row.Cells.Length);
        filled = Median(sample, row => row.Filled);
        for (int j = 0; j < width; j++)
        {
            if (TestOfValues(sample, j) is { } test)
            {
                valueColumns[j] = test;
            }
        }

        (Row? header, FirstRow) = valueColumns.Count > 0 ? FindAboveValues(isSquare) : FindAboveWords(sample);
        if (FirstRow == grid.RowCount)
        {
            throw new WickException($"{grid.File.Name} has no rows of numbers or other data.");
        }

        int[] skipped = [.. Enumerable.Range(0, FirstRow).Select(grid.LineOf).Where(line => line != header?.Line)];
        if (skipped.Length > 0)
        {
            grid.File.Warn($"{grid.File.Name}: skipped {Prose.Lines(skipped)}, above the data.");
        }

        header ??= grid.Comment is { } comment && comment.Cells.Length == width
            && (valueColumns.Count == 0 || WordsOverValues(comment) > ValuesOf(comment))
                ? comment
                : null;
        grid.WarnOfComments(header);

        // R writes no heading above its row names.
        Header = header is not null && LacksCorner(header) ? header with { Cells = ["", .. header.Cells] } : header;
        Width = Math.Max(width, Header?.Cells.Length ?? 0);
    }

    public Row? Header { get; }

    /// <summary>The first of the grid's rows that is data.</summary>
    public int FirstRow { get; }

    public int Width { get; }

    /// <summary>Whether the cells are the whole numbers from <paramref name="first"/> up, in order.</summary>
    public static bool Counts(IEnumerable<string> cells, int first) =>
        cells.Index().All(cell => cell.Item == (first + cell.Index).ToString(CultureInfo.InvariantCulture));

    private static int Median(List<Row> sample, Converter<Row, int> measure)
    {
        List<int> values = sample.ConvertAll(measure);
        values.Sort();
        return values[values.Count / 2];
    }

    // Each column has the narrowest test that suits it, so that "5%" or a date can still head a column of numbers.
    private static Func<string, bool>? TestOfValues(List<Row> sample, int column)
    {
        List<string> cells = sample.ConvertAll(row => row[column]);
        List<string> present = cells.FindAll(cell => !CellText.IsMissing(cell));
        bool Suits(Func<string, bool> test) => 2 * present.Count(test) >= present.Count;
        return cells.TrueForAll(cell => cell.Length == 0) ? null
            : Suits(IsNumber) ? IsNumber
            : Suits(CellText.IsAmount) ? CellText.IsAmount
            : Suits(IsDate) ? IsDate
            : null;
    }

    private static bool IsNumber(string cell) =>
        CellText.LooksNumeric(cell) || SpelledNumber.ReadEither(cell) is { Unit: "" };

    private static bool IsDate(string cell) =>
        SpelledDate.Read(cell) is not null || SpelledDate.ReadTime(cell) is not null;

    private static bool IsWholeNumber(string cell) => cell.All(char.IsAsciiDigit);

    private static bool IsWord(string cell) => !CellText.IsMissing(cell) && !IsNumber(cell);

    // Above the first full row of values, the header is the row with the most different words, or the last of several.
    private (Row? Header, int FirstRow) FindAboveValues(bool isSquare)
    {
        List<Row> top =
            [.. TopRows().TakeWhile(row => IsWords(row) || row.Filled < filled || row.Cells.Length > width)];
        Row? header = top.Where(CanBeHeader).Reverse()
            .MaxBy(row => row.Cells.Where(cell => cell.Length > 0).Distinct().Count());
        int start = header is null ? 0 : top.IndexOf(header) + 1;
        start += top[start..].TakeWhile(row => IsCaption(row, isBelowHeader: header is not null)).Count();
        return header is null && start < grid.RowCount - 1 && IsHeaderWithNumbers(start, isSquare)
            ? (grid[start], start + 1)
            : (header, start);
    }

    // In a table of words alone, the first full row is a header if its words do not come again below it.
    private (Row? Header, int FirstRow) FindAboveWords(List<Row> sample)
    {
        int fullest = sample.Max(row => row.Filled);
        int start = TopRows()
            .TakeWhile(row => row.Filled < fullest && !IsShortHeader(row, fullest) && HasOwnWords(row)).Count();
        if (start == grid.RowCount)
        {
            return (null, start);
        }

        Row first = grid[start];
        int own = Enumerable.Range(0, first.Cells.Length).Count(j => IsOwnWord(first, j));
        bool isHeader = own == first.Filled || (own > 0 && Announce(first, 2 * own > first.Filled));
        return isHeader ? (first, start + 1) : (null, start);
    }

    private IEnumerable<Row> TopRows() =>
        Enumerable.Range(0, Math.Min(grid.RowCount, MostTopRows)).Select(i => grid[i]);

    private int ValuesOf(Row row) => valueColumns.Count(column =>
        row[column.Key] is { Length: > 0 } cell && (CellText.IsMissing(cell) || column.Value(cell)));

    private int WordsOverValues(Row row) => valueColumns.Keys.Count(j => row[j].Length > 0) - ValuesOf(row);

    // A row is made of words if it has them where the data have values, or if it has only words that are its own.
    private bool IsWords(Row row)
    {
        (int words, int values) = (WordsOverValues(row), ValuesOf(row));
        bool namesLabels = words > 0 && !valueColumns.ContainsKey(width - 1) && IsOwnWord(row, width - 1);
        return words + (namesLabels ? 1 : 0) > values || (values == 0 && HasOwnWords(row));
    }

    // A title, or a row of units. A row that lacks its values but has a label is data.
    private bool IsCaption(Row row, bool isBelowHeader) =>
        (WordsOverValues(row) > 0 && IsWords(row))
        || (Array.FindIndex(row.Cells, cell => cell.Length > 0) is >= 0 and var first && IsOwnWord(row, first)
            && !(valueColumns.TryGetValue(first, out Func<string, bool>? isValue) && isValue(row[first]))
            && (isBelowHeader ? row.Filled == 1 && first < width - 1 : !EndsInLabel(row)));

    private bool EndsInLabel(Row row) =>
        row.Cells.Length == width && IsWord(row[width - 1]) && !IsOwnWord(row, width - 1);

    // A label comes again further down, and a heading does not.
    private bool IsOwnWord(Row row, int column) => IsWord(row[column])
        && !Enumerable.Range(0, Math.Min(grid.RowCount, RowsSearched))
            .Any(i => grid.LineOf(i) != row.Line && grid.Text(i, column) == row[column]);

    private bool HasOwnWords(Row row) =>
        2 * Enumerable.Range(0, row.Cells.Length).Count(j => IsOwnWord(row, j)) > row.Filled;

    private bool CanBeHeader(Row row) => IsWords(row)
        && (row.Filled == filled || IsShortHeader(row, filled) || (row.Filled > filled && grid.Delimiter != ' '));

    // pandas leaves a heading blank for each level of an unnamed index.
    private bool IsShortHeader(Row row, int full) =>
        (row.Filled == full - 1 && (row[0].Length == 0 || LacksCorner(row)))
        || (row.Filled > 1 && row.LeadingBlanks > 1 && row.LeadingBlanks + row.Filled == width);

    private bool LacksCorner(Row row) => row.Cells.Length == width - 1 && (hasRowNames ??= HasRowNames());

    private bool HasRowNames()
    {
        // Rows that end in a separator also have one cell more than their header.
        int start = Enumerable.Range(0, grid.RowCount).First(i => grid.WidthOf(i) == width);
        if (grid.Below(start, width - 1).All(cell => cell.Length == 0))
        {
            return false;
        }

        string[] first = [.. grid.Below(start, 0).Take(RowsSearched)];
        bool areSerialNumbers = Counts(first, 0) || Counts(first, 1) || (width > 2 && first.All(IsWholeNumber));

        // Other numbers may be data, below a title that happens to have one word fewer. But R quotes its names alone,
        // a title has only spaces between its words, and R names the copies of row 7 as 7.1, 7.2 and so on.
        bool areNames = (grid.IsQuoted(start, 0) && !(grid.IsQuoted(start, 1) && width == 2))
            || (width > 2 && (grid.Delimiter != ' ' || first.Any(IsWord) || AreCopies(first)));
        return first.Distinct().Count() == first.Length && (areSerialNumbers || areNames || first.All(IsWord));
    }

    private static bool AreCopies(string[] names)
    {
        HashSet<string> known = [.. names];
        return names.All(name => name.Split('.') is var parts && parts.All(IsWholeNumber) && (parts is [_] or [_, "1"]
            || (parts is [var stem, var copy] && int.TryParse(copy, out int k) && known.Contains($"{stem}.{k - 1}"))));
    }

    // pandas numbers its columns from 0, and a spectrum's columns are named for wavelengths.
    private bool IsHeaderWithNumbers(int index, bool isSquare)
    {
        Row row = grid[index];
        int rowsBelow = grid.RowCount - index - 1;
        IEnumerable<string> Below(int column) => grid.Below(index + 1, column);
        string[] numbers = [.. row.Cells.Where(CellText.LooksNumeric)];
        bool counts = numbers.Length > 0 && (Counts(numbers, 0) || Counts(numbers, 1));
        if (counts && (row[0].Length == 0 ? Below(0).All(cell => cell.Length > 0) : LacksCorner(row)))
        {
            return true;
        }

        if (isSquare)
        {
            return numbers.Length == filled
                ? counts && rowsBelow == filled
                : rowsBelow > 1 && RepeatsRowNames(row, numbers, Below(0)) && Announce(row, isHeader: true);
        }

        bool IsHeading(int j) => valueColumns.TryGetValue(j, out Func<string, bool>? isValue)
            ? IsWord(row[j]) && !isValue(row[j])
            : IsOwnWord(row, j);
        bool HasTwoLabels() => rowsBelow > 2 && Below(width - 1).Distinct().Take(3).Count() == 2;
        bool namesTarget = IsHeading(width - 1) && (valueColumns.ContainsKey(width - 1) || HasTwoLabels());
        if (!namesTarget && !(counts && numbers[0] == "0"))
        {
            return false;
        }

        bool namesItsOwn = Enumerable.Range(0, width).Any(IsHeading);
        bool DataAreReal() => valueColumns.Keys.All(j => Below(j).All(cell => cell.AsSpan().ContainsAny('.', ',')));
        return (namesTarget || numbers.Length > 1 || namesItsOwn)
            && Announce(row, namesTarget || numbers.Length > 2 || (namesItsOwn && rowsBelow > 2) || DataAreReal());
    }

    // Any symmetric matrix repeats its first row in its first column, so the names must also look like years or
    // serial numbers.
    private static bool RepeatsRowNames(Row row, string[] names, IEnumerable<string> firstColumn) =>
        names.Distinct().SequenceEqual(firstColumn)
        && names.All(IsWholeNumber)
        && (row[0].Length == 0 || row[0] == names[0] || (IsWord(row[0]) && !row[0].Any(char.IsDigit)));

    private bool Announce(Row row, bool isHeader)
    {
        grid.File.Warn($"{grid.File.Name}, line {row.Line} could be a header or data, and was read as "
            + $"{(isHeader ? "a header" : "data")}. If that is wrong, give the file a header of words.");
        return isHeader;
    }
}

using System.Globalization;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>Tells a grid's title, header and data apart, by comparing its top rows with those at the bottom.</summary>
internal sealed class Layout
{
    private const int SampleSize = 50;

    private readonly CellGrid grid;
    private readonly List<Row> rows;
    private readonly int width;
    private readonly int filled;
    private readonly int[] numericColumns;

    public Layout(CellGrid grid, bool isSquare)
    {
        this.grid = grid;
        rows = grid.Rows.Count > 0 ? grid.Rows : throw new WickException($"{grid.File.Name} has no rows.");
        List<Row> sample = rows[^Math.Clamp(rows.Count / 2, 1, SampleSize)..];
        width = Median(sample, row => row.Cells.Length);
        filled = Median(sample, row => row.Filled);
        numericColumns = [.. Enumerable.Range(0, width).Where(j => 2 * sample.Count(row => IsValue(row[j])) >= sample.Count)];

        // Above the first full row of values, the header is the row with the most different words, or the last of several.
        int top = rows.TakeWhile(row => IsWords(row) || row.Filled < filled || row.Cells.Length > width).Count();
        Row? header = rows[..top].Where(CanBeHeader).Reverse()
            .MaxBy(row => row.Cells.Where(cell => cell.Length > 0).Distinct().Count());
        int start = header is null ? 0 : rows.IndexOf(header) + 1;
        start += rows[start..top].TakeWhile(row => IsWords(row) || (header is null && IsTitle(row))).Count();
        if (header is null && start < rows.Count - 1 && IsHeaderWithNumbers(start, isSquare))
        {
            header = rows[start++];
        }

        Data = start < rows.Count ? rows[start..] : throw new WickException($"{grid.File.Name} has no rows of numbers.");
        WarnOfSkipped([.. rows[..start].Where(row => row != header)]);
        header ??= grid.Comment is { } comment && comment.Cells.Length == width && IsWords(comment) ? comment : null;

        // R writes no heading above its row names.
        Header = header is not null && header.Cells.Length == width - 1 && HasRowNames()
            ? header with { Cells = ["", .. header.Cells] }
            : header;
        Width = Math.Max(width, Header?.Cells.Length ?? 0);
    }

    public Row? Header { get; }

    public List<Row> Data { get; }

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

    private static bool IsValue(string cell) => CellGrid.LooksNumeric(cell) || (cell.Length > 0 && CellGrid.IsMissing(cell));

    private static bool IsWholeNumber(string cell) => cell.All(char.IsAsciiDigit);

    private static bool IsWord(string cell) => cell.Length > 0 && !IsValue(cell);

    // A row is made of words if it has them where the data have numbers, or if the table has no numbers at all.
    private bool IsWords(Row row)
    {
        int words = numericColumns.Count(j => IsWord(row[j]));
        int values = numericColumns.Count(j => IsValue(row[j]));
        bool namesLabels = words > 0 && !numericColumns.Contains(width - 1) && IsOwnWord(row, width - 1);
        return words + (namesLabels ? 1 : 0) > values || (values == 0 && (row.Filled < filled || numericColumns.Length == 0));
    }

    // A label comes again further down, and a heading does not.
    private bool IsOwnWord(Row row, int column) => IsWord(row[column]) && rows.Count(other => other[column] == row[column]) == 1;

    private static bool IsTitle(Row row) => IsWord(row.Cells.First(cell => cell.Length > 0));

    private bool CanBeHeader(Row row)
    {
        bool isShort = row.Filled == filled - 1 && (row[0].Length == 0 || (row.Cells.Length == width - 1 && HasRowNames()));
        return IsWords(row) && (row.Filled == filled || isShort || (row.Filled > filled && grid.Delimiter != ' '));
    }

    private bool HasRowNames()
    {
        string[] first = [.. rows.SkipWhile(row => row.Cells.Length != width).Select(row => row[0])];
        bool areSerialNumbers = Counts(first, 0) || Counts(first, 1) || (width > 2 && first.All(IsWholeNumber));
        return first.Distinct().Count() == first.Length && (areSerialNumbers || first.All(IsWord));
    }

    // pandas numbers its columns from 0, and a spectrum's columns are named for wavelengths.
    private bool IsHeaderWithNumbers(int index, bool isSquare)
    {
        Row row = rows[index];
        List<Row> below = rows[(index + 1)..];
        string[] numbers = [.. row.Cells.Where(CellGrid.LooksNumeric)];
        bool counts = numbers.Length > 0 && (Counts(numbers, 0) || Counts(numbers, 1));
        bool leavesCornerEmpty = row[0].Length == 0
            ? below.TrueForAll(other => other[0].Length > 0)
            : row.Cells.Length == width - 1 && HasRowNames();
        if (leavesCornerEmpty && counts)
        {
            return true;
        }

        if (isSquare)
        {
            return numbers.Length == filled
                ? counts && below.Count == filled
                : RepeatsRowNames(row, numbers, below) && Announce(row, isHeader: true);
        }

        bool namesTarget = numericColumns.Contains(width - 1)
            ? IsWord(row[width - 1])
            : IsOwnWord(row, width - 1) && below.Count > 2 && below.DistinctBy(other => other[width - 1]).Count() == 2;
        bool namesItsOwn = Enumerable.Range(0, width).Any(j => IsOwnWord(row, j));
        if (!namesTarget && !(counts && numbers[0] == "0" && (numbers.Length > 1 || namesItsOwn)))
        {
            return false;
        }

        bool dataAreReal = below.TrueForAll(other => numericColumns.All(j => other[j].AsSpan().ContainsAny('.', ',')));
        return Announce(row, namesTarget || numbers.Length > 2 || (namesItsOwn && below.Count > 2) || dataAreReal);
    }

    // Any symmetric matrix repeats its first row in its first column, so the names must also look like years or serial numbers.
    private static bool RepeatsRowNames(Row row, string[] names, List<Row> below) =>
        below.Count > 1
        && names.Distinct().SequenceEqual(below.Select(other => other[0]))
        && names.All(IsWholeNumber)
        && (row[0].Length == 0 || row[0] == names[0] || (IsWord(row[0]) && !row[0].Any(char.IsDigit)));

    private bool Announce(Row row, bool isHeader)
    {
        grid.File.Warn($"{grid.File.Name}, line {row.Line} could be a header or data, and was read as "
            + $"{(isHeader ? "a header" : "data")}. If that is wrong, give the file a header of words.");
        return isHeader;
    }

    private void WarnOfSkipped(Row[] skipped)
    {
        if (skipped.Length > 0)
        {
            string lines = skipped is [var only]
                ? $"line {only.Line}"
                : $"{skipped.Length} lines between {skipped[0].Line} and {skipped[^1].Line}";
            grid.File.Warn($"{grid.File.Name}: skipped {lines}, above the data.");
        }
    }
}

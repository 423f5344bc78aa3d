using Wick.Data.Cells;
using Wick.Data.Text;

namespace Wick.Data.Formats;

/// <summary>A symmetric matrix of which a file gives one triangle, with the diagonal.</summary>
/// <remarks>The other cells may be left out, empty or NA, and the rows and columns may have names.</remarks>
internal static class Triangle
{
    // With fewer rows, an empty cell is as likely a slip as a triangle.
    private const int LeastPaddedSize = 3;

    /// <summary>The mirrored matrix by columns; null if the grid is anything else.</summary>
    public static NamedCells[]? TryRead(CellGrid grid)
    {
        int last = grid.RowCount - 1;
        if (last < 1 || grid.Style.Evidence == MarkEvidence.None
            || Math.Abs(Present(grid[last]) - Present(grid[last - 1])) != 1)
        {
            return null;
        }

        int first = Enumerable.Range(0, last).TakeWhile(i => !grid[i].Cells.Any(CellText.LooksNumeric)).Count();

        // R and pandas leave the corner empty above row names, which may be numbers.
        bool hasCorner = grid.Text(first, 0).Length == 0 && first < last && grid.Text(first + 1, 0).Length > 0;
        first += hasCorner ? 1 : 0;
        Row? header = first > 0 ? grid[first - 1] : null;
        bool hasNames = grid.Below(first, 0).All(cell => !CellText.IsMissing(cell)
            && (header?[0] == "" || !CellText.LooksNumeric(cell)));
        bool isLower = Present(grid[last]) > Present(grid[last - 1]);
        int size = grid.RowCount - first;
        if (Present(grid[isLower ? last : first]) != size + (hasNames ? 1 : 0))
        {
            return null;
        }

        InputLimits.CheckMatrix(size, grid.File.Name);
        if (Mirror(grid, first, hasNames ? 1 : 0, isLower) is not { } columns)
        {
            return null;
        }

        string[]? headings = header?.Cells.Where(cell => cell.Length > 0).TakeLast(size).ToArray();
        bool isHeader = headings?.Length == size;
        string[]? names = hasNames ? [.. grid.Below(first, 0)] : null;
        if (isHeader && names is not null && !names.SequenceEqual(headings!) && names.ToHashSet().SetEquals(headings!))
        {
            throw grid.File.Error(header!.Line, "the columns are named in another order than the rows.");
        }

        Report(grid, isLower, titles: isHeader ? first - 1 : first);
        names = isHeader ? headings : names;
        return [.. columns.Select((values, j) => new NamedCells(names?[j], new NumberCells(values)))];
    }

    private static int Present(Row row) => row.Cells.Count(cell => !CellText.IsMissing(cell));

    private static double[][]? Mirror(CellGrid grid, int first, int names, bool isLower)
    {
        int size = grid.RowCount - first;
        double[][] columns = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
        for (int i = 0; i < size; i++)
        {
            string[] cells = grid[first + i].Cells[names..];
            int count = isLower ? i + 1 : size - i;
            int start = Array.FindIndex(cells, cell => !CellText.IsMissing(cell));
            if ((start != 0 && (isLower || start != i)) || cells.Length < start + count
                || !cells.Skip(start + count).All(CellText.IsMissing)
                || (cells.Length > count && size < LeastPaddedSize))
            {
                return null;
            }

            for (int k = 0; k < count; k++)
            {
                if (SpelledNumber.ReadPlain(cells[start + k], grid.Style.Mark) is not { } value)
                {
                    return null;
                }

                int j = isLower ? k : i + k;
                columns[i][j] = columns[j][i] = value;
            }
        }

        return columns;
    }

    private static void Report(CellGrid grid, bool isLower, int titles)
    {
        string skipped = titles == 0
            ? ""
            : $" Skipped {Prose.Lines([.. Enumerable.Range(0, titles).Select(grid.LineOf)])}, above the data.";
        string marks = grid.Style.Evidence == MarkEvidence.Certain
            ? ""
            : " Marks before three digits were read as decimal marks, not as thousands separators.";
        grid.File.Warn(
            $"{grid.File.Name} is {(isLower ? "a lower" : "an upper")} triangle, and was mirrored.{skipped}{marks}");
        grid.WarnOfComments(header: null);
    }
}

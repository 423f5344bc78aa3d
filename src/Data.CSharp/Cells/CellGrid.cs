using System.Runtime.InteropServices;
using System.Text;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Cells;

/// <summary>The cells of one line of a table, as strings. Cells past its end are empty.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);

    public int LeadingBlanks => Cells.TakeWhile(cell => cell.Length == 0).Count();

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>
/// A delimited file as rows of cells, and the way in which it writes numbers. It knows nothing of headers.
/// </summary>
/// <remarks>The text stays as the file's bytes, with 8 more for each cell. Strings are made only on demand.</remarks>
internal sealed class CellGrid
{
    // Enough of the first column to show what its names look like.
    private const int NamesSampled = 200;

    private readonly ArraySegment<byte> text;
    private readonly CellSpan[] cells;
    private readonly List<RowSpan> rows;

    /// <param name="file">The text.</param>
    /// <param name="isSquare">Whether it holds a square matrix, which settles some doubts.</param>
    /// <param name="delimiter">The character between cells, if it is known.</param>
    /// <param name="mark">The decimal mark, if it is known.</param>
    public CellGrid(InputFile file, bool isSquare, char? delimiter = null, DecimalMark? mark = null)
    {
        File = file = EscapedQuotes.Doubled(file);
        text = MemoryMarshal.TryGetArray(file.Utf8, out ArraySegment<byte> array) ? array : file.Utf8.ToArray();
        char? declared = DeclaredDelimiter(text);
        Delimiter = delimiter ?? declared ?? Separator.Detect(file, isSquare);
        (cells, rows, List<int> marked) = CellSplitter.Split(file, Delimiter);
        TakeComments(marked);
        if (declared is not null && rows is [{ Line: 1 }, ..])
        {
            rows.RemoveAt(0);
        }

        Style = rows.Count == 0 ? throw new WickException($"{file.Name} has no rows.")
            : mark is { } given ? new NumberStyle(given)
            : Delimiter == ',' && !text.AsSpan().Contains((byte)'"') ? NumberStyle.Points
            : NumberStyle.Of(CellsWithMarks(), Delimiter);
    }

    public InputFile File { get; }

    public char Delimiter { get; }

    public NumberStyle Style { get; }

    /// <summary>The number of rows that hold anything but a comment.</summary>
    public int RowCount => rows.Count;

    /// <summary>The last comment above the rows, which is where NumPy puts a header.</summary>
    public Row? Comment { get; private set; }

    public List<int> CommentLines { get; } = [];

    public Row this[int row] => Materialize(rows[row]);

    public int LineOf(int row) => rows[row].Line;

    public int WidthOf(int row) => rows[row].Count;

    public ReadOnlySpan<byte> Bytes(int row, int column)
    {
        CellSpan cell = SpanOf(rows[row], column);
        return text.AsSpan(cell.Start, Math.Abs(cell.Length));
    }

    public bool IsQuoted(int row, int column) =>
        SpanOf(rows[row], column).Start is > 0 and var start && text[start - 1] == '"';

    public string Text(int row, int column) => TextOf(SpanOf(rows[row], column));

    /// <summary>A column's cells, from a row down.</summary>
    public IEnumerable<string> Below(int row, int column) =>
        Enumerable.Range(row, RowCount - row).Select(i => Text(i, column));

    /// <summary>Says which comments were skipped, apart from one that served as the header.</summary>
    public void WarnOfComments(Row? header)
    {
        int[] lines = [.. CommentLines.Where(line => line != header?.Line)];
        if (lines.Length > 0)
        {
            File.Warn($"{File.Name}: skipped {Prose.Lines(lines)}, as {(lines is [_] ? "a comment" : "comments")}.");
        }
    }

    // Excel's first line "sep=;".
    private static char? DeclaredDelimiter(ReadOnlySpan<byte> text) =>
        text[..(text.IndexOfAny("\r\n"u8) is >= 0 and var end ? end : 0)].Trim("\" "u8) is
            [(byte)'s', (byte)'e', (byte)'p', (byte)'=', var mark]
            ? (char)mark
            : null;

    private static string WithoutDigits(string name) => string.Concat(name.Where(letter => !char.IsDigit(letter)));

    private CellSpan SpanOf(RowSpan row, int column) => column < row.Count ? cells[row.First + column] : default;

    private string TextOf(CellSpan cell)
    {
        string raw = Encoding.UTF8.GetString(text.AsSpan(cell.Start, Math.Abs(cell.Length)));
        raw = cell.Length < 0 ? raw.Replace("\"\"", "\"", StringComparison.Ordinal) : raw;
        return Ascii.IsValid(raw) ? raw : CellText.Clean(raw);
    }

    private Row Materialize(RowSpan row) =>
        new(row.Line, [.. Enumerable.Range(0, row.Count).Select(j => TextOf(SpanOf(row, j)))]);

    private IEnumerable<string> CellsWithMarks()
    {
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j < rows[i].Count; j++)
            {
                if (Bytes(i, j).ContainsAny((byte)'.', (byte)','))
                {
                    yield return Text(i, j);
                }
            }
        }
    }

    private void TakeComments(List<int> marked)
    {
        if (marked.Count == 0)
        {
            return;
        }

        HashSet<int> isMarked = [.. marked];
        int[] plain = [.. Enumerable.Range(0, rows.Count).Where(i => !isMarked.Contains(i))];
        Row? model = plain.Length == 0 ? null : this[plain[^1]];
        HashSet<string> names = [.. plain.TakeLast(NamesSampled).Select(i => WithoutDigits(Text(i, 0)))];
        int firstFull = Array.Find(plain, i => rows[i].Count == model!.Cells.Length);
        var named = new List<int>();
        foreach (int i in marked)
        {
            Row row = this[i];
            bool isAboveRows = plain.Length == 0 || i < plain[0];
            if (model is not null && IsNamedRow(row, model, names, isAboveRows: i < firstFull))
            {
                named.Add(row.Line);
                continue;
            }

            CommentLines.Add(row.Line);
            string first = row[0][1..].Trim().Trim('"');
            string[] unmarked = first.Length == 0 && Delimiter == ' ' ? row.Cells[1..] : [first, .. row.Cells[1..]];
            Comment = isAboveRows ? row with { Cells = unmarked } : Comment;
        }

        rows.RemoveAll(row => CommentLines.BinarySearch(row.Line) >= 0);
        if (named.Count > 0)
        {
            File.Warn($"{File.Name}: read {Prose.Lines(named)} as data, in spite of a first cell that starts like a "
                + "comment. Delete any that is one.");
        }
    }

    // "# 5,0.6,yes" is data in a table whose rows have names, unless it is one of those rows behind a comment's mark.
    private bool IsNamedRow(Row row, Row model, HashSet<string> names, bool isAboveRows)
    {
        static bool[] Amounts(Row row) => [.. row.Cells.Skip(1).Select(CellText.IsAmount)];
        bool hasNames = !CellText.IsMissing(model[0]) && !CellText.IsAmount(model[0])
            && !bool.TryParse(model[0], out _) && SpelledDate.Read(model[0]) is null;
        if (!hasNames || Delimiter == ' ' || row.Cells.Length != model.Cells.Length || row.Cells.Length == 1)
        {
            return false;
        }

        string name = row[0][1..].Trim().Trim('"');
        (bool[] own, bool[] usual) = (Amounts(row), Amounts(model));
        if (!isAboveRows)
        {
            return (own.Contains(true) || !usual.Contains(true)) && !names.Contains(WithoutDigits(name));
        }

        // Above the rows a header is likelier, so only a serial number, before cells like those below, will do.
        bool ComesAgain(int j) => Below(0, j).Take(NamesSampled).Count(cell => cell == row[j]) > 1;
        return name.Length > 0 && name.All(char.IsAsciiDigit) && own.SequenceEqual(usual) && !names.Contains("")
            && Enumerable.Range(1, own.Length).All(j => own[j - 1] || ComesAgain(j))
            && !row.Cells.Skip(1).SequenceEqual(Enumerable.Range(1, own.Length).Select(j => $"{j}"));
    }
}

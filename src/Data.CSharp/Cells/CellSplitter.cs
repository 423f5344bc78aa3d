using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>Where a cell's text is in its file, without the quotation marks and spaces around it.</summary>
/// <param name="Start">The first byte.</param>
/// <param name="Length">The number of bytes; its negative if the text has doubled quotation marks.</param>
internal readonly record struct CellSpan(int Start, int Length);

/// <summary>A row: its line in the file from 1, and its run of cells.</summary>
internal readonly record struct RowSpan(int Line, int First, int Count);

/// <summary>Finds the cells of delimited text in one pass over its bytes, and copies none of them.</summary>
internal ref struct CellSplitter
{
    private const byte Quote = (byte)'"';

    private readonly InputFile file;
    private readonly ReadOnlySpan<byte> text;
    private readonly byte delimiter;
    private int position;
    private int line = 1;

    private CellSplitter(InputFile file, char delimiter)
    {
        this.file = file;
        text = file.Utf8.Span;
        this.delimiter = (byte)delimiter;
    }

    private readonly bool AtLineEnd => position == text.Length || text[position] is (byte)'\r' or (byte)'\n';

    /// <summary>
    /// The cells, the rows that hold anything, and the places of those rows that start like a comment.
    /// </summary>
    public static (CellSpan[] Cells, List<RowSpan> Rows, List<int> Marked) Split(InputFile file, char delimiter)
    {
        ReadOnlySpan<byte> text = file.Utf8.Span;
        int lines = 1 + text.Count((byte)'\n') + text.Count((byte)'\r');
        long most = (long)lines + text.Count((byte)delimiter) + (delimiter == ' ' ? text.Count((byte)'\t') : 0);
        if (most > InputLimits.Cells)
        {
            // A pass that keeps nothing finds out whether the table is too large.
            most = new CellSplitter(file, delimiter).Run([], null, []);
        }

        CellSpan[] cells = GC.AllocateUninitializedArray<CellSpan>((int)most);
        var rows = new List<RowSpan>((int)Math.Min(lines, most));
        var marked = new List<int>();
        new CellSplitter(file, delimiter).Run(cells, rows, marked);
        return (cells, rows, marked);
    }

    // Returns the room that the cells need.
    private int Run(Span<CellSpan> cells, List<RowSpan>? rows, List<int> marked)
    {
        (int count, int room, bool isAboveRows) = (0, 0, true);
        while (position < text.Length)
        {
            (int firstLine, int first, bool isFilled) = (line, count, false);
            SkipPadding();
            bool isMarked = !AtLineEnd && text[position] is (byte)'#' or (byte)'%' && StartsComment(isAboveRows);
            bool isFence = text[position..].StartsWith("```"u8);
            do
            {
                CellSpan cell = NextCell(staysOnLine: isMarked);
                isFilled |= cell.Length != 0;
                if (count == InputLimits.Cells)
                {
                    throw file.Error(line, $"the table has more than the limit of {InputLimits.Cells} cells.");
                }

                if (rows is not null)
                {
                    cells[count] = cell;
                }

                count++;
            }
            while (SkipDelimiter());

            room = Math.Max(room, count);
            if (isFilled && !isFence)
            {
                if (isMarked && rows is not null)
                {
                    marked.Add(rows.Count);
                }

                rows?.Add(new RowSpan(firstLine, first, count - first));
                isAboveRows &= isMarked;
            }
            else
            {
                count = first;
            }

            position += text[position..].StartsWith("\r\n"u8) ? 2 : 1;
            line++;
        }

        return room;
    }

    // Below the first row, only "# " starts a comment, so that a row is never dropped for a name such as #12.
    private readonly bool StartsComment(bool isAboveRows)
    {
        const int LongestError = 16;
        ReadOnlySpan<byte> start = text.Slice(position, Math.Min(LongestError, text.Length - position));
        return start is [_] or [_, (byte)' ' or (byte)'\r' or (byte)'\n', ..]
            || (isAboveRows && start[0] == '#'
                && !CellText.IsSpreadsheetError(System.Text.Encoding.UTF8.GetString(start)));
    }

    private CellSpan NextCell(bool staysOnLine)
    {
        SkipPadding();
        if (position < text.Length && text[position] == Quote && NextQuoted(staysOnLine) is { } quoted)
        {
            return quoted;
        }

        int start = position;
        ReadOnlySpan<byte> rest = text[start..];
        int length = delimiter == ' '
            ? rest.IndexOfAny(" \t\r\n"u8)
            : rest.IndexOfAny(delimiter, (byte)'\r', (byte)'\n');
        position = length < 0 ? text.Length : start + length;
        return Trimmed(start, position);
    }

    // Null if the quotation marks do not enclose the whole cell, and so are part of its text.
    private CellSpan? NextQuoted(bool staysOnLine)
    {
        (int opening, int closing, bool hasDoubles) = (position, position + 1, false);
        while (text[closing..].IndexOf(Quote) is var offset && (closing = offset < 0 ? -1 : closing + offset) >= 0
            && text[closing..] is [_, Quote, ..])
        {
            (closing, hasDoubles) = (closing + 2, true);
        }

        ReadOnlySpan<byte> inside = closing < 0 ? text[opening..] : text[opening..closing];
        bool spansLines = inside.ContainsAny((byte)'\r', (byte)'\n');
        position = closing < 0 ? text.Length : closing + 1;
        bool endsAtSpace = delimiter == ' ' && text[position..] is [(byte)' ' or (byte)'\t', ..];
        SkipPadding();
        bool endsCell = closing >= 0 && (endsAtSpace || AtLineEnd || text[position] == delimiter);
        if (!endsCell || (spansLines && staysOnLine))
        {
            position = opening;
            return staysOnLine || (closing >= 0 && !spansLines)
                ? null
                : throw file.Error(line, "a quotation mark is never closed.");
        }

        line += spansLines ? inside.Count((byte)'\n') + inside.Count((byte)'\r') - inside.Count("\r\n"u8) : 0;
        CellSpan cell = Trimmed(opening + 1, closing);
        return hasDoubles ? cell with { Length = -cell.Length } : cell;
    }

    private bool SkipDelimiter()
    {
        if (delimiter == ' ')
        {
            SkipPadding();
            return !AtLineEnd;
        }

        bool isDelimiter = !AtLineEnd;
        position += isDelimiter ? 1 : 0;
        return isDelimiter;
    }

    private void SkipPadding()
    {
        while (position < text.Length && (text[position] == ' ' || (text[position] == '\t' && delimiter != '\t')))
        {
            position++;
        }
    }

    // Spaces, and control characters such as the NUL and Ctrl-Z with which old programs end a file.
    private readonly CellSpan Trimmed(int start, int end)
    {
        while (start < end && text[start] <= ' ')
        {
            start++;
        }

        while (start < end && text[end - 1] <= ' ')
        {
            end--;
        }

        return new CellSpan(start, end - start);
    }
}

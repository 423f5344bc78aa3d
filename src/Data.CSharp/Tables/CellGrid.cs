using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Tables;

/// <summary>The trimmed cells of one line of a table. Cells past its end are empty.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>A delimited file as rows of text, and the way in which it writes numbers. It knows nothing of headers.</summary>
internal sealed partial class CellGrid
{
    private readonly bool hasDecimalCommas;

    public CellGrid(InputFile file, bool isSquare)
    {
        File = file;
        string[] lines = file.Lines();
        char? declared = lines[0].Trim('"', ' ') is ['s', 'e', 'p', '=', var mark] ? mark : null;
        for (int i = 0; i < lines.Length; i++)
        {
            bool isDirective = (i == 0 && declared is not null) || lines[i].StartsWith("```", StringComparison.Ordinal);
            lines[i] = isDirective ? "" : lines[i];
        }

        Delimiter = declared ?? Separator.Detect(lines, isSquare);
        Comment = TakeComments(lines);
        Rows = Split(lines, firstLine: 1);
        hasDecimalCommas = UsesDecimalCommas();
    }

    public InputFile File { get; }

    public char Delimiter { get; }

    /// <summary>The rows that hold anything.</summary>
    public List<Row> Rows { get; }

    /// <summary>The last comment above the rows, which is where NumPy puts a header.</summary>
    public Row? Comment { get; }

    public static bool IsMissing(string cell) =>
        cell is "" or "NA" or "na" or "N/A" or "n/a" or "<NA>" or "NaN" or "nan" or "NAN" or "-nan" or "NULL" or "null"
            or "?" or "."
        || IsSpreadsheetError(cell);

    /// <summary>Whether a cell is a number with either decimal mark, which is enough to tell data from names.</summary>
    public static bool LooksNumeric(string cell) => NumberText.TryParse(cell, out _) || Separator.HasDecimalComma(cell);

    public bool TryParse(string cell, out double value)
    {
        value = 0;
        return hasDecimalCommas
            ? !cell.Contains('.', StringComparison.Ordinal) && NumberText.TryParse(cell.Replace(',', '.'), out value)
            : NumberText.TryParse(cell, out value);
    }

    /// <summary>Why a cell that <see cref="TryParse"/> turned down is no number.</summary>
    public string Complaint(string cell) =>
        cell.Length == 0 ? "the value is missing."
        : IsMissing(cell) ? $"the value is missing ('{cell}')."
        : LooksNumeric(string.Concat(cell.Where(letter => letter is not (',' or '.') && !char.IsWhiteSpace(letter))))
            ? $"'{SafeText.Shortened(cell)}' is not a number in a file with decimal {(hasDecimalCommas ? "commas" : "points")}. "
                + "Save it with one kind of decimal mark and no thousands separators."
        : $"'{SafeText.Shortened(cell)}' is not a number.";

    private static bool HasDecimalPoint(string cell) =>
        cell.Contains('.', StringComparison.Ordinal) && char.IsAsciiDigit(cell[^1]) && !char.IsLetter(cell[0]);

    private static bool IsSpreadsheetError(string text) => text.StartsWith('#') && SpreadsheetError().IsMatch(text);

    // Below the first row, only "# " starts a comment, so that a row is never dropped for a name such as #12.
    private Row? TakeComments(string[] lines)
    {
        Row? last = null;
        bool isAboveRows = true;
        for (int i = 0; i < lines.Length; i++)
        {
            string line = lines[i].TrimStart();
            if (line is ['#' or '%'] or ['#' or '%', ' ', ..] || (isAboveRows && line is ['#', ..] && !IsSpreadsheetError(line)))
            {
                bool canBeHeader = isAboveRows && line.AsSpan().Count('"') % 2 == 0;
                last = canBeHeader ? Split([line[1..]], i + 1).FirstOrDefault() : last;
                lines[i] = "";
            }

            isAboveRows &= string.IsNullOrWhiteSpace(lines[i]);
        }

        return last;
    }

    private List<Row> Split(string[] lines, int firstLine)
    {
        bool isSpaced = Delimiter == ' ';
        string text = string.Join('\n', lines);
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = Delimiter.ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = isSpaced ? [] : [' '],
        };
        using var parser = new CsvParser(new StringReader(isSpaced ? text.Replace('\t', ' ') : text), configuration);
        var rows = new List<Row>();
        long total = 0;
        for (int line = firstLine; parser.Read(); line = firstLine + parser.RawRow)
        {
            total += parser.Count;
            if (total > InputLimits.Cells)
            {
                throw File.Error(line, $"the table has more than the limit of {InputLimits.Cells} cells.");
            }

            // An open quote swallows the lines below it.
            if (firstLine + parser.RawRow > line + 1 && parser.RawRecord.AsSpan().Count('"') % 2 == 1)
            {
                throw File.Error(line, "a quotation mark is never closed.");
            }

            string[] cells =
                [.. parser.Record!.Select(cell => cell.Trim().Trim('\0')).Where(cell => cell.Length > 0 || !isSpaced)];
            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                rows.Add(new Row(line, cells));
            }
        }

        return rows;
    }

    private bool UsesDecimalCommas()
    {
        int points = 0;
        var commas = new List<(Row Row, int Column)>();
        foreach (Row row in Rows)
        {
            for (int j = 0; j < row.Cells.Length; j++)
            {
                points += HasDecimalPoint(row[j]) ? 1 : 0;
                if (Separator.HasDecimalComma(row[j]))
                {
                    commas.Add((row, j));
                }
            }
        }

        // Programs write semicolons because the comma is the decimal mark; elsewhere 1,234 may be a thousand and more.
        if (commas.Count > points && Delimiter != ';' && commas.TrueForAll(at => Thousands().IsMatch(at.Row[at.Column])))
        {
            (Row row, int column) = commas[0];
            throw new WickException(
                $"{File.Name}, line {row.Line}, column {column + 1}: the comma in '{row[column]}' may mark decimals "
                + "or thousands. Save the file with decimal points and no thousands separators.");
        }

        return commas.Count > points;
    }

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^#(N/A|NV\b|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();
}

using System.Text;
using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>Finds the character between a table's cells. A space stands for any run of spaces and tabs.</summary>
internal static partial class Separator
{
    private const int BottomLines = 20;
    private const int TopLines = 5;
    private const int MostLinesInCell = 20;

    // In order of precedence: a file with semicolons or tabs may also hold commas and spaces, but seldom the reverse.
    private const string Marks = ";\t|,";
    private const string Candidates = Marks + " ";

    public static char Detect(InputFile file, bool isSquare)
    {
        // Titles are at the top, so the bottom shows the data.
        string[] bottom = Sample(Records(LinesFromBottom(file.Utf8), isUpwards: true), BottomLines);
        int LinesWith(char candidate) => bottom.Count(line => line.Contains(candidate, StringComparison.Ordinal));
        int most = 0;
        foreach (char candidate in Candidates)
        {
            most = Math.Max(most, LinesWith(candidate));
        }

        foreach (char candidate in Candidates)
        {
            if (2 * LinesWith(candidate) > most)
            {
                return Confirm(candidate, file, bottom, isSquare);
            }
        }

        return ' ';
    }

    // A mark that is as frequent in the header as in every row outranks one that is not, which is inside cells.
    private static char Confirm(char likeliest, InputFile file, string[] bottom, bool isSquare)
    {
        if (likeliest == ',' && !CommasAreDecimal(bottom, isSquare))
        {
            return ',';
        }

        string[] top = Sample(Records(file.Lines(), isUpwards: false), TopLines);
        string[] lines = [.. top.SkipWhile(line => !line.AsSpan().ContainsAny(Marks)), .. bottom];
        bool IsRegular(char mark) => lines[0].AsSpan().Count(mark) is > 0 and var count
            && Array.TrueForAll(lines, line => line.AsSpan().Count(mark) == count);
        return likeliest switch
        {
            ',' when IsRegular(',') && !CommasAreDecimal(lines, isSquare) && HeadsRows(lines) => ',',
            ',' or ' ' => IsOneColumn(bottom) ? '\t' : ' ',
            _ when IsRegular(likeliest) || HasDecimalCommas(bottom, likeliest) => likeliest,
            _ => Marks.FirstOrDefault(IsRegular, likeliest),
        };
    }

    private static bool HasDecimalCommas(string[] lines, char separator) =>
        lines.SelectMany(line => line.Split(separator)).Where(cell => cell.Contains(',')).ToArray() is [_, ..] cells
        && 2 * cells.Count(CellText.HasDecimalComma) > cells.Length;

    // "town,y" heads rows such as "Plot 12,1". The comma of a title, above decimal commas, has a space after it.
    private static bool HeadsRows(string[] lines) => !lines[0].Contains(", ", StringComparison.Ordinal);

    // The lines, with those that a quoted cell spans joined. A stray quotation mark joins only a few.
    private static IEnumerable<string> Records(IEnumerable<string> lines, bool isUpwards)
    {
        (string record, int joined) = ("", 0);
        foreach (string line in lines)
        {
            record = isUpwards ? line + record : record + line;
            if (record.AsSpan().Count('"') % 2 == 0 || ++joined == MostLinesInCell)
            {
                yield return record;
                (record, joined) = ("", 0);
            }
        }

        yield return record;
    }

    // The spaces are inside the cells of a list such as "2024-03-01 10:00" or "1,5 %".
    private static bool IsOneColumn(string[] bottom) => bottom.Length > 0
        && (SpelledDate.Read(bottom[0]) is not null || SpelledNumber.ReadEither(bottom[0]) is
        { HasWordUnit: false, Unit.Length: > 0, IsGrouped: false });

    // "1,5 2,5" has two cells, and a heading with no comma above "1,5" has one.
    private static bool CommasAreDecimal(string[] sample, bool isSquare)
    {
        string[][] words = [.. sample.Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))];
        return words.All(line => line.All(word => !word.Contains(',') || CellText.HasDecimalComma(word)))
            && (words[0].Length > 1 || (!isSquare && words.Any(line => line is [var only] && !only.Contains(','))));
    }

    private static string[] Sample(IEnumerable<string> lines, int count) =>
    [
        .. lines
            .Where(line => line.AsSpan().Trim() is [not ('#' or '%'), ..] and not ['`', '`', '`', ..])
            .Take(count)
            .Select(line => WithoutQuotedText(line.Trim()).Replace(",\t", ",", StringComparison.Ordinal)),
    ];

    private static IEnumerable<string> LinesFromBottom(ReadOnlyMemory<byte> text)
    {
        while (!(text = text.TrimEnd("\r\n"u8)).IsEmpty)
        {
            int start = text.Span.LastIndexOfAny("\r\n"u8) + 1;
            yield return Encoding.UTF8.GetString(text.Span[start..]);
            text = text[..start];
        }
    }

    private static string WithoutQuotedText(string line) =>
        line.Contains('"', StringComparison.Ordinal) ? QuotedText().Replace(line, "q") : line;

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex QuotedText();
}

using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Tables;

/// <summary>Finds the character between a table's cells. A space stands for any run of spaces and tabs.</summary>
internal static partial class Separator
{
    private const int SampleSize = 20;

    // In order of precedence: a file with semicolons or tabs may also hold commas and spaces, but not the reverse.
    private const string Candidates = ";\t|, ";

    public static char Detect(IReadOnlyList<string> lines, bool isSquare)
    {
        // Titles are at the top, so the bottom shows the data.
        string[] sample = [.. lines
            .Reverse()
            .Select(line => line.Trim())
            .Where(line => line is [not ('#' or '%'), ..])
            .Take(SampleSize)
            .Select(line => WithoutQuotedText(line).Replace(",\t", ",", StringComparison.Ordinal))];
        int LinesWith(char candidate) => sample.Count(line => line.Contains(candidate, StringComparison.Ordinal));
        int most = 0;
        foreach (char candidate in Candidates)
        {
            most = Math.Max(most, LinesWith(candidate));
        }

        foreach (char candidate in Candidates)
        {
            if (2 * LinesWith(candidate) > most)
            {
                return candidate == ',' && CommasAreDecimal(sample, isSquare) ? ' ' : candidate;
            }
        }

        return ' ';
    }

    /// <summary>Whether a cell is a number such as 1,5 or −2,5E-3.</summary>
    public static bool HasDecimalComma(string cell) =>
        cell.AsSpan().Count(',') == 1 && cell[^1] != ',' && char.IsAsciiDigit(cell[Math.Max(cell.IndexOf(',') - 1, 0)])
        && NumberText.TryParse(cell.Replace(',', '.'), out _);

    // "1,5 2,5" has two cells, and a heading with no comma above "1,5" has one.
    private static bool CommasAreDecimal(string[] sample, bool isSquare)
    {
        string[][] words = [.. sample.Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))];
        return words.All(line => line.All(word => !word.Contains(',', StringComparison.Ordinal) || HasDecimalComma(word)))
            && (words[0].Length > 1 || (!isSquare && words.Any(line => line is [var only] && !only.Contains(','))));
    }

    private static string WithoutQuotedText(string line) =>
        line.Contains('"', StringComparison.Ordinal) ? QuotedText().Replace(line, "q") : line;

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex QuotedText();
}

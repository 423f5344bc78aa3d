using System.Text;
using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Data.Cells;

/// <summary>R's write.table puts \" inside a quoted cell, where other programs put "".</summary>
internal static partial class EscapedQuotes
{
    /// <summary>
    /// The file with "" for each \", if some line makes sense only so. A path such as "C:\data\" makes sense as it is.
    /// </summary>
    public static InputFile Doubled(InputFile file)
    {
        const string Escaped = "\\\"";
        static string Double(string text) => text.Replace(Escaped, "\"\"", StringComparison.Ordinal);
        return file.Utf8.Span.IndexOf("\\\""u8) >= 0 && file.Lines().Any(line =>
            line.Contains(Escaped, StringComparison.Ordinal) && !Cells().IsMatch(line) && Cells().IsMatch(Double(line)))
            ? file with { Bytes = Encoding.UTF8.GetBytes(Double(Encoding.UTF8.GetString(file.Utf8.Span))) }
            : file;
    }

    // A line whose quotation marks all enclose whole cells.
    [GeneratedRegex("""^(?>([^"]+|(?<![^\s,;|])"(?>([^"]+|"")*)"(?![^\s,;|]))*)$""", RegexOptions.ExplicitCapture)]
    private static partial Regex Cells();
}

using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Data.Json;

/// <summary>
/// Parses JSON and JSON Lines, allowing comments, trailing commas, and the bare Infinity that Python writes.
/// </summary>
internal static partial class JsonText
{
    private static JsonDocumentOptions Lenient =>
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    /// <summary>Whether a file holds one problem a line, by its extension or because its first two lines do.</summary>
    public static bool IsLines(InputFile file)
    {
        ReadOnlySpan<byte> text = file.IsText ? file.Utf8.Span.Trim(" \t\r\n"u8) : [];
        if (file.Extension is ".jsonl" or ".ndjson")
        {
            return text is not [(byte)'[', .., (byte)']'];
        }

        int end = text.IndexOfAny("\r\n"u8);
        return end > 0 && text[..end].TrimEnd(" \t"u8) is [(byte)'{', .., (byte)'}']
            && text[end..].TrimStart(" \t\r\n"u8) is [(byte)'{', ..];
    }

    /// <summary>The lines that are not blank, with their numbers from 1.</summary>
    public static List<(int Number, ReadOnlyMemory<byte> Text)> Lines(InputFile file)
    {
        var lines = new List<(int, ReadOnlyMemory<byte>)>();
        ReadOnlyMemory<byte> rest = file.Utf8;
        for (int number = 1; !rest.IsEmpty; number++)
        {
            int end = rest.Span.IndexOfAny("\r\n"u8) is >= 0 and var found ? found : rest.Length;
            if (rest.Span[..end].ContainsAnyExcept(" \t"u8))
            {
                lines.Add((number, rest[..end]));
            }

            rest = rest[Math.Min(end + (rest.Span[end..].StartsWith("\r\n"u8) ? 2 : 1), rest.Length)..];
        }

        return lines;
    }

    public static JsonDocument Parse(ReadOnlyMemory<byte> text, string fileName, int firstLine = 1)
    {
        if (text.Span.IndexOf("\\u"u8) >= 0 && HasBrokenEscape(text.Span))
        {
            throw new WickException($"{fileName}: a string has a \\u escape that is half of a surrogate pair.");
        }

        try
        {
            return JsonDocument.Parse(text, Lenient);
        }
        catch (JsonException)
        {
            return ParseWithBareWords(text, fileName, firstLine);
        }
    }

    // The parser lets these through, and fails only when the string is read.
    private static bool HasBrokenEscape(ReadOnlySpan<byte> text) =>
        Escape().Matches(Encoding.UTF8.GetString(text)).Any(match => match.Groups["half"].Success);

    private static JsonDocument ParseWithBareWords(ReadOnlyMemory<byte> text, string fileName, int firstLine)
    {
        string quoted = StringOrBareWord().Replace(
            Encoding.UTF8.GetString(text.Span),
            match => match.ValueSpan[0] == '"' ? match.Value : $"\"{match.Value}\"");
        try
        {
            return JsonDocument.Parse(quoted, Lenient);
        }
        catch (JsonException failure)
        {
            string cause = failure.Message.Split(" LineNumber:")[0];
            string place =
                $"{fileName}, line {firstLine + failure.LineNumber}, column {failure.BytePositionInLine + 1}";
            throw new WickException($"{place}: this is not valid JSON. {cause}", failure);
        }
    }

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"|-?\b(Infinity|Inf|inf|NaN|nan|NA)\b
        """)]
    private static partial Regex StringOrBareWord();

    [GeneratedRegex(@"(?i)\\ud[89ab]..\\ud[c-f]..|(?<half>\\ud[89a-f]..)|\\.")]
    private static partial Regex Escape();
}

using System.Text.Json;
using System.Text.RegularExpressions;
using Wick.Data.Text;

namespace Wick.Host.Wire;

/// <summary>Rewrites the options that a library's message names as Python's arguments.</summary>
/// <remarks>
/// `Standardize`, `Missing = drop` and `Parameters[scale] = VALUE` become standardize=True, missing="drop" and
/// parameters={"scale": VALUE}.
/// </remarks>
internal static partial class ArgumentWording
{
    /// <param name="message">The library's message.</param>
    /// <param name="renamed">The caller's own word for a property, or null for the usual one.</param>
    /// <param name="heading">The heading of the column with a number from 1, if it is known.</param>
    public static string Of(string message, Func<string, string?> renamed, Func<int, string?> heading) =>
        message.Contains('`', StringComparison.Ordinal)
            ? Mention().Replace(message, mention => Rewrite(mention, renamed, heading))
            : message;

    private static string Rewrite(Match mention, Func<string, string?> renamed, Func<int, string?> heading)
    {
        (string property, Group key, Group value) =
            (mention.Groups["name"].Value, mention.Groups["key"], mention.Groups["value"]);
        string name = renamed(property) ?? JsonNamingPolicy.SnakeCaseLower.ConvertName(property);
        return key.Success ? $"{name}={{\"{key}\": {(property == "Bind" ? $"\"{value}\"" : value)}}}"
            : property is "Ignore" or "Categorical" && int.TryParse(value.Value, out int number)
                ? $"{name}=[\"{heading(number) ?? value.Value}\"]"
            : value.Success ? $"{name}={Literal(value.Value)}"
            : property is "Standardize" or "Ard" or "Epsilon" or "Exact" ? $"{name}=True"
            : $"`{name}`";
    }

    private static string Literal(string value) =>
        value.StartsWith('"') || NumberText.TryParse(value, out _) ? value
        : value.Contains(',', StringComparison.Ordinal) ? $"[{string.Join(", ", value.Split(',').Select(Literal))}]"
        : value == "…" ? "..."
        : $"\"{value}\"";

    // Users' text is quoted in messages, so a mention that touches a quotation mark is none of ours.
    [GeneratedRegex(@"(?<!')`(?<name>[A-Z][a-z][A-Za-z]+)(\[(?<key>[^]`]+)\])?( = (?<value>[^`]+))?`(?!')")]
    private static partial Regex Mention();
}

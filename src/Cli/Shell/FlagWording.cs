using System.Text.Json;
using System.Text.RegularExpressions;

namespace Wick.Cli.Shell;

/// <summary>Rewrites the options that a library's message names as the command's flags.</summary>
/// <remarks>
/// A library names a property in backticks: `PriorMean`, `Ignore = 3` or `Parameters[scale] = VALUE`. These become
/// --prior-mean, --ignore 3 and --set scale=VALUE.
/// </remarks>
internal static partial class FlagWording
{
    public static string Of(string message) =>
        message.Contains('`', StringComparison.Ordinal) ? Mention().Replace(message, Rewrite) : message;

    private static string Rewrite(Match mention)
    {
        (Group key, Group value) = (mention.Groups["key"], mention.Groups["value"]);
        string flag = mention.Groups["name"].Value switch
        {
            "Parameters" => "--set",
            "VariableType" => "--vartype",
            var name => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(name)}",
        };
        return key.Success ? $"{flag} {key}={value}" : value.Success ? $"{flag} {value}" : flag;
    }

    // Users' text is quoted in messages, so a mention that touches a quotation mark is none of ours.
    [GeneratedRegex(@"(?<!')`(?<name>[A-Z][a-z][A-Za-z]+)(\[(?<key>[^]`]+)\])?( = (?<value>[^`]+))?`(?!')")]
    private static partial Regex Mention();
}

using System.CommandLine;
using System.CommandLine.Parsing;
using Wick.Data.Text;
using Wick.Numeric;

namespace Wick.Cli.Commands;

/// <summary>Messages for command lines that do not parse.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is not WickCommand)
        {
            string problem =
                parsed.UnmatchedTokens is [var first, ..] ? $"'{first}' is not a command." : "A command is missing.";
            return $"{problem} The commands are {string.Join(", ", command.Subcommands.Select(known => known.Name))}.";
        }

        return MistypedOption(parsed)
            ?? $"{string.Join('\n', parsed.Errors.Select(error => error.Message).Distinct())}\n"
                + $"See 'wick {command.Name} --help'.";
    }

    /// <summary>The parser takes an unknown option for a file name where one is expected.</summary>
    public static void RejectMistypedOptions(ParseResult parsed)
    {
        if (MistypedOption(parsed) is { } message)
        {
            throw new WickException(message);
        }
    }

    private static string? MistypedOption(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        Token? previous = null;
        foreach (Token token in parsed.Tokens)
        {
            if (token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            {
                string typed = token.Value.Split('=')[0];
                if (previous?.Type == TokenType.Option && command.Options.Any(option => option.Name == typed))
                {
                    string? wanted = command.Options.FirstOrDefault(option => option.Name == previous.Value)?.HelpName;
                    string kind = wanted?.Contains('.', StringComparison.Ordinal) == true || wanted == "FILE"
                        ? "a file name"
                        : "a value";
                    return $"{previous.Value} needs {kind}, as in {previous.Value} {wanted}, but {typed} follows it.";
                }

                string meant = typed is "--family" or "--likelihood" ? "--factor" : typed;
                string hint = Spelling.Suggest(meant, command.Options.Select(option => option.Name));
                return $"'wick {command.Name}' has no option {typed}.{hint} See 'wick {command.Name} --help'.";
            }

            previous = token;
        }

        return null;
    }
}

using System.CommandLine;
using Wick.Cli.Shell;

namespace Wick.Cli.Commands;

/// <summary>A subcommand. Derive from it, add symbols in the constructor, and list it in Application.</summary>
/// <remarks>
/// For bad input, throw <see cref="Numeric.WickException"/>: its message is printed and the status is 2.
/// </remarks>
internal abstract class WickCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    /// <summary>Whole command lines, shown at the end of the help.</summary>
    public IReadOnlyList<string> Examples => examples;

    public abstract ExitStatus Run(ParseResult arguments, Terminal terminal);

    protected void AddAll(params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            Add(option);
        }
    }
}

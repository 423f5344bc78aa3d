using System.CommandLine;

namespace Wick.Cli.Commands;

/// <summary>The FACTOR of the commands that work on one factor.</summary>
internal static class FactorArgument
{
    public static Argument<string> Create(string others = "") => new("FACTOR")
    {
        Description =
            $"A built-in name such as probit, a gallery name such as laplace, {others}or the path of a factor file.",
    };
}

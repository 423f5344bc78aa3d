using System.Text;
using System.Text.Json;
using Wick.Cli;
using Wick.Cli.Shell;

namespace Wick.EndToEnd.Tests;

/// <summary>
/// Runs the <c>wick</c> command in this process. Give it absolute paths: tests share a working directory.
/// </summary>
internal static class Tool
{
    public static Outcome Run(params string[] arguments) => RunWith("", arguments, CancellationToken.None);

    public static Outcome RunWith(string input, string[] arguments, CancellationToken token)
    {
        using var output = new MemoryStream();
        using var error = new MemoryStream();
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error, token);
        int status = (int)Application.Run(arguments, terminal);
        return new Outcome(status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(error.ToArray()));
    }

    /// <summary>The result of a command that must succeed, run with <c>--json</c>.</summary>
    public static JsonElement Json(params string[] arguments) =>
        JsonElement.Parse(Run([.. arguments, "--json"]).Succeeded().Output);
}

/// <summary>What a run of the command left behind.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    public JsonElement[] JsonLines =>
        [.. Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"Exit status {Status}: {Error}{Output}");
        return this;
    }

    /// <summary>Asserts status 2, no output, and a message that has every one of the phrases.</summary>
    public void Refused(params string[] phrases)
    {
        Assert.True(Status == 2, $"Exit status {Status}: {Error}{Output}");
        Assert.Empty(Output);
        Assert.All(
            phrases,
            phrase => Assert.True(Error.Contains(phrase, StringComparison.Ordinal), $"No '{phrase}' in: {Error}"));
    }
}

using System.Text.Json;

namespace Wick.EndToEnd.Tests.Formats;

/// <summary>The problem files of the release must open, and mean what they meant.</summary>
public class ReleasedProblemTests
{
    // EP's own tolerance leaves this much in its moments.
    private const double Tolerance = 1e-5;

    private static readonly Dictionary<string, JsonElement> Recorded = Repository
        .Cases("release/problems/results.jsonl")
        .ToDictionary(line => line.GetProperty("command").GetString()!, line => line.GetProperty("results"));

    public static TheoryData<string> Commands => [.. Recorded.Keys];

    [Theory]
    [MemberData(nameof(Commands))]
    public void The_command_gives_the_released_keys_and_values(string command)
    {
        static string Locate(string word) =>
            Repository.PathOf($"tests/Fixtures/release/problems/{word}") is var path && File.Exists(path) ? path : word;

        JsonElement[] results = Tool.Run([.. command.Split(' ').Select(Locate), "--json"]).Succeeded().JsonLines;

        Assert.Equal(Recorded[command].GetArrayLength(), results.Length);
        foreach ((JsonElement then, JsonElement now) in Recorded[command].EnumerateArray().Zip(results))
        {
            Assert.Empty(then.GetProperty("keys").EnumerateArray().Select(key => key.GetString())
                .Except(now.EnumerateObject().Select(member => member.Name)));
            Assert.Equal(then.Number("logZEP"), now.Number("logZEP"), Tolerance);
            Assert.Equal(then.Vector("meanEP"), now.Vector("meanEP"), (a, b) => Math.Abs(a - b) < Tolerance);

            // The best estimate may improve, within what the release admitted to.
            Assert.Equal(then.Number("logZ"), now.Number("logZ"), then.Number("errorEstimate") + Tolerance);
        }
    }
}

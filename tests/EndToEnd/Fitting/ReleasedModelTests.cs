using System.Text.Json;
using Wick.Data;

namespace Wick.EndToEnd.Tests.Fitting;

/// <summary>The fits and the saved models of release 8bb6830 must give what they gave.</summary>
public class ReleasedModelTests
{
    // A saved model repeats no search, so only EP's own tolerance is left.
    private const double AfterSolving = 1e-4;

    // A search may end a little elsewhere. A hundredth of a hyperparameter moves the evidence far less, at its top.
    private const double AfterSearching = 1e-2;
    private const double EvidenceAfterSearching = 2e-3;

    // Words that may change, and the lists whose length depends on them or on the machine.
    private static readonly string[] Advisory = ["notes", "verdict", "errorEstimate", "errorSources"];

    private static readonly Dictionary<string, JsonElement> Recorded =
        Repository.Cases("release/models/results.jsonl").ToDictionary(line => line.GetProperty("name").GetString()!);

    public static TheoryData<string> Names => [.. Recorded.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_saved_model_predicts_as_it_did(string name)
    {
        JsonElement then = Recorded[name].GetProperty("forecast");
        (string model, string rows) = (Locate($"{name}.json"), Command(name)[^1]);

        JsonElement printed = Tool.Json("predict", model, rows);
        SavedModel saved = SavedModel.FromJson(File.ReadAllText(model));

        Assert.Empty(Keys(then).Except(Keys(printed)));
        Agree(then, printed, AfterSolving, [.. then.EnumerateObject().Select(key => key.Name).Except(Advisory)]);
        Agree(then, JsonElement.Parse(saved.Predict(Table.Read(rows)).ToJson()), AfterSolving, "predictions");
        Assert.Equal(then.Number("logZ"), saved.Result.LogZ, AfterSolving);
        Assert.Equal(Command(name)[0], saved.Kind);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_command_gives_the_released_keys_and_numbers(string name)
    {
        JsonElement then = Recorded[name].GetProperty("fit");

        JsonElement now = Tool.Json(Command(name));

        Assert.Empty(Keys(then).Except(Keys(now)));
        Assert.Equal(then.Number("logZ"), now.Number("logZ"), EvidenceAfterSearching);
        Assert.Equal(then.Number("logZEP"), now.Number("logZEP"), EvidenceAfterSearching);
        Agree(then, now, AfterSearching, "meanEP", "factor", "parameters");
        if (Command(name)[0] == "gp")
        {
            Agree(then, now, AfterSearching, "predictions");
            return;
        }

        Assert.Equal(then.GetProperty("groups").GetArrayLength(), now.GetProperty("groups").GetArrayLength());
        Assert.All(then.GetProperty("groups").EnumerateArray(), (group, i) =>
            Agree(group, now.GetProperty("groups")[i], AfterSearching, "name", "sd", "learned"));
        Assert.All(then.GetProperty("coefficients").EnumerateArray(), (coefficient, i) =>
            Agree(coefficient, now.GetProperty("coefficients")[i], AfterSearching, "name", "meanEP"));
    }

    private static string[] Command(string name) =>
        [.. Recorded[name].GetProperty("command").EnumerateArray().Select(word => Locate(word.GetString()!))];

    private static string Locate(string word) =>
        Repository.PathOf($"tests/Fixtures/release/models/{word}") is var path && File.Exists(path) ? path : word;

    /// <summary>The path of every key, at any depth.</summary>
    private static IEnumerable<string> Keys(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().SelectMany(key =>
            Keys(key.Value).Select(inner => $"{key.Name}.{inner}").Prepend(key.Name)),
        JsonValueKind.Array => element.EnumerateArray().SelectMany(Keys).Distinct(),
        _ => [],
    };

    private static void Agree(JsonElement then, JsonElement now, double tolerance, params string[] keys) =>
        Assert.All(keys, key => Compare(then.GetProperty(key), now.GetProperty(key), tolerance, key));

    private static void Compare(JsonElement then, JsonElement now, double tolerance, string path)
    {
        Assert.True(then.ValueKind == now.ValueKind, $"{path} is {now}, not {then}.");
        switch (then.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(then.EnumerateObject(), key =>
                    Compare(key.Value, now.GetProperty(key.Name), tolerance, $"{path}.{key.Name}"));
                break;
            case JsonValueKind.Array:
                Assert.Equal(then.GetArrayLength(), now.GetArrayLength());
                Assert.All(then.EnumerateArray(), (entry, i) => Compare(entry, now[i], tolerance, $"{path}[{i}]"));
                break;
            default:
                Assert.True(
                    then.ValueKind == JsonValueKind.Number
                        ? Math.Abs(then.Number() - now.Number()) <= tolerance * Math.Max(1, Math.Abs(then.Number()))
                        : then.ToString() == now.ToString(),
                    $"{path} is {now}, not {then}.");
                break;
        }
    }
}

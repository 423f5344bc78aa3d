using System.Text.Json;
using System.Text.Json.Nodes;

namespace Wick.EndToEnd.Tests.Fitting;

public sealed class SavingTests : IDisposable
{
    private static readonly string Program = Path.Combine(AppContext.BaseDirectory, "wick.dll");
    private static readonly string Committed = Repository.PathOf("tests/Fixtures/learning/line_v1.json");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("labels", null, "--standardize")]
    [InlineData("gaussian", "n", "--weights n --kernel matern32+linear(columns=x) --prior-mean 90 --learn mean")]
    [InlineData("student-t", null, "--factor student-t --learn all --lengthscale 2 --no-error-estimate --samples 200")]
    [InlineData("labels", null, "--inducing 7 --seed 3")]
    [InlineData("binomial", "trials", "--factor binomial --learn all")]
    [InlineData("words", "n", "--categorical n --lengthscale 2,9")]
    [InlineData("words", null, "--levels low,medium,high")]
    [InlineData("gaussian", null, "--factor own.factor --learn all")]
    public async Task A_saved_model_predicts_the_same_numbers_in_a_new_process(string kind, string? extra, string flags)
    {
        string own = scratch.Write("own.factor", Simulated.OwnFactor);
        string train = Simulated.Write(scratch, kind, 40, 1, extra), test = Simulated.Write(scratch, kind, 5, 2, extra);
        string model = scratch.PathOf("model.json");
        JsonElement fitted = Tool.Json([
            "gp", train, "--predict", test, "--save", model,
            .. flags.Split(' ').Select(word => word == "own.factor" ? own : word)]);
        File.Delete(train);
        File.Delete(own);

        Outcome outcome = await Dotnet.RunAsync(scratch.Folder, [Program, "predict", model, test, "--json"]);

        Assert.All(
            ["predictions", "logLoss", "logZ", "kernel", "parameters", "priorMean"],
            key => Assert.Equal(
                fitted.GetProperty(key).GetRawText(), outcome.Succeeded().JsonLines[0].GetProperty(key).GetRawText()));
    }

    [Fact]
    public void A_file_of_version_1_predicts_the_closed_form()
    {
        // y = 3 and 7 at x = 1 and 2, with the mean 1, unit noise and a slope from N(0, 4): its posterior has the
        // precision 1/4 + 5 and the mean (2 + 12) / that.
        const double Precision = 5.25, Slope = 14 / Precision;
        JsonElement row =
            Tool.Json("predict", Committed, scratch.Write("new.csv", "x\n3\n")).GetProperty("predictions")[0];

        Assert.Equal(1 + 3 * Slope, row.Number("mean"), 1e-9);
        Assert.Equal(9 / Precision, row.Number("variance"), 1e-9);
        Assert.Equal(
            1 + 3 * Slope + 1.959963984540054 * Math.Sqrt(1 + 9 / Precision),
            row.GetProperty("response").Number("upper"),
            1e-9);
    }

    [Fact]
    public void A_mixed_model_of_version_1_predicts_its_closed_form()
    {
        JsonElement rows = Tool.Json(
            "predict", Repository.PathOf("tests/Fixtures/learning/groups_v1.json"),
            scratch.Write("new.csv", "g,x\na,2\nz,2\n")).GetProperty("predictions");

        // Ridge regression in NumPy, for a level that was seen and a new one.
        Assert.Equal(4.787847142235533, rows[0].Number("mean"), 1e-9);
        Assert.Equal(0.22171030740484785, rows[0].Number("variance"), 1e-9);
        Assert.Equal(4.119235199262842, rows[1].Number("mean"), 1e-9);
        Assert.Equal(1.4001382170006909, rows[1].Number("variance"), 1e-9);
    }

    [Fact]
    public void The_example_of_version_1_gives_what_a_fit_gives()
    {
        string Example(string name) => Repository.PathOf($"examples/{name}");
        Assert.Equal(
            Tool.Json("gp", Example("moons.csv"), "--predict", Example("moons_new.csv")).Number("logLoss"),
            Tool.Json("predict", Example("moons_model.json"), Example("moons_new.csv")).Number("logLoss"),
            1e-3);
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":3", "version 3, which is newer")]
    [InlineData("\"wick-model\"", "\"other\"", "is not a saved model")]
    [InlineData("[3,7]", "[3,8]", "do not match its checksum")]
    [InlineData("}}", "", "is damaged")]
    public void A_changed_file_is_refused(string before, string after, string message) =>
        Predict(File.ReadAllText(Committed).Replace(before, after)).Refused("model.json", message);

    [Fact]
    public void A_factor_is_never_read_from_a_path()
    {
        JsonObject model = Unchecked();
        model["factor"]!["name"] = Repository.PathOf("examples/gaussian.factor");
        Predict(model.ToJsonString()).Refused("is none that this version knows by name");
    }

    [Fact]
    public void Reformatting_is_no_damage() =>
        Predict(JsonNode.Parse(File.ReadAllText(Committed))!.ToString().Replace("1E-06", "0.000001")).Succeeded();

    [Fact]
    public void No_wrong_or_absent_value_gets_past_as_a_crash()
    {
        static IEnumerable<JsonNode> Below(JsonNode node) =>
            (node is JsonObject keys ? keys.Select(key => key.Value) : node as JsonArray ?? [])
            .OfType<JsonNode>().SelectMany(child => Below(child).Prepend(child));
        string[] wrong = ["null", "-1", "7", "1e999", "\"inf\"", "\"ordinal\"", "\"levels\"", "[]", "[null]", "{}", ""];
        foreach (int place in Enumerable.Range(0, Below(Unchecked()).Count()))
        {
            foreach (string value in wrong)
            {
                JsonObject model = Unchecked();
                JsonNode node = Below(model).ElementAt(place);
                string path = node.GetPath();
                if (value.Length > 0)
                {
                    node.ReplaceWith(JsonNode.Parse(value));
                }
                else
                {
                    _ = node.Parent is JsonArray list
                        ? list.Remove(node)
                        : ((JsonObject)node.Parent!).Remove(node.GetPropertyName());
                }

                Outcome outcome = Predict(model.ToJsonString());
                Assert.True(outcome.Status is 0 or 2, $"{path} = {value}: {outcome.Error}");
            }
        }
    }

    private static JsonObject Unchecked()
    {
        JsonObject model = JsonNode.Parse(File.ReadAllText(Committed))!.AsObject();
        model.Remove("checksum");
        return model;
    }

    private Outcome Predict(string model) =>
        Tool.Run("predict", scratch.Write("model.json", model), scratch.Write("new.csv", "x,y\n3,9\n"));
}

using System.Text.Json;
using Wick.Data;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>A column's name never changes a model in silence.</summary>
public sealed class ColumnNameTests : IDisposable
{
    private static readonly string Train = Repository.PathOf("tests/Fixtures/release/models/train.csv");

    private static readonly Dictionary<string, JsonElement> Misread =
        Repository.Cases("files/cases/cases.jsonl").ToDictionary(line => line.GetProperty("name").GetString()!);

    private readonly Scratch scratch = new();

    public static TheoryData<string> MisreadFiles => [.. Misread.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(MisreadFiles))]
    public void A_file_that_was_misread_gives_the_right_coefficients(string name)
    {
        JsonElement line = Misread[name];
        JsonElement fit = Tool.Json([.. line.GetProperty("command").EnumerateArray()
            .Select(word => word.GetString() == name ? Sample.PathOf($"cases/{name}") : word.GetString()!)]);

        Assert.All(line.GetProperty("right").EnumerateArray(), right => Assert.Equal(
            right.Number("value"),
            right.GetProperty("key").GetString()!.Split('.')
                .Aggregate(fit, (part, key) => int.TryParse(key, out int i) ? part[i] : part.GetProperty(key)).Number(),
            right.Number("within")));
        if (line.TryGetProperty("names", out JsonElement names))
        {
            Assert.Equal(
                names.EnumerateArray().Select(entry => $"{entry}"),
                fit.GetProperty("coefficients").EnumerateArray().Select(entry => $"{entry.GetProperty("name")}"));
        }
    }

    [Theory]
    [InlineData("y", null)]
    [InlineData("cured", null)]
    [InlineData("y", "student-t")]
    [InlineData("count", "poisson")]
    [InlineData("count", "negative-binomial")]
    [InlineData("grade", "ordinal")]
    public void Renaming_the_columns_that_a_formula_names_changes_no_number(string target, string? factor)
    {
        string[] formulas =
        [
            "{0} + {1} + offset({2}) + (1 | {3})", "{0} * {3} + {1} - {2}", ". - {2} - {3}",
            ". + log({1}) - {3} + {0}:{2}", "{0} + I({2}^2) + offset(log({1})) + (0 + {0} | {3})",
        ];
        Table table = Table.Read(Train);
        Column[] predictors = [.. "x w z arm".Split(' ').Select(table.Get)];
        double[] Numbers(string formula, string[] names)
        {
            IEnumerable<Column> renamed = predictors.Zip(names, (column, name) => new Column(column.Source, name));
            GlmFit fit = new GlmModel(
                new Table([.. renamed, table.Get(target)]),
                new ModelDescription
                {
                    Formula = $"{target} ~ {string.Format(null, formula, names)}",
                    Factor = factor,
                }).Fit();
            return [fit.Result.LogZ, .. fit.Coefficients.SelectMany(entry => new[] { entry.Mean, entry.Sd })];
        }

        var random = new Random(27);
        foreach (string formula in formulas)
        {
            string[] names = ["scale", "exposure", "threshold", "nu", "dispersion", "trials", "step", "weights"];
            random.Shuffle(names.AsSpan(0, factor is null or "poisson" ? 4 : names.Length));

            // A dot alone does not name the columns that it stands for.
            names = formula.StartsWith(". -", StringComparison.Ordinal) ? ["p", "q", .. names] : names;
            Assert.Equal(Numbers(formula, ["a", "b", "c", "d"]), Numbers(formula, names[..4]));
        }
    }

    [Theory]
    [InlineData("threshold", "y", "")]
    [InlineData("scale", "kind", "")]
    [InlineData("scale", "kind", "--factor multinomial")]
    [InlineData("scale", "grade", "--levels low,mid,high")]
    [InlineData("scale", "y", "--set scale=1")]
    [InlineData("scale", "y", "--learn scale")]
    public void A_column_is_a_feature_unless_the_model_has_that_parameter_open(string name, string target, string flags)
    {
        JsonElement fit = Tool.Json(
            ["gp", Renamed(name, target), .. Sample.Given, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal($"""["x","{name}"]""", $"{fit.GetProperty("features")}");
        Assert.Equal("{}", $"{fit.GetProperty("parameterColumns")}");
    }

    [Fact]
    public void A_column_that_gives_a_parameter_is_named_in_the_report_and_the_json()
    {
        string path = Renamed("scale", "y");

        Outcome report = Tool.Run("glm", path, "--formula", "y ~ x").Succeeded();

        Assert.Contains("scale from column 2", report.Output);
        Assert.Contains("column 2 (scale) gives the scale of the factor gaussian", report.Error);
        Assert.Equal("""{"scale":"scale"}""", $"{Tool.Json("glm", path).GetProperty("parameterColumns")}");
        Assert.Empty(Tool.Run("glm", path, "--bind", "scale=scale").Succeeded().Error);
    }

    [Theory]
    [InlineData("gp")]
    [InlineData("glm")]
    public void A_bound_column_is_as_one_of_the_parameter_s_name(string command)
    {
        (string named, string other) = (Renamed("exposure", "count"), Renamed("years", "count"));
        string[] bound = [command, other, "--factor", "poisson", "--bind", "exposure=years"];

        JsonElement expected = Tool.Json(command, named, "--factor", "poisson", "--predict", named);
        Outcome report = Tool.Run([.. bound, "--save", scratch.PathOf("model.json")]).Succeeded();
        JsonElement saved = Tool.Json("predict", scratch.PathOf("model.json"), other);

        Assert.Contains("exposure from column 2 (years)", report.Output);
        Assert.Equal("""{"exposure":"years"}""", $"{saved.GetProperty("parameterColumns")}");
        Assert.Equal(expected.Number("logZ"), saved.Number("logZ"), 1e-5);
        Assert.Equal(expected.Number("logLoss"), saved.Number("logLoss"), 1e-5);
    }

    [Theory]
    [InlineData("--factor poisson --bind exposur=years", "Did you mean 'exposure'?")]
    [InlineData("--factor poisson --bind exposure=year", "no column 'year'")]
    [InlineData("--factor poisson --bind exposure", "--bind takes NAME=COLUMN")]
    [InlineData("--factor poisson --bind exposure=years --set exposure=2", "--set gives it a value")]
    [InlineData("--factor poisson --bind exposure=count --target count", "cannot also give a parameter")]
    [InlineData("--bind exposure=years", "no --factor is named")]
    [InlineData("--bind threshold=years", "gaussian, has none of that name")]
    public void A_binding_that_cannot_be_is_refused(string flags, string message) =>
        Tool.Run(["glm", Renamed("years", "count"), .. flags.Split(' ')]).Refused(message);

    /// <summary>A table of x, a positive column of this name, and a target.</summary>
    private string Renamed(string name, string target)
    {
        Table table = Table.Read(Train);
        return scratch.Write($"{name}.csv", $"x,{name},{target}\n" + string.Concat(Enumerable.Range(0, 30)
            .Select(row => $"{table.Get("x")[row]},{table.Get("w")[row]},{table.Get(target)[row]}\n")));
    }
}

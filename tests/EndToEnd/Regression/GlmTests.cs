using System.Text.Json;
using System.Text.Json.Nodes;
using Wick.Data;

namespace Wick.EndToEnd.Tests.Regression;

public sealed class GlmTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Data => scratch.Write("small.csv", Small.Table);

    [Fact]
    public void Normal_noise_gives_the_estimates_of_least_squares()
    {
        JsonElement result = Glm(
            Data, "y ~ x * g + offset(log(t))", "--factor", "gaussian", "--prior-sd", "1000",
            "--hyperparameters", "point");

        // From R's lm.
        Alike([1.86407284, 2.92045732, -0.15790816, -1.16794034], result.Figures("coefficients", "mean"), 1e-5);
        Alike([0.45227963, 0.40107019, 0.60056216, 0.59942676], result.Figures("coefficients", "sd"), 1e-3);
        Assert.Equal(0.96715314, result.GetProperty("parameters").GetProperty("scale").GetDouble(), 1e-3);
    }

    [Fact]
    public void The_default_priors_do_not_depend_on_a_column_s_origin_or_unit()
    {
        string moved = Edited(cells => cells[2] = $"{2_000_000 + 1000 * int.Parse(cells[2], null)}");

        JsonElement plain = Glm(Data, "y ~ z", "--factor", "poisson");
        JsonElement result = Glm(moved, "y ~ z", "--factor", "poisson");

        Assert.Equal(plain.GetProperty("logZ").GetDouble(), result.GetProperty("logZ").GetDouble(), 1e-6);
        Assert.Equal(plain.Figures("coefficients", "mean")[1], 1000 * result.Figures("coefficients", "mean")[1], 1e-5);
    }

    [Fact]
    public void A_weight_counts_as_copies_of_its_row()
    {
        string[] lines = Small.Table.Split('\n');
        string copies = scratch.Write("copies.csv", string.Join('\n', lines.Take(1).Concat(
            lines.Skip(1).SelectMany(line => Enumerable.Repeat(line, int.Parse(line.Split(',')[2], null))))));

        JsonElement expected = Glm(copies, "y ~ x + (1 | f)", "--factor", "poisson", "--group-sd", "f=0.5");
        JsonElement result =
            Glm(Data, "y ~ x + (1 | f)", "--factor", "poisson", "--group-sd", "f=0.5", "--weights", "z");

        Assert.Equal(expected.GetProperty("logZ").GetDouble(), result.GetProperty("logZ").GetDouble(), 1e-5);
        Alike(expected.Figures("coefficients", "sd"), result.Figures("coefficients", "sd"), 1e-5);
    }

    [Fact]
    public void A_new_level_is_predicted_from_its_prior()
    {
        string fresh = scratch.Write("new.csv", "x,f\n0,other\n");

        JsonElement result =
            Glm(Data, "y ~ x + (1 | f)", "--set", "scale=1", "--group-sd", "f=3", "--predict", fresh);

        double sd = result.Figures("coefficients", "sd")[0];
        Alike([result.Figures("coefficients", "mean")[0]], result.Figures("predictions", "mean"), 1e-9);
        Alike([sd * sd + 9], result.Figures("predictions", "variance"), 1e-9);
    }

    [Theory]
    [InlineData("y ~ x * g + offset(log(t)) + (x || f/g)", "negative-binomial")]
    [InlineData("y ~ x + (1 | f)", "ordinal")]
    [InlineData("g ~ 1", "binomial")]
    public void A_saved_model_predicts_as_the_fit_did(string formula, string factor)
    {
        string saved = scratch.PathOf("model.json");
        JsonElement fit = Glm(Data, formula, "--factor", factor, "--predict", Data, "--loo", "--save", saved);

        JsonElement again = Tool.Json("predict", saved, Data);

        Assert.Equal(fit.GetProperty("predictions").GetRawText(), again.GetProperty("predictions").GetRawText());
    }

    [Fact]
    public void A_saved_design_that_names_no_feature_is_refused()
    {
        string saved = scratch.PathOf("model.json");
        Glm(Data, "y ~ x", "--save", saved);
        JsonObject file = JsonNode.Parse(File.ReadAllText(saved))!.AsObject();
        file.Remove("checksum");
        file["design"]!["terms"]![0]!["columns"]![1]!["parts"]![0]!["feature"] = 7;

        Tool.Run("predict", scratch.Write("edited.json", file.ToJsonString()), Data).Refused("damaged", "design");
    }

    [Fact]
    public void A_row_without_its_group_is_a_level_by_itself()
    {
        string gaps = Edited(cells => cells[3] = cells[0] == "0" ? "NA" : cells[3]);
        string named = Edited(cells => cells[3] = cells[0] == "0" ? $"row{cells[2]}" : cells[3], "named.csv");
        string[] flags = ["--factor", "poisson", "--group-sd", "f=1"];

        JsonElement result = Glm(gaps, "y ~ x + (1 | f)", [.. flags, "--missing", "impute"]);

        JsonElement expected = Glm(named, "y ~ x + (1 | f)", flags);
        Alike(expected.Figures("coefficients", "sd"), result.Figures("coefficients", "sd"), 1e-9);
        Tool.Run(["glm", gaps, "--formula", "y ~ (1 | f)", .. flags]).Refused("line 3", "--missing drop");
    }

    [Fact]
    public void Collinear_columns_and_separated_classes_have_notes()
    {
        string data = scratch.Write("odd.csv", "a,b,y\n1,3,no\n2,5,no\n3,7,no\n4,9,yes\n5,11,yes\n6,13,yes\n");

        Assert.Contains("b follows from a", Glm(data, "y ~ a + b").Notes(), StringComparison.Ordinal);
        Assert.Contains("separated by a", Glm(data, "y ~ a").Notes(), StringComparison.Ordinal);
        Assert.Empty(Glm(Data, "y ~ x + f", "--factor", "poisson").Notes());
    }

    [Fact]
    public void A_binomial_response_names_its_trials()
    {
        const string Rows = "1,10,a\n4,12,b\n2,9,a\n7,11,b\n";

        JsonElement result = Glm(scratch.Write("n.csv", $"s,n,f\n{Rows}"), "cbind(s, n - s) ~ .");

        JsonElement expected = Glm(scratch.Write("trials.csv", $"s,trials,f\n{Rows}"), "s ~ f", "--factor", "binomial");
        Assert.Equal(expected.GetProperty("logZ").GetDouble(), result.GetProperty("logZ").GetDouble());
    }

    [Theory]
    [InlineData("f ~ x", "--seed", "0", "--levels")]
    [InlineData("y ~ (1 | f)", "--group-sd", "ff=1", "only f")]
    [InlineData("y ~ (1 | f)", "--group-sd", "f=-1", "0 or more")]
    [InlineData("y ~ offset(log(x))", "--seed", "0", "line 3")]
    [InlineData("y ~ offset(f)", "--seed", "0", "needs numbers")]
    [InlineData("y ~ 0", "--seed", "0", "no column")]
    [InlineData("y ~ x", "--target", "z", "the formula has")]
    public void A_model_that_cannot_be_is_refused(string formula, string flag, string value, string reason) =>
        Tool.Run("glm", Data, "--formula", formula, flag, value).Refused(reason);

    [Fact]
    public void The_library_has_the_report_and_the_effects_of_the_command()
    {
        const string Formula = "y ~ x + (1 | f)";
        GlmFit fit = new GlmModel(Table.Read(Data), new() { Formula = Formula, Factor = "poisson" }).Fit();
        string[] command = ["glm", Data, "--formula", Formula, "--factor", "poisson"];

        string report = Tool.Run(command).Succeeded().Output;

        Assert.All(fit.Summary().Split('\n').Where(line => line.Contains("  x  ", StringComparison.Ordinal)
            || line.Contains("evidence  ", StringComparison.Ordinal)).DefaultIfEmpty("none"),
            line => Assert.Contains(line, report, StringComparison.Ordinal));
        Assert.Equal(fit.ToCsv(), Tool.Run([.. command, "--output", "-"]).Output);
        Assert.StartsWith("group,level,mean,sd,lower,upper\nf,a,", fit.ToCsv(), StringComparison.Ordinal);
    }

    [Fact]
    public void Solve_takes_a_design_and_gives_the_weights()
    {
        // One weight with the prior N(1, 4) is seen as 2 w + 1 = 5 and as w − 1 = 2, each with unit noise.
        string problem = scratch.Write("problem.json", """
            {"covariance": [[4]], "mean": [1], "design": [[2], [1]], "offset": [1, -1], "parameters": {"y": [5, 2]}}
            """);

        JsonElement weights = Tool.Json("solve", problem, "--factor", "gaussian").GetProperty("weights");

        Assert.Equal((0.25 + 8 + 3) / 5.25, weights.GetProperty("mean")[0].GetDouble(), 1e-12);
        Assert.Equal(1 / 5.25, weights.GetProperty("variance")[0].GetDouble(), 1e-12);
    }

    public void Dispose() => scratch.Dispose();

    private static JsonElement Glm(string data, string formula, params string[] flags) =>
        Tool.Json(["glm", data, "--formula", formula, .. flags]);

    private static void Alike(double[] expected, double[] actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private string Edited(Action<string[]> edit, string name = "edited.csv") =>
        scratch.Write(name, string.Join('\n', Small.Table.Split('\n').Select((line, i) =>
        {
            string[] cells = line.Split(',');
            if (i > 0)
            {
                edit(cells);
            }

            return string.Join(',', cells);
        })));
}

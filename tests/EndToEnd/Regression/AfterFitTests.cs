using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>Means, contrasts, draws, checks and comparisons.</summary>
public sealed class AfterFitTests : IDisposable
{
    private static readonly string[] Herds =
        ["glm", Data("cbpp.csv"), "--formula", "cbind(incidence, size - incidence) ~ factor(period) + (1 | herd)"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Means_and_contrasts_are_those_of_emmeans()
    {
        Assert.All(Repository.Cases("posteriors/means.jsonl"), reference =>
        {
            string[] command = [.. reference.GetProperty("command").EnumerateArray().Select(word => word.GetString()!)];
            JsonElement result = Tool.Json([command[0], Data(command[1]), .. command[2..]]);
            Assert.All(reference.GetProperty("right").EnumerateArray(), right =>
            {
                string[] key = right.GetProperty("key").GetString()!.Split('.');
                JsonElement row = result.GetProperty(key[0])[int.Parse(key[1], CultureInfo.InvariantCulture)];
                Assert.Equal(right.Number("value"), row.Number(key[2]), right.Number("within"));
            });
        });
    }

    [Fact]
    public void Draws_reproduce_the_reported_posterior_and_a_saved_model_repeats_them()
    {
        const int Count = 4000;
        string saved = scratch.PathOf("model.json");
        JsonElement result = Tool.Json([.. Herds, "--draws", $"{Count}", "--save", saved]);
        JsonElement[] coefficients = [.. result.GetProperty("coefficients").EnumerateArray()];
        double[] Draws(JsonElement row) => result.GetProperty("draws").Vector(row.GetProperty("name").GetString()!);

        // Each bound is four standard errors.
        double error = 4 / Math.Sqrt(Count), ofTail = error * Math.Sqrt(0.025 * 0.975);
        Assert.All([.. coefficients, result.GetProperty("posterior").GetProperty("hyperparameters")[0]], row =>
        {
            Assert.Equal(row.Number("mean"), Draws(row).Mean(), error * row.Number("sd"));
            Assert.Equal(row.Number("sd"), Draws(row).StandardDeviation(), error * row.Number("sd"));
            Assert.Equal(0.025, Draws(row).Average(draw => draw < row.Number("lower") ? 1 : 0), ofTail);
            Assert.Equal(0.025, Draws(row).Average(draw => draw > row.Number("upper") ? 1 : 0), ofTail);
        });
        double[,] covariance = result.Matrix("coefficientCovariance");
        Assert.Equal(
            covariance[0, 1] / Math.Sqrt(covariance[0, 0] * covariance[1, 1]),
            Correlation.Pearson(Draws(coefficients[0]), Draws(coefficients[1])), error);
        JsonElement herds = result.GetProperty("groups")[0].GetProperty("effects");
        Assert.Equal(
            herds.Vector("mean")[0], result.GetProperty("draws").Vector("herd[1]").Mean(),
            error * herds.Vector("sd")[0]);
        Assert.Equal(
            Draws(coefficients[0])[7],
            Tool.Json("predict", saved, "--draws", $"{Count}").GetProperty("draws").Vector("(Intercept)")[7], 1e-3);
    }

    [Fact]
    public void A_logit_gives_odds_ratios_and_the_population_has_the_means_of_the_grid()
    {
        string rows = scratch.Write("new.csv", "period,incidence,size\n1,0,1\n2,0,1\n");
        JsonElement result = Tool.Json(
        [
            .. Herds, "--means", "period", "--combination", "-2 * factor(period)2", "--predict", rows, "--population",
            "--mean-intervals",
        ]);
        JsonElement mean = result.GetProperty("means")[1], contrast = result.GetProperty("contrasts")[0];
        JsonElement second = result.GetProperty("coefficients")[1], sum = result.GetProperty("combinations")[0];

        Assert.Equal("odds ratio", result.GetProperty("ratioKind").GetString());
        Assert.Equal(Math.Exp(-second.Number("lower")), contrast.GetProperty("ratio").Number("upper"), 1e-2);
        Assert.Equal(-2 * second.Number("upper"), sum.Number("lower"), 1e-3);
        Assert.InRange(sum.Number("probabilityPositive"), 0.99, 1);
        Assert.Equal(1 / (1 + Math.Exp(-mean.Number("upper"))), mean.GetProperty("response").Number("upper"), 1e-5);
        Assert.Equal(mean.Number("sd"), Math.Sqrt(result.GetProperty("predictions")[1].Number("variance")), 1e-6);
        Assert.Equal(mean.Number("lower"), result.GetProperty("predictedMeans")[1].Number("lower"), 1e-4);
    }

    [Fact]
    public void A_computed_number_is_held_at_the_mean_of_its_column()
    {
        JsonElement result = Tool.Json(
            "glm", Data("oats.csv"), "--formula", "yield ~ Variety + I(nitro^2)", "--means", "Variety");
        JsonElement coefficients = result.GetProperty("coefficients");

        Assert.Equal(
            coefficients[0].Number("mean") + 0.3 * 0.3 * coefficients[3].Number("mean"),
            result.GetProperty("means")[0].Number("mean"), 1e-6);
    }

    [Fact]
    public void Salamanders_are_overdispersed_and_prefer_the_negative_binomial()
    {
        JsonElement Fit(string factor) => Tool.Json(
            "glm", Data("salamanders.csv"), "--formula", "count ~ spp + mined + (1 | site)", "--factor", factor,
            "--hyperparameters", "point", "--save", scratch.PathOf($"{factor}.json"));

        Assert.Contains("overdispersion", Fit("poisson").GetProperty("modelWarnings").GetRawText());
        Assert.Empty(Fit("negative-binomial").GetProperty("modelWarnings").EnumerateArray());
        JsonElement models = Tool
            .Json("compare", scratch.PathOf("poisson.json"), scratch.PathOf("negative-binomial.json"))
            .GetProperty("models");
        Assert.Equal(0, models[1].Number("difference"));
        Assert.True(models[0].Number("difference") < -2 * models[0].Number("standardError"));
    }

    [Fact]
    public void A_comparison_allows_for_a_transformed_response_and_refuses_other_rows()
    {
        string Saved(string name, string formula)
        {
            var run = Tool.Run("glm", Data("oats.csv"), "--formula", formula, "--save", scratch.PathOf(name));
            Assert.DoesNotContain("poisson", run.Succeeded().Error);
            return scratch.PathOf(name);
        }

        string plain = Saved("plain.json", "yield ~ nitro"), scaled = Saved("scaled.json", "I(yield / 10) ~ nitro");
        Assert.All(
            Tool.Json("compare", plain, scaled).GetProperty("models").EnumerateArray(),
            model => Assert.Equal(0, model.Number("difference"), 0.05));
        Tool.Run("glm", Data("oats.csv"), "--formula", "nitro ~ yield", "--save", scaled).Succeeded();
        Tool.Run("compare", plain, scaled).Refused("not models of the same rows");
    }

    [Fact]
    public void Residuals_of_a_right_model_are_normal_and_a_wild_row_is_named()
    {
        var random = new Random(1);
        string rows = "x,y\n" + string.Concat(Enumerable.Range(0, 400).Select(
            i => $"{i % 20},{Poisson.Sample(random, Math.Exp(0.1 * (i % 20)))}\n"));
        JsonElement right = Tool.Json("glm", scratch.Write("right.csv", rows), "--factor", "poisson", "--residuals");
        JsonElement wild = Tool.Json("glm", scratch.Write("wild.csv", rows + "19,70\n"), "--factor", "poisson");

        Assert.Empty(right.GetProperty("modelWarnings").EnumerateArray());
        Assert.Equal(0, right.Vector("residuals").Mean(), 0.15);
        Assert.Equal(1, right.Vector("residuals").StandardDeviation(), 0.11);
        Assert.Matches("great influence.*402", wild.GetProperty("modelWarnings").GetRawText());
    }

    [Theory]
    [InlineData("--means", "nitro", "--categorical nitro")]
    [InlineData("--means", "Block", "The formula has 'Variety'")]
    [InlineData("--combination", "nitro + weight", "cannot be read from '+ weight'")]
    public void A_wrong_question_is_explained(string flag, string value, string message) =>
        Tool.Run("glm", Data("oats.csv"), "--formula", "yield ~ Variety + nitro", flag, value).Refused(message);

    private static string Data(string name) => Repository.PathOf($"tests/Fixtures/posteriors/{name}");
}

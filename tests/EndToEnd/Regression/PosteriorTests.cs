using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>Holds glm's intervals to values from outside: Stan, closed forms, grids and R.</summary>
public sealed class PosteriorTests : IDisposable
{
    private static readonly string[] Ends = ["lower", "upper"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Named(string file, string prefix) =>
        [.. Repository.Cases($"posteriors/{file}").Select(NameOf)
            .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Named), "stan.jsonl", "")]
    public void The_limits_are_Stans_and_the_estimate_covers_the_gap(string name)
    {
        JsonElement given = Case("stan.jsonl", name), expected = given.GetProperty("expected");
        double noise = 3 / Math.Sqrt(given.GetProperty("stan").Number("leastEffective"));

        JsonElement fit = Run(given, "posteriors"), posterior = fit.GetProperty("posterior");

        double ofCoefficients = Gap(expected, fit, "mean", "lower", "upper");
        double ofHyperparameters = HyperparameterGap(expected, fit, "lower", "median", "upper");
        Assert.InRange(ofCoefficients - noise, -1, 0.15);
        Assert.InRange(ofHyperparameters - noise, -1, 0.25);
        Assert.InRange(posterior.Number("errorEstimate"), Math.Max(ofCoefficients, ofHyperparameters) - noise, 0.2);
        Assert.Equal("reliable", fit.GetProperty("verdict").GetString());
    }

    [Theory]
    [MemberData(nameof(Named), "cases/cases.jsonl", "")]
    public void A_case_that_was_wrong_is_right(string name)
    {
        JsonElement given = Case("cases/cases.jsonl", name), fit = Run(given, "posteriors/cases");

        Assert.All(given.GetProperty("right").EnumerateArray(), right => Assert.Equal(
            right.Number("value"),
            right.GetProperty("key").GetString()!.Split('.')
                .Aggregate(fit, (at, step) => int.TryParse(step, out int k) ? at[k] : at.GetProperty(step)).Number(),
            right.Number("within")));
    }

    [Theory]
    [MemberData(nameof(Named), "exact.jsonl", "lm")]
    public void A_plain_regression_has_the_t_intervals(string name)
    {
        JsonElement given = Case("exact.jsonl", name);

        Assert.All(Coefficients(given).Zip(Coefficients(RunExact(given))), pair => Assert.All(Ends, end => Assert.Equal(
            pair.First.Number(end), pair.Second.Number(end),
            0.02 * (pair.First.Number("upper") - pair.First.Number("lower")))));
    }

    [Theory]
    [InlineData("skewed-labels")]
    [InlineData("separated")]
    [InlineData("one-event")]
    [InlineData("few-events")]
    public void Skewed_limits_are_those_of_a_grid(string name)
    {
        JsonElement given = Case("exact.jsonl", name), fit = RunExact(given);

        Assert.InRange(fit.GetProperty("posterior").Number("errorEstimate"), Gap(given, fit, Ends), 0.2);
        Assert.InRange(Gap(given, fit, Ends), 0, 0.15);
    }

    [Fact]
    public void A_funnel_has_the_quantiles_of_a_grid()
    {
        JsonElement given = Case("exact.jsonl", "funnel"), fit = RunExact(given);

        Assert.InRange(fit.GetProperty("posterior").Number("errorEstimate"), HyperparameterGap(given, fit, Ends), 0.2);
    }

    [Fact]
    public void An_accuracy_tightens_the_limits()
    {
        JsonElement given = Case("exact.jsonl", "skewed-labels"), fit = RunExact(given, "--accuracy", "0.1");

        Assert.InRange(fit.GetProperty("posterior").Number("errorEstimate"), Gap(given, fit, Ends), 0.1);
    }

    [Fact]
    public void Toenail_has_the_evidence_and_the_sd_of_quadrature()
    {
        JsonElement expected = Repository.Cases("posteriors/mixed.jsonl")[0].GetProperty("expected");
        JsonElement Fit(params string[] flags) => Tool.Json(
        [
            "glm", PathOf("toenail.csv"), "--formula", "outcome ~ treatment * month + (1 | ID)", "--factor", "logistic",
            "--prior-sd", "10", "--hyperparameters", "point", .. flags,
        ]);

        JsonElement given = Fit("--group-sd", "ID=4");

        Assert.Equal(expected.Number("logZEP"), given.Number("logZEP"), 1e-6);
        Assert.Equal(expected.Number("logZ"), given.Number("logZ"), 0.05);
        Assert.Equal(expected.Number("bestGroupSd"), Fit().GetProperty("groups")[0].Number("sd"), 0.1);
    }

    [Fact]
    public void Tobin_has_the_signs_and_holds_the_estimates_of_survreg()
    {
        // survreg(Surv(durable, durable > 0, type = "left") ~ age + quant, dist = "gaussian"): estimates and their
        // errors.
        (double Value, double Error)[] survreg = [(15.14487, 16.07945), (-0.12906, 0.21858), (-0.04554, 0.05825)];

        JsonElement fit = Tool.Json(
            "glm", PathOf("tobin.csv"), "--formula", "durable ~ age + quant", "--factor", "censored", "--set",
            "lower=0");

        Assert.All(survreg.Zip(Coefficients(fit)), pair =>
            Assert.Equal(pair.First.Value, pair.Second.Number("mean"), pair.First.Error));
        JsonElement scale = fit.GetProperty("posterior").GetProperty("hyperparameters")[0];
        Assert.InRange(5.5725, scale.Number("lower"), scale.Number("upper"));
    }

    [Theory]
    [InlineData("sd=weibull(1)", "half-normal(sd)")]
    [InlineData("sd=half-normal(-1)", "above 0")]
    [InlineData("sd=lkj(2)", "only for correlations")]
    [InlineData("sd(nobody)=half-normal(1)", "sd(Batch), sd, scale")]
    [InlineData("half-normal(1)", "NAME=LAW")]
    public void A_prior_that_cannot_be_is_refused(string prior, string reason) => Tool.Run(
        "glm", PathOf("dyestuff2.csv"), "--formula", "Yield ~ 1 + (1 | Batch)", "--prior", prior).Refused(reason);

    [Fact]
    public void A_level_sets_the_intervals_of_coefficients_and_of_y()
    {
        // With y = 1, 2, 3, 6 the mean has t(3) limits with s / 2, and a new y with s √1.25; t is 1.637744 at 90%.
        string table = scratch.Write("four.csv", "y\n1.0\n2.0\n3.0\n6.0\n");
        double s = Math.Sqrt(14.0 / 3);

        JsonElement fit = Tool.Json("glm", table, "--formula", "y ~ 1", "--level", "0.8", "--predict", table);

        Assert.Equal(3 + 1.637744 * s / 2, Coefficients(fit)[0].Number("upper"), 0.05);
        Assert.Equal(
            3 + 1.637744 * s * Math.Sqrt(1.25), fit.GetProperty("predictions")[0].GetProperty("response")
                .Number("upper"), 0.1);
    }

    [Theory]
    [InlineData("glm", "sleepstudy.csv", "--formula", "Reaction ~ Days + (Days | Subject)")]
    [InlineData("glm", "wine.csv", "--formula", "rating ~ temp + (1 | judge)", "--factor", "ordinal")]
    [InlineData("gp", "tobin.csv", "--target", "durable", "--features", "age", "--hyperparameters", "integrate")]
    [InlineData("gp", "wine.csv", "--target", "temp", "--features", "rating", "--hyperparameters", "integrate")]
    public void A_saved_mixture_predicts_as_the_live_one(string command, string table, params string[] flags)
    {
        string saved = scratch.PathOf("model.json");

        JsonElement live = Tool.Json([command, PathOf(table), .. flags, "--predict", PathOf(table), "--save", saved]);

        JsonElement again = Tool.Json("predict", saved, PathOf(table));
        Assert.NotEmpty(live.GetProperty("posterior").GetProperty("hyperparameters").EnumerateArray());
        Assert.Equal(live.GetProperty("predictions").ToString(), again.GetProperty("predictions").ToString());
        Assert.Equal(live.GetProperty("posterior").ToString(), again.GetProperty("posterior").ToString());
    }

    [Fact]
    public void Weights_with_noise_name_the_other_flag_and_may_be_fractions()
    {
        string table = PathOf("cases/inverse_variances.csv");

        Outcome outcome = Tool.Run("glm", table, "--formula", "y ~ x", "--weights", "w", "--loo").Succeeded();

        Assert.Contains("--precision-weights w", outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("cavit", outcome.Error + outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_coefficient_that_only_its_prior_holds_is_named()
    {
        string rows = string.Concat(Enumerable.Range(0, 90).Select(i => $"g{i % 9},{(i % 9 < 2 ? i / 9 % 2 : 0)}\n"));

        JsonElement fit = Tool.Json("glm", scratch.Write("zeros.csv", "g,y\n" + rows), "--factor", "logistic");

        Assert.All(Enumerable.Range(2, 7), k =>
            Assert.Contains($"gg{k}", fit.GetProperty("notes").ToString(), StringComparison.Ordinal));
    }

    [Fact]
    public void Class_probabilities_at_a_large_amplitude_are_not_too_cautious()
    {
        // The latent value at all five rows is one variable, x ~ N(0, 100²), so P = ∫ Φ(x)⁶ / ∫ Φ(x)⁵ = 0.999.
        string table = scratch.Write("same.csv", "x,y\n0,1\n0,1\n0,1\n0,1\n0,1\n9,-1\n9,-1\n9,-1\n");
        double Mass(int power) => Enumerable.Range(-1000, 60_000).Sum(k =>
            Math.Pow(MathNet.Numerics.Distributions.Normal.CDF(0, 1, k / 100.0), power)
                * Math.Exp(-Math.Pow(k / 1e4, 2) / 2));

        JsonElement fit = Tool.Json("gp", table, "--lengthscale", "1", "--amplitude", "100", "--predict", table);

        Assert.Equal("reliable", fit.GetProperty("verdict").GetString());
        Assert.Equal(Mass(6) / Mass(5), fit.GetProperty("predictions")[0].Number("probability"), 0.01);
    }

    private static string NameOf(JsonElement given) => given.GetProperty("name").GetString()!;

    private static string PathOf(string name) => Repository.PathOf($"tests/Fixtures/posteriors/{name}");

    private static JsonElement Case(string file, string name) =>
        Repository.Cases($"posteriors/{file}").Single(given => NameOf(given) == name);

    private static JsonElement[] Coefficients(JsonElement fit) => [.. fit.GetProperty("coefficients").EnumerateArray()];

    private static JsonElement Run(JsonElement given, string folder) => Tool.Json(
    [
        .. given.GetProperty("command").EnumerateArray().Select(word => word.GetString()!).Select(
            word => Path.GetExtension(word) is ".csv" or ".factor"
                ? word.Insert(word.LastIndexOf('=') + 1, Repository.PathOf($"tests/Fixtures/{folder}") + "/")
                : word),
    ]);

    private static double Gap(JsonElement expected, JsonElement fit, params string[] keys) =>
        Coefficients(expected).Zip(Coefficients(fit), (right, found) => InSds(right, found, keys)).Max();

    private static double HyperparameterGap(JsonElement expected, JsonElement fit, params string[] keys) =>
        expected.GetProperty("hyperparameters").EnumerateObject().Max(right => InSds(
            right.Value,
            fit.GetProperty("posterior").GetProperty("hyperparameters").EnumerateArray()
                .Single(own => NameOf(own) == right.Name),
            keys));

    private static double InSds(JsonElement right, JsonElement found, string[] keys) =>
        keys.Max(key => Math.Abs(found.Number(key) - right.Number(key))) / right.Number("sd");

    private JsonElement RunExact(JsonElement given, params string[] more) => Tool.Json(
    [
        "glm", scratch.Write("table.csv", given.GetProperty("table").GetString()!),
        .. given.GetProperty("flags").EnumerateArray().Select(flag => flag.GetString()!), .. more,
    ]);
}

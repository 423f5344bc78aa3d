using System.Text.Json;
using Wick.Data;
using Wick.Data.Fitting;
using Wick.Numeric.Corrections;
using Wick.Numeric.Propagation;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>Models in which a parameter of the factor has a formula of its own.</summary>
public sealed class ParameterFormulaTests : IDisposable
{
    private static readonly string Sleep = Repository.PathOf("tests/Fixtures/posteriors/sleepstudy.csv");
    private static readonly string[] Ends = ["lower", "upper"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Named(string file) =>
        [.. Repository.Cases($"posteriors/{file}").Select(given => given.GetProperty("name").GetString()!)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Named), "paired.jsonl")]
    public void The_evidence_and_the_moments_are_the_references(string name)
    {
        JsonElement given = Case("paired.jsonl", name), expected = given.GetProperty("expected");
        string[] command = [.. given.GetProperty("command").EnumerateArray().Select(word => word.GetString()!)];
        command[1] = Repository.PathOf($"tests/Fixtures/posteriors/{command[1]}");

        JsonElement fit = Tool.Json(command), terms = expected.GetProperty("terms");

        Assert.Equal(expected.Number("logZEP"), fit.Number("logZEP"), 5e-3);
        Assert.Equal(terms.Number("3") + terms.Number("4"), fit.Number("logR"), 0.01);
        Assert.Equal(expected.Number("logZ"), fit.Number("logZ"), Math.Min(0.04, fit.Number("errorEstimate")));
        Assert.Equal(4, Coefficients(fit).Length);
        Assert.EndsWith(":(Intercept)", Coefficients(fit)[2].GetProperty("name").GetString(), StringComparison.Ordinal);
        foreach (var (found, mean, sd) in Coefficients(fit).Zip(expected.Vector("mean"), expected.Vector("sd")))
        {
            Assert.Equal(mean, found.Number("mean"), 0.1 * sd);
            Assert.Equal(sd, found.Number("sd"), 0.07 * sd);
        }
    }

    [Theory]
    [MemberData(nameof(Named), "spread.jsonl")]
    public void The_estimates_cover_the_gaps_to_a_grid(string name)
    {
        JsonElement given = Case("spread.jsonl", name), response = given.GetProperty("response");

        JsonElement fit = Tool.Json(
            "glm", TableOf(given), "--formula", "y ~ x", "--formula", "scale ~ x", "--prior-sd", "3",
            "--predict", scratch.Write("new.csv", "x,y\n0.8,2.5\n"));

        Assert.Equal(given.Number("logZ"), fit.Number("logZ"), fit.Number("errorEstimate"));
        double error = fit.GetProperty("posterior").Number("errorEstimate");
        Assert.All(Coefficients(given).Zip(Coefficients(fit)), pair => Assert.All(Ends, end =>
            Assert.Equal(pair.First.Number(end), pair.Second.Number(end), error * pair.First.Number("sd"))));
        Assert.All(Ends, end => Assert.Equal(
            response.Number(end), fit.GetProperty("predictions")[0].GetProperty("response").Number(end),
            0.15 * response.Number("sd")));
        Assert.Equal(given.Number("logLoss"), fit.Number("logLoss"), 0.05);
    }

    [Theory]
    [InlineData("laplace", "b")]
    [InlineData("gamma", "shape")]
    public void A_second_predictor_with_no_variance_gives_the_model_with_one(string factor, string parameter)
    {
        string[] command =
        [
            "glm", Sleep, "--formula", "I(Reaction / 40) ~ Days", "--factor", factor, "--prior-sd", "5",
        ];

        JsonElement one = Tool.Json([.. command, "--set", $"{parameter}=1"]);
        JsonElement two = Tool.Json(
            [.. command, "--formula", $"{parameter} ~ 0 + (1 | Subject)", "--group-sd", $"{parameter}:Subject=0"]);

        Assert.Equal(one.Number("logZEP"), two.Number("logZEP"), 1e-6);
        Assert.Equal(one.Number("logR"), two.Number("logR"), 1e-6);
        Assert.Equal(one.Vector("meanShift"), two.Vector("meanShift"), (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(one.Vector("varianceShift"), two.Vector("varianceShift"), (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Theory]
    [InlineData("8-rows-1")]
    [InlineData("12-rows-2")]
    public void The_terms_are_the_contractions_of_the_full_tensors(string name)
    {
        var description = new ModelDescription { Formula = "y ~ x", ParameterFormula = "scale ~ x", PriorSd = 3 };
        Fit fit = Model.OfFormula(Table.Read(TableOf(Case("spread.jsonl", name))), description).Fit(null, default).Fit;
        FixedPoint point = fit.Latent.Best.Solution.Point;
        var series = new PairSeries(point, PairSeries.HighestOrder);
        int rows = series.Rows;

        // s is z over its sd, and r is what that leaves of x.
        (int Variable, double Share)[] Whitened(int row, int index) =>
            index == 1 ? [(rows + row, 1)]
            : point.Posterior.Correlation[row, rows + row] is var rho && Math.Sqrt(1 - rho * rho) is var rest
                ? [(row, 1 / rest), (rows + row, -rho / rest)]
                : [];
        double Covariance(int m, int i, int n, int k) => Whitened(m, i).Sum(a => Whitened(n, k).Sum(
            b => a.Share * b.Share * point.Posterior.Correlation[a.Variable, b.Variable]));
        double Term(int order) => (
            from m in Enumerable.Range(0, rows)
            from n in Enumerable.Range(0, m)
            from left in Enumerable.Range(0, 1 << order)
            from right in Enumerable.Range(0, 1 << order)
            select Enumerable.Range(0, order).Aggregate(
                series.Kappa[m][order][int.PopCount(left)] * series.Kappa[n][order][int.PopCount(right)],
                (product, leg) => product * Covariance(m, (left >> leg) & 1, n, (right >> leg) & 1) / (leg + 1))).Sum();

        Assert.All(fit.Result.Terms!, term => Assert.Equal(Term(term.Key), term.Value, 1e-9));
    }

    [Fact]
    public void A_saved_model_with_a_learned_sd_predicts_as_the_fit_did()
    {
        string saved = scratch.PathOf("model.json"), rows = scratch.Write("new.csv", "Days,Subject\n3,308\n3,309\n");

        JsonElement fit = Tool.Json(
            "glm", Sleep, "--formula", "Reaction ~ Days + (1 | Subject)", "--formula", "scale ~ (1 | Subject)",
            "--group-sd", "Subject=35", "--save", saved, "--predict", rows);

        Assert.Equal(
            "sd(scale:Subject)",
            fit.GetProperty("posterior").GetProperty("hyperparameters")[0].GetProperty("name").GetString());
        Assert.All(
            fit.GetProperty("predictions").EnumerateArray()
                .Zip(Tool.Json("predict", saved, rows).GetProperty("predictions").EnumerateArray()),
            pair => Assert.All(Ends, end => Assert.Equal(
                pair.First.GetProperty("response").Number(end), pair.Second.GetProperty("response").Number(end),
                1e-6)));
    }

    [Theory]
    [InlineData("at most two predictors", "scale ~ Days", "--formula", "nu ~ Days")]
    [InlineData("Did you mean", "scal ~ Days", "--factor", "gaussian")]
    [InlineData("must name a parameter", "~ Days")]
    [InlineData("no '.', offset, smooth", "scale ~ s(Days)")]
    [InlineData("must not name it", "scale ~ Days", "--set", "scale=2")]
    [InlineData("no leave-one-out", "scale ~ Days", "--loo")]
    [InlineData("no means, combinations", "scale ~ Days", "--means", "Days")]
    [InlineData("no sampler", "scale ~ Days", "--samples", "1000")]
    [InlineData("cannot have weights", "scale ~ Days", "--weights", "Subject")]
    public void What_such_a_model_lacks_is_refused(string phrase, string second, params string[] more) =>
        Tool.Run(["glm", Sleep, "--formula", "Reaction ~ Days", "--formula", second, .. more]).Refused(phrase);

    private static JsonElement Case(string file, string name) =>
        Repository.Cases($"posteriors/{file}").Single(given => given.GetProperty("name").GetString() == name);

    private static JsonElement[] Coefficients(JsonElement fit) => [.. fit.GetProperty("coefficients").EnumerateArray()];

    private string TableOf(JsonElement given) => scratch.Write("table.csv", given.GetProperty("table").GetString()!);
}

using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>The regression families on 800 simulated rows, against glmmTMB, survreg and clmm.</summary>
public sealed class FamilyTests : IDisposable
{
    /// <summary>How near a posterior must be to the maximum of the likelihood, in its standard errors.</summary>
    private const double Near = 0.3;

    private static readonly string Rows = Repository.PathOf("tests/Fixtures/families/rows.csv");
    private static readonly JsonElement[] Fits = Repository.Cases("families/fits.jsonl");

    private readonly Scratch scratch = new();

    public static IEnumerable<object[]> Models =>
        Fits.Select(fit => new object[] { Text(fit, "factor"), Text(fit, "formula") });

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void A_family_learns_its_parameters_and_agrees_with_its_peer(string factor, string formula)
    {
        JsonElement peer = Fits.Single(fit => Text(fit, "factor") == factor && Text(fit, "formula") == formula);
        JsonElement result = Tool.Json(
            "glm", Rows, "--formula", formula, "--factor", factor, "--orders", "none", "--hyperparameters", "point");

        Assert.All(peer.Vector("means"), (mean, i) => Assert.Equal(
            mean, result.GetProperty("coefficients")[i].Number("mean"), Near * peer.Vector("errors")[i]));
        Assert.All(peer.GetProperty("parameters").EnumerateArray(), parameter =>
        {
            double value = result.GetProperty("parameters").Number(Text(parameter, "name"));
            double linked = Math.Log(Text(parameter, "link") == "log" ? value : value / (1 - value));
            Assert.Equal(parameter.Number("value"), linked, Near * parameter.Number("se"));
        });
    }

    [Fact]
    public void An_ordinal_logit_is_saved_as_one()
    {
        string saved = scratch.PathOf("model.json"), rows = scratch.Write("new.csv", "x\n-1\n2\n");
        JsonElement fit = Tool.Json(
            "glm", Rows, "--formula", "rating ~ x", "--factor", "ordinal-logit", "--save", saved, "--predict", rows);
        JsonElement first = Tool.Json("predict", saved, rows).GetProperty("predictions")[0];

        // The first cut is 0, and x is known to within 0.1.
        Assert.Equal(1 / (1 + Math.Exp(first.Number("mean"))), first.Vector("probabilities")[0], 2e-3);
        Assert.Equal(fit.GetProperty("predictions")[0].GetRawText(), first.GetRawText());
    }

    /// <summary>On 800 rows the parameters are nearly known, so survreg's curve is near the predictive one.</summary>
    [Theory]
    [InlineData("Surv(time, event)", "x,z\n1,0\n")]
    [InlineData("Surv(time, event)", "x,z,time,event\n1,0,0.2,0\n")]
    [InlineData("time", "x,z\n1,0\n")]
    public void A_time_has_a_survival_curve_whether_or_not_its_row_is_censored(string response, string table)
    {
        JsonElement peer = Fits.First(fit => Text(fit, "factor") == "weibull");
        double scale = Math.Exp(peer.Vector("means")[..2].Sum());
        double shape = Math.Exp(peer.GetProperty("parameters")[0].Number("value"));
        string plot = scratch.PathOf("plot.svg");

        JsonElement result = Tool.Json(
            "glm", Rows, "--formula", $"{response} ~ x + z", "--factor", "weibull", "--plot", plot,
            "--predict", scratch.Write("new.csv", table));

        double[] curve = result.GetProperty("predictions")[0].Vector("survival");
        Assert.Equal(20, curve.Length);
        Assert.All(result.Vector("survivalTimes"), (time, k) =>
            Assert.Equal(Math.Exp(-Math.Pow(time / scale, shape)), curve[k], 0.005));
        Assert.False(result.TryGetProperty("coverage", out _));
        Assert.Contains("Survival", File.ReadAllText(plot));
    }

    private static string Text(JsonElement element, string key) => element.GetProperty(key).GetString()!;
}

using System.Text.Json;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class LongDataTests : IDisposable
{
    private static readonly string Series = Repository.PathOf("examples/series.csv");
    private static readonly string[] Fixed = ["--kernel", "matern52", "--lengthscale", "2", "--amplitude", "3"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_long_series_has_a_useful_estimate_and_says_what_that_means_for_a_point()
    {
        // By the particle filter of Fixtures/series_evidence.py, with a standard error of 0.004.
        const double Truth = -436.2455;
        JsonElement result = Tool.Json(["gp", Series, .. Fixed]);

        Assert.InRange(result.Number("errorEstimate"), Math.Abs(result.Number("logZ") - Truth), 1);
        Assert.Equal(result.Number("errorEstimate") / 1000, result.GetProperty("pointError").Number("logZ"));
        Assert.Contains("a point.", Tool.Run(["gp", Series, .. Fixed]).Succeeded().Output);
    }

    [Fact]
    public void A_sparse_fit_says_whose_evidence_it_gives()
    {
        Assert.Contains(
            "the sparse model with 30 inducing points",
            Tool.Run(["gp", Series, .. Fixed, "--inducing", "30"]).Succeeded().Output);
        Assert.Equal(
            Tool.Json(["gp", Series, .. Fixed]).Number("logZ"),
            Tool.Json(["gp", Series, .. Fixed, "--inducing", "1000"]).Number("logZ"));
    }

    [Fact]
    public void A_series_too_long_for_a_dense_fit_is_fitted_drawn_and_saved()
    {
        string table = scratch.Write(
            "long.csv",
            "t,y\n" + string.Concat(
                Enumerable.Range(0, 47_000).Select(i => $"{i},{(i * 7L % 61 + i % 40 > 50 ? 1 : 0)}\n")));
        string further = scratch.Write("new.csv", "t\n-3\n100.5\n");
        (string model, string plot) = (scratch.PathOf("model.json"), scratch.PathOf("fit.svg"));
        JsonElement fitted = Tool.Json(["gp", table, .. Fixed, "--predict", further, "--save", model, "--plot", plot]);

        Assert.Equal(
            fitted.GetProperty("predictions").GetRawText(),
            Tool.Json(["predict", model, further]).GetProperty("predictions").GetRawText());
        Assert.InRange(new FileInfo(plot).Length, 1000, 2_000_000);
        Assert.Contains("--inducing 256", Tool.Run(["gp", table, "--lengthscale", "2", "--amplitude", "3"]).Error);
    }
}

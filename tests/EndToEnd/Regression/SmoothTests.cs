using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

public sealed class SmoothTests : IDisposable
{
    private static readonly string Train = Repository.PathOf("tests/Fixtures/formulas/smooth_train.csv");
    private static readonly string New = Repository.PathOf("tests/Fixtures/formulas/smooth_new.csv");

    private readonly Scratch scratch = new();

    // With Gaussian noise the two are one model, but for our weak priors. For counts mgcv gives the mode.
    [Theory]
    [InlineData(0, 0.02)]
    [InlineData(1, 0.02)]
    [InlineData(2, 0.2)]
    public void A_spline_is_that_of_mgcv(int line, double withinSds)
    {
        var theirs = JsonElement.Parse(
            File.ReadAllLines(Repository.PathOf("tests/Fixtures/formulas/smooths.jsonl"))[line]);
        double[] sds = Numbers(theirs, "sd");
        JsonElement ours = Glm(
            theirs.GetProperty("formula").GetString()!, "--factor", theirs.GetProperty("factor").GetString()!,
            "--predict", New);

        Assert.Equal(Numbers(theirs, "edf"), ours.Figures("smooths", "edf"), (a, b) => Math.Abs(a - b) < withinSds);
        foreach (var (i, mean) in Numbers(theirs, "mean").Index())
        {
            Assert.Equal(mean, ours.Figures("predictions", "mean")[i], withinSds * sds[i]);
            Assert.Equal(sds[i], Math.Sqrt(ours.Figures("predictions", "variance")[i]), withinSds * sds[i]);
        }
    }

    [Theory]
    [InlineData("se")]
    [InlineData("matern32(lengthscale=2, amplitude=1) + linear(lengthscale=1, amplitude=0.1)")]
    public void A_process_beside_an_intercept_is_that_of_the_gp_command(string kernel)
    {
        JsonElement term = Glm($"y ~ gp(x, kernel = '{kernel}')", "--prior-sd", "2", "--predict", New);
        JsonElement whole = Tool.Json(
            "gp", Train, "--target", "y", "--features", "x", "--kernel", $"{kernel} + constant(amplitude=2)",
            "--prior-mean", "0", "--predict", New);

        Assert.Equal(whole.GetProperty("logZ").GetDouble(), term.GetProperty("logZ").GetDouble(), 1e-3);
        Assert.Equal(whole.GetProperty("logLoss").GetDouble(), term.GetProperty("logLoss").GetDouble(), 1e-3);
    }

    [Fact]
    public void A_long_rough_series_keeps_all_its_points()
    {
        var random = new Random(1);
        double level = 0;
        string series = scratch.Write("series.csv", "t,y\n" + string.Join('\n', Enumerable.Range(0, 600).Select(t =>
            FormattableString.Invariant($"{t},{(level = 0.8 * level + random.NextDouble() - 0.5)
                + random.NextDouble() / 2}"))));
        JsonElement term = Tool.Json(
            "glm", series, "--formula", "y ~ gp(t, kernel = exponential)", "--prior-sd", "2",
            "--hyperparameters", "point");
        JsonElement whole =
            Tool.Json("gp", series, "--kernel", "exponential + constant(amplitude=2)", "--prior-mean", "0");

        Assert.Equal([600], term.Figures("smooths", "points"));
        Assert.Equal(whole.GetProperty("logZ").GetDouble(), term.GetProperty("logZ").GetDouble(), 1e-3);
    }

    [Theory]
    [InlineData("y ~ g + s(log(x + 1), by = g, k = 8) + (1 | id)", "gaussian")]
    [InlineData("count ~ gp(x, z, kernel = 'se(lengthscale=1.5)', inducing = 15)", "poisson")]
    public void A_saved_model_predicts_as_the_fit_does(string formula, string factor)
    {
        string saved = scratch.PathOf("model.json");
        JsonElement live =
            Tool.Json("glm", Train, "--formula", formula, "--factor", factor, "--predict", New, "--save", saved);
        JsonElement loaded = Tool.Json("predict", saved, New);

        foreach (string key in (string[])["mean", "variance"])
        {
            Assert.Equal(
                live.Figures("predictions", key), loaded.Figures("predictions", key), (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }

    [Fact]
    public void Each_curve_is_drawn_with_a_band_that_holds_the_truth()
    {
        string plot = scratch.PathOf("smooths.svg");
        JsonElement result = Glm("v ~ s(x, by = z) + gp(z, inducing = 8)", "--standardize", "--plot", plot);
        JsonElement curve = result.GetProperty("smooths")[0].GetProperty("curves")[0];

        // The standardized z has nearly the same scale, and the curve is in the units of x all the same.
        Assert.InRange(
            Numbers(curve, "at").Zip(Numbers(curve, "lower"), Numbers(curve, "upper"))
                .Average(point => Math.Sin(point.First) > point.Second && Math.Sin(point.First) < point.Third ? 1 : 0),
            0.8, 1);
        Assert.Contains(">s(x):z<", File.ReadAllText(plot));
        Assert.Contains(">gp(z)<", File.ReadAllText(plot));
    }

    [Theory]
    [InlineData("count ~ s(x, k = 5)", "Try a larger k", true)]
    [InlineData("count ~ s(x)", "Try a larger k", false)]
    [InlineData("y ~ gp(x, kernel = exponential, inducing = 10)", "inducing points of gp(x) leave out", true)]
    [InlineData("y ~ gp(x)", "leave out", false)]
    public void Too_small_a_basis_is_pointed_out(string formula, string note, bool isGiven) =>
        Assert.Equal(isGiven, Glm(formula).Notes().Contains(note, StringComparison.Ordinal));

    [Theory]
    [InlineData("y ~ s(g)", "needs one column of numbers")]
    [InlineData("y ~ s(x, z)", "gp(x, z) takes several inputs")]
    [InlineData("y ~ s(x, k = 2)", "from 3 to 500")]
    [InlineData("y ~ s(id, bs = 're')", "(1 | g)")]
    [InlineData("y ~ s(x, sp = 1)", "no argument 'sp'")]
    [InlineData("y ~ s(floor(x / 5))", "needs 3 different values")]
    [InlineData("y ~ s(x):g", "joins columns")]
    [InlineData("y ~ s(x, by = factor(x))", "takes up to 30")]
    [InlineData("y ~ gp(x, kernel = 'matern')", "matern32")]
    [InlineData("y ~ gp(x, kernel = 'se(columns=z)')", "z")]
    [InlineData("y ~ gp(0 * x)", "the same in every row")]
    public void A_term_that_cannot_be_is_refused(string formula, string reason) =>
        Tool.Run("glm", Train, "--formula", formula).Refused("--formula, at character", reason);

    public void Dispose() => scratch.Dispose();

    private static double[] Numbers(JsonElement element, string key) =>
        [.. element.GetProperty(key).EnumerateArray().Select(number => number.GetDouble())];

    // The peers take their hyperparameters at the best values.
    private static JsonElement Glm(string formula, params string[] flags) =>
        Tool.Json(["glm", Train, "--formula", formula, "--hyperparameters", "point", .. flags]);
}

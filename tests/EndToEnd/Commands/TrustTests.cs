using System.Text.Json;

namespace Wick.EndToEnd.Tests.Commands;

/// <summary>
/// Small problems on which the series alone misleads. The values are from quadrature, sums and mpmath.
/// </summary>
public class TrustTests
{
    [Theory]
    [InlineData("student-4.json", "student-t", 0.656)]
    [InlineData("pam4-2.json", "pam4", null)]
    [InlineData("spike-and-slab-10.json", "spike-and-slab", null)]
    public void Few_states_and_a_rank_of_one_are_exact(string file, string factor, double? mean)
    {
        double expected = JsonElement.Parse(File.ReadAllText(PathOf(file))).GetProperty("expected").Number("logZ");
        JsonElement result = Tool.Json("solve", PathOf(file), "--factor", factor, "--samples", "10000");

        Assert.Equal("exact", result.GetProperty("method").GetString());
        Assert.Equal(expected, result.Number("logZ"), Math.Max(result.Number("errorEstimate"), 1e-13));
        Assert.InRange(result.Number("errorEstimate"), 0, 1e-5);
        Assert.Equal(expected, result.GetProperty("sampled").Number("logZ"), 0.03);
        Assert.NotEqual(expected, result.Number("logZEP"), 0.05);
        if (mean is { } known)
        {
            Assert.Equal(known, result.Vector("mean")[0], 1e-3);
        }
    }

    [Theory]
    [InlineData("noisefree_sine.csv", "scale=1e-7", "0.3", "1", 136.0791, 10)]
    [InlineData("noisefree_sine.csv", "scale=1e-6", "0.526", "3.75", 140.9344, 10)]
    [InlineData("noisefree_plane.csv", "scale=0.001", "17600", "11750", 188.1995, 1000)]
    public void Nearly_noise_free_regression_is_within_its_estimate(
        string file, string scale, string lengthscale, string amplitude, double expected, double most)
    {
        JsonElement result = Tool.Json(
            "gp", PathOf(file), "--factor", "gaussian", "--set", scale, "--lengthscale", lengthscale,
            "--amplitude", amplitude);

        Assert.InRange(result.Number("errorEstimate"), Math.Abs(result.Number("logZ") - expected), most);
        Assert.Contains("rounding", result.GetProperty("notes").ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Deep_inside_a_class_the_probability_is_no_worse_than_EPs_and_follows_the_draws()
    {
        double[] Probabilities(params string[] more) =>
        [
            .. Tool.Json(["gp", PathOf("separable.csv"), "--predict", PathOf("separable_new.csv"), .. more])
                .GetProperty("predictions").EnumerateArray().Select(point => point.Number("probability")),
        ];
        double[] sampled = Probabilities("--samples", "10000");

        Assert.InRange(Probabilities()[0], 0.9973, 0.99999);
        Assert.Equal(0.99999, sampled[0], 3e-4);
        Assert.Equal(0.919, sampled[1], 0.01);
    }

    private static string PathOf(string file) => Repository.PathOf($"tests/Fixtures/trust/{file}");
}

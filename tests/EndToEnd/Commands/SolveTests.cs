using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class SolveTests : IDisposable
{
    private const string Independent =
        """{"covariance": [[3, 0], [0, 8]], "mean": [1, -3], "parameters": {"y": [1, -1], "scale": 1}}""";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Parameters_are_numbers_or_arrays_and_set_wins()
    {
        string path = scratch.Write("problem.json", Independent);

        Assert.Equal(LogPhi(0.5) + LogPhi(1), Tool.Json("solve", path, "--factor", "probit").Number("logZ"), 1e-10);
        Assert.Equal(
            LogPhi(0.5) + LogPhi(-1), Tool.Json("solve", path, "--factor", "probit", "--set", "y=1").Number("logZ"),
            1e-10);
    }

    [Fact]
    public void Spins_on_couplings_match_the_factorized_reference()
    {
        JsonElement known = Repository.Cases("ising.jsonl")[1];

        JsonElement result = Tool.Json("solve", scratch.Write("model.json", known.GetRawText()), "--factor", "spin");

        Close.ToReference(known.GetProperty("expected").GetProperty("factorized"), result, "terms", "epsilon");
    }

    [Fact]
    public void Intervals_on_a_prior_match_the_box_reference()
    {
        JsonElement known = Repository.Cases("box.jsonl")[4];
        string line =
            $$$"""{"covariance": {{{known.GetProperty("covariance")}}}, "parameters": {"lower": 0, "upper": null}}""";

        JsonElement[] results = Tool.Run(
            "solve", scratch.Write("boxes.jsonl", $"{line}\n{line}"), "--factor", "interval")
            .Succeeded().JsonLines;

        Assert.Equal(2, results.Length);
        Close.ToReference(known.GetProperty("expected").GetProperty("factorized"), results[1], "terms");
    }

    [Theory]
    [InlineData(Independent, "uniform", "needs its parameter a")]
    [InlineData(Independent, "probbit", "probit")]
    [InlineData("""{"covariance": [[1]], "J": [[0]]}""", "spin", "either the keys")]
    [InlineData("""{"covariance": [[1]], "theta": [1]}""", "spin", "either the keys")]
    [InlineData("""{"covariance": [[1]], "parameters": {"y": [1, 1]}}""", "probit", "y has 2 entries")]
    [InlineData("""{"covariance": [[1, 0], [0, 1]], "parameters": {"y": 0, "a": [1, -1]}}""", "uniform", "variable 1")]
    public void Bad_input_is_named(string problem, string factor, string message) =>
        Tool.Run("solve", scratch.Write("problem.json", problem), "--factor", factor).Refused(message);

    [Fact]
    public void A_mistyped_setting_gets_a_suggestion() =>
        Tool.Run("solve", scratch.Write("problem.json", Independent), "--factor", "probit", "--set", "scal=2")
            .Refused("Did you mean 'scale'?");

    private static double LogPhi(double x) => Math.Log(Normal.CDF(0, 1, x));
}

using System.Text.Json;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;

namespace Wick.EndToEnd.Tests.Commands;

public sealed partial class BoxTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, string, double> TrickyBoxes => new()
    {
        { Constant(501, 0), """ "upper": 4 """, Math.Pow(Phi(4), 501) },
        { Constant(2, 0), """ "lower": "-inf", "upper": [0.3, 0.7] """, Phi(0.3) * Phi(0.7) },
        { "[[1, 0], [0, 1e-12]]", """ "lower": 0 """, 0.25 },
        { Constant(5, 0.5), """ "lower": null, "upper": ["inf", null, Infinity, "Inf", 1e999] """, 1 },
        { "[[0]]", """ "mean": 0.5, "lower": 0, "upper": 1 """, 1 },
        { "[[0]]", """ "mean": 1.5, "lower": 0, "upper": 1 """, 0 },
        { Constant(2, 1), """ "lower": [0, 2], "upper": [1, 3] """, 0 },
        { Constant(4, 0.5), """ "lower": [0, 0, 1, 0], "upper": 1 """, 0 },
        { Constant(50, 1), """ "lower": -1, "upper": 1 """, Phi(1) - Phi(-1) },
        { "[[1, 0.4999999], [0.5000001, 1]]", """ "lower": 0 """, 1.0 / 3 },
        { Constant(3, 0.5), """ "lower": 0 """, 0.25 },
    };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(TrickyBoxes), DisableDiscoveryEnumeration = true)]
    public void Boxes_that_trip_up_other_tools_come_out_right(string covariance, string rest, double probability)
    {
        string path = scratch.Write("box.json", $$"""{"covariance": {{covariance}}, {{rest}}}""");

        JsonElement result = Tool.Json("box", path);

        Assert.Equal(Math.Log(probability), result.Number("logZ"), 1e-9);
        Assert.Equal(probability, result.Number("probability"), 1e-9);
        Assert.Equal("reliable", result.GetProperty("verdict").GetString());
        Assert.DoesNotContain("NaN", Tool.Run("box", path, "--plot", scratch.PathOf("box.svg")).Succeeded().Output);
    }

    [Fact]
    public void The_reference_file_runs_as_a_batch()
    {
        JsonElement[] cases = Repository.Cases("box.jsonl");

        Outcome outcome =
            Tool.Run("box", Repository.PathOf("tests/Fixtures/box.jsonl"), "--orders", "3,4,5,6").Succeeded();
        JsonElement[] byDefault = Tool.Run("box", Repository.PathOf("tests/Fixtures/box.jsonl")).Succeeded().JsonLines;

        Assert.Equal(cases.Length, outcome.JsonLines.Length);
        Assert.Single(
            outcome.Error.Split('\n'), line => line.Contains("'expected' is unknown", StringComparison.Ordinal));
        Assert.All(cases, (known, i) =>
        {
            JsonElement expected = known.GetProperty("expected").GetProperty("factorized");
            Close.ToReference(expected, outcome.JsonLines[i], "meanShift", "varianceShift");
            Close.ToReference(expected, byDefault[i], "terms");
        });
    }

    [Fact]
    public void A_batch_keeps_its_order_and_outlives_bad_lines()
    {
        string Line(int i) => i switch
        {
            7 => "{\"covariance\": [[1]",
            500 => """{"covariance": [[-1]]}""",
            _ => $$"""{"covariance": [[1]], "upper": {{i}}e-3}""",
        };

        Outcome outcome = Tool.RunWith(
            string.Join("\r\n", Enumerable.Range(0, 1000).Select(Line)), ["box", "-"], CancellationToken.None);

        JsonElement[] results = outcome.JsonLines;
        Assert.Equal((2, 1000), (outcome.Status, results.Length));
        Assert.All(results, (result, i) =>
        {
            if (i is 7 or 500)
            {
                Assert.StartsWith($"standard input, line {i + 1}", result.GetProperty("error").GetString());
            }
            else
            {
                Assert.Equal(Phi(i / 1000.0), result.Number("probability"), 1e-12);
            }
        });
    }

    [Fact]
    public void Limits_come_from_numbers_lists_and_files()
    {
        string covariance = scratch.Write("k.csv", "4;0\n0;0,25\n");
        string upper = scratch.Write("upper.csv", "x\n3\nInf\n");

        JsonElement result = Tool.Json(
            "box", "--covariance", covariance, "--lower", "-inf,-0.5", "--upper", upper, "--mean", "-1");

        Assert.Equal(Phi(2) * Phi(-1), result.Number("probability"), 1e-12);
    }

    [Fact]
    public void The_same_call_gives_the_same_bytes()
    {
        string[] call = ["box", Repository.PathOf("examples/box.json"), "--samples", "2000", "--json"];
        string Bytes(params string[] more) => Timings().Replace(Tool.Run([.. call, .. more]).Succeeded().Output, "");

        Assert.Equal(Bytes(), Bytes());
        Assert.NotEqual(Bytes(), Bytes("--seed", "1"));
    }

    [Fact]
    public void Sampling_agrees_with_the_known_orthant_probability()
    {
        JsonElement sampled = Tool.Json(
            "box", "--covariance", Repository.PathOf("examples/covariance.csv"), "--lower", "0", "--samples", "1e4")
            .GetProperty("sampled");

        Assert.InRange(sampled.Number("standardError"), 1e-9, 0.005);
        Assert.Equal(-Math.Log(7), sampled.Number("logZ"), 4 * sampled.Number("standardError"));
    }

    [Fact]
    public void A_tiny_probability_is_printed_from_its_log()
    {
        string path = scratch.Write("box.json", """{"covariance": [[1]], "lower": 100}""");

        // mpmath: ncdf(-100) = 1.34417907674e-2174.
        Assert.Matches(@"\n  P +1\.34418e-2174\n", Tool.Run("box", path).Succeeded().Output);
        Assert.Equal(JsonValueKind.Null, Tool.Json("box", path).GetProperty("probability").ValueKind);
    }

    [Fact]
    public void The_full_covariance_and_the_error_estimate_are_optional()
    {
        string path = Repository.PathOf("examples/box.json");

        JsonElement result = Tool.Json("box", path, "--full-covariance", "--no-error-estimate");

        Assert.False(Tool.Json("box", path).TryGetProperty("covariance", out _));
        Assert.Equal(result.Vector("variance")[3], result.Matrix("covariance")[3, 3], 1e-12);
        Assert.Equal(JsonValueKind.Null, result.GetProperty("errorEstimate").ValueKind);
    }

    [Fact]
    public void Without_a_fixed_point_there_is_no_correction_and_the_status_is_3()
    {
        Outcome outcome = Tool.Run("box", Repository.PathOf("examples/box.json"), "--max-sweeps", "1", "--json");

        JsonElement result = Assert.Single(outcome.JsonLines);
        Assert.Equal((3, false), (outcome.Status, result.GetProperty("converged").GetBoolean()));
        Assert.All(["logR", "terms", "meanShift", "varianceShift"], key =>
            Assert.Equal(JsonValueKind.Null, result.GetProperty(key).ValueKind));
        Assert.Equal("unreliable", result.GetProperty("verdict").GetString());
    }

    [Fact]
    public void A_poor_verdict_says_where_and_what_to_try()
    {
        string path = scratch.Write("markov.json", Repository.Cases("box.jsonl")[2].GetRawText());

        string report = Tool.Run("box", path).Succeeded().Output.ReplaceLineEndings(" ");

        Assert.Matches(@"error estimate +\S+ +(rough|unreliable) .*variable \d+ \(.*%\).*--accuracy", report);
    }

    [Fact]
    public void An_interrupt_stops_the_run_and_writes_no_file()
    {
        string[] call = ["box", Repository.PathOf("examples/box.json"), "--output", scratch.PathOf("moments.csv")];

        Assert.Equal(130, Tool.RunWith("", call, new CancellationToken(canceled: true)).Status);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Theory]
    [InlineData("""{"covariance": [[1, 0], [0]]}""", "covariance[1] has 1 entries")]
    [InlineData("""{"covariance": [[1, NaN], [0, 1]]}""", "covariance[0, 1] must be a number")]
    [InlineData("""{"covariance": [[1, 0.5], [0.1, 1]]}""", "covariance[0, 1]")]
    [InlineData("""{"covariance": [[1, 2], [2, 1]], "lower": 0}""", "covariance[")]
    [InlineData("""{"covariance": [[1, 0], [0, 1]], "lower": [0, 2], "upper": 1}""", "lower[1]")]
    [InlineData("""{"covariance": [[1, 0], [0, 1]], "lower": [0]}""", "lower has 1 entries, but 2")]
    [InlineData("""{"covariance": [[1]], "mean": [null]}""", "mean[0] must be a number")]
    [InlineData("""{"covariance": [[1]], "lower": 0, "lower": 1}""", "'lower' is given twice")]
    [InlineData("""{"covariance": [[1]], "\ud800": 0}""", "half of a surrogate pair")]
    [InlineData("""{"covariance": []}""", "covariance")]
    [InlineData("""{"covarience": [[1]]}""", "Did you mean 'covariance'?")]
    [InlineData("{\n\"covariance\" [[1]]}", "line 2, column 14")]
    [InlineData("""[{"covariance": [[1]]}]""", ".jsonl")]
    public void Bad_input_is_named(string problem, string message) =>
        Tool.Run("box", scratch.Write("box.json", problem)).Refused(message);

    [Fact]
    public void Files_that_cannot_be_read_or_written_are_named()
    {
        string path = scratch.Write("box.json", """{"covariance": [[1]]}""");

        Tool.Run("box", scratch.PathOf("none.json")).Refused("There is no file");
        Tool.Run("box", scratch.Folder).Refused("is a folder");
        Tool.Run("box", path, "--output", path).Refused("also an input");
        Tool.Run("box", path, "--plot", scratch.PathOf("no/box.svg")).Refused("folder does not exist");
        Tool.Run("box", path, "--plot", scratch.PathOf("box.png")).Refused("SVG");
        Tool.Run("box", path, "--lower", "0").Refused("--lower cannot change");
        Tool.Run("box", Repository.PathOf("examples/boxes.jsonl"), "--plot", scratch.PathOf("box.svg"))
            .Refused("--plot is for one problem");
    }

    private static double Phi(double x) => Normal.CDF(0, 1, x);

    private static string Constant(int size, double correlation) =>
        JsonSerializer.Serialize(
            Enumerable.Range(0, size).Select(i => Enumerable.Range(0, size).Select(j => i == j ? 1 : correlation)));

    [GeneratedRegex("\"seconds\":{[^}]*}")]
    private static partial Regex Timings();
}

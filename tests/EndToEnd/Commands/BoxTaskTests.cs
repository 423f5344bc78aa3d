using System.Text.Json;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class BoxTaskTests : IDisposable
{
    private static readonly string[] Dunnett =
    [
        "box", "--covariance", Repository.PathOf("examples/groups.csv"),
        "--design", Repository.PathOf("examples/dunnett.csv"), "--df", "45",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Dunnetts_test_has_the_values_of_mvtnorm()
    {
        JsonElement test = Tool.Json([.. Dunnett, "--lower", "-3.2", "--upper", "3.2"]);
        string report = Tool.Run([.. Dunnett, "--quantile", "0.95", "--tails", "both"]).Succeeded().Output;

        Assert.Equal(0.00908, test.Number("complement"), 1e-4);
        Assert.Equal("dose1-control", test.GetProperty("variables")[0].GetString());
        Assert.Equal((4, 5), (test.Vector("mean").Length, test.GetProperty("weights").Vector("variance").Length));
        Assert.Matches(@"1 − P +0\.0(49|50)", report);
        Assert.Matches(@"limit c +2\.53", report);
    }

    [Fact]
    public void A_design_is_matched_to_the_covariance_by_name()
    {
        string covariance = scratch.Write("k.csv", "a,b\n1,0\n0,4\n"), design = scratch.Write("a.csv", "b,a\n1,0\n");
        JsonElement result = Tool.Json("box", "--covariance", covariance, "--design", design, "--lower", "0");

        Assert.Equal(2 * Math.Sqrt(2 / Math.PI), result.GetProperty("weights").Vector("mean")[1], 1e-12);
    }

    [Fact]
    public void A_batch_answers_every_request()
    {
        string batch = scratch.Write("boxes.jsonl", """
            {"covariance": [[1]], "df": 1}
            {"covariance": [[1, 0], [0, 1]], "design": [[3, 4]]}
            """);
        JsonElement[] results =
            Tool.Run("box", batch, "--quantile", "0.75", "--gradient", "--draws", "3").Succeeded().JsonLines;

        // The upper quartile of a Cauchy variable is 1, where its density is 1 / 2π.
        Assert.Equal(1, results[0].Number("quantile"), 1e-8);
        Assert.Equal(1 / Math.Tau / 0.75, results[0].GetProperty("gradient").Vector("upper")[0], 1e-8);
        Assert.Equal(5 * 0.6744897501960817, results[1].Number("quantile"), 1e-8);
        Assert.Equal("exact", results[1].GetProperty("drawMethod").GetString());
        Assert.Equal(6, results[1].Matrix("draws").Length);
    }

    [Fact]
    public void Infinite_degrees_of_freedom_mean_the_normal() => Assert.Equal(
        1.959963984540054,
        Tool.Json("box", scratch.Write("box.json", """{"covariance": [[1]]}"""), "--df", "inf", "--quantile", "0.975")
            .Number("quantile"),
        1e-8);

    [Fact]
    public void Draws_are_written_as_a_table_of_named_weights()
    {
        string[] lines = Tool.Run([.. Dunnett, "--lower", "0", "--draws", "7", "--output", "-"])
            .Succeeded().Output.TrimEnd().Split('\n');

        Assert.Equal(("control,dose1,dose2,dose3,dose4", 8), (lines[0], lines.Length));
    }

    [Theory]
    [InlineData(""" "df": 0 """, "", "df, must be above 0")]
    [InlineData(""" "df": 3 """, "--df 4", "df is given twice")]
    [InlineData(""" "lower": 0 """, "--df 0", "a number above 0")]
    [InlineData(""" "lower": 0 """, "--quantile 95", "a probability above 0 and below 1")]
    [InlineData(""" "lower": 0 """, "--tails both", "--quantile")]
    [InlineData(""" "lower": 1, "upper": 1 """, "--draws 5", "a box without mass")]
    [InlineData(""" "design": [[1, 2], [3]] """, "", "design[1] has 1 entries, but there are 2 variables")]
    public void Senseless_input_is_named(string keys, string flags, string message)
    {
        string path = scratch.Write("box.json", $$"""{"covariance": [[1, 0], [0, 1]], {{keys}}}""");
        Outcome outcome = Tool.Run(["box", path, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(2, outcome.Status);
        Assert.Contains(message, outcome.Error, StringComparison.Ordinal);
    }
}

using System.Text.Json;
using Wick.Cli.Reproduce.Processes;

namespace Wick.EndToEnd.Tests.Commands;

public class ReproduceProcessesTests
{
    [Theory]
    [InlineData(1, 20, -1, 1)]
    [InlineData(2, 100, -1, 1)]
    [InlineData(3, 20, 0, 3)]
    public void The_transfer_operator_matches_the_reference(int line, int size, double lower, double upper)
    {
        JsonElement exact = Repository.Cases("box.jsonl")[line].GetProperty("expected").GetProperty("exact");
        Truth truth = (MarkovBox.OfPaper(size, 1) with { Lower = lower, Upper = upper }).Exact();

        Assert.Equal([exact.Number("logZ"), .. exact.Vector("mean"), .. exact.Vector("variance")],
            [truth.LogZ, .. truth.Mean, .. truth.Variance], Close(1e-6));
    }

    [Fact]
    public void The_box_has_the_papers_figures()
    {
        double[] row = Rows("gp-box", 0, "--models", "2", "--samples", "0").Single(cells => cells[0] == 100);
        Assert.Equal([0.41, 0.64], row[5..7], Close(0.005));
    }

    [Fact]
    public void The_map_agrees_with_Monte_Carlo() =>
        Assert.All(Rows("gp-map", 0, "--models", "2", "--samples", "2000"), row =>
            Assert.Equal(row[4], row[3], 0.3 * row[3] + 4 * row[5]));

    [Fact]
    public void A_learned_prior_needs_less_correction_than_a_poor_one()
    {
        double[][] rows = Rows("gp-uniform", 0);
        Assert.True(rows[1][3] > rows[0][3] && rows[1][5] < rows[0][5]);
    }

    [Fact]
    public void A_wide_Gaussian_in_a_box_has_uniform_moments() =>
        Assert.All(Rows("cumulants", 0), row => Assert.Equal(row[3], row[2], 1e-3));

    [Fact]
    public void Error_estimates_cover_the_truth_without_being_idle()
    {
        JsonElement tables = Tool.Json("reproduce", "trust", "--models", "40", "--samples", "20000", "--seed", "5")
            .GetProperty("tables");

        Assert.All(Numbers(tables[0]), row => Assert.True(
            row[3] >= 0.95 && row[4] <= 20 && row[6] == 0, string.Join(" ", row)));
        Assert.All(Numbers(tables[1]), row => Assert.True(row[2] <= row[1] && row[4] <= row[3], string.Join(" ", row)));
    }

    [Fact]
    public void The_sampler_table_has_the_orthant_probability_and_small_errors()
    {
        double[][] rows = Rows("sampler", 0, "--models", "3");
        Assert.Equal(-Math.Log(101), rows[1][1], 1e-9);
        Assert.All(rows, row => Assert.InRange(row[2], 1e-6, 0.005));
    }

    private static Func<double, double, bool> Close(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance;

    private static double[][] Rows(string name, int table, params string[] flags)
    {
        using var scratch = new Scratch();
        return Numbers(Tool.Json(["reproduce", name, "--output", scratch.PathOf("figures"), .. flags])
            .GetProperty("tables")[table]);
    }

    private static double[][] Numbers(JsonElement table) =>
    [
        .. table.GetProperty("rows").EnumerateArray()
            .Select(row => row.EnumerateArray()
                .Select(cell => cell.ValueKind == JsonValueKind.Number ? cell.GetDouble() : double.NaN).ToArray()),
    ];
}

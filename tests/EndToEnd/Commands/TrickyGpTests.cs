using System.Text.Json;
using MathNet.Numerics;

namespace Wick.EndToEnd.Tests.Commands;

/// <summary>Degenerate data, on which GP tools tend to fail or to return NaN.</summary>
public sealed class TrickyGpTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("x,y\n0.3,1\n")]
    [InlineData("x,y\n0.3,0\n", "--standardize")]
    [InlineData("a,b,y\n0.3,7,good\n", "--ard")]
    public void One_point_has_evidence_one_half(string table, params string[] flags) =>
        Assert.Equal(Math.Log(0.5), Fit(table, flags).Number("logZ"), 1e-12);

    [Fact]
    public void Duplicated_rows_with_a_large_amplitude_stay_within_their_error_estimate()
    {
        JsonElement result =
            Fit("x,y\n0.5,1\n0.5,1\n100,-1\n100,-1\n", "--lengthscale", "1", "--amplitude", "148.4131591");

        // Two labels of one latent value agree with probability ¼ + asin(ρ) / 2π, where ρ = a² / (1 + a²).
        double agreement = 0.25 + Math.Asin(1 / (1 + Math.Exp(-10))) / Math.Tau;
        Assert.InRange(result.Number("errorEstimate"), Math.Abs(result.Number("logZ") - 2 * Math.Log(agreement)), 1e-4);
    }

    [Fact]
    public void Nearly_identical_points_act_as_one_latent_value()
    {
        string rows = string.Concat(Enumerable.Range(0, 200).Select(i => $"{i}e-12,{(i % 4 == 0 ? -1 : 1)}\n"));

        JsonElement result = Fit($"x,y\n{rows}", "--lengthscale", "1", "--amplitude", "1");

        // With amplitude 1, Φ(f) is uniform, so Z is a beta function.
        Assert.Equal(SpecialFunctions.BetaLn(151, 51), result.Number("logZ"), 1e-3);
    }

    [Fact]
    public void A_correct_label_far_from_the_threshold_changes_nothing()
    {
        JsonElement result = Fit("x,y\n0.3,1\n", "--lengthscale", "1", "--amplitude", "1", "--prior-mean", "40");

        Assert.Equal(0, result.Number("logZ"), 1e-12);
        Assert.Equal(40, result.Vector("mean")[0], 1e-9);
    }

    [Theory]
    [InlineData("--lengthscale", "1", "--amplitude", "1", "--loo", "--gradient")]
    [InlineData]
    public void Opposite_labels_at_one_input_are_impossible_under_a_step(params string[] flags) =>
        Assert.Equal(
            "-inf", Fit("x,y\n0.3,1\n0.3,-1\n", ["--set", "scale=0", .. flags]).GetProperty("logZ").GetString());

    [Theory]
    [InlineData]
    [InlineData("--standardize")]
    [InlineData("--standardize", "--ard")]
    public void A_constant_column_changes_nothing(params string[] flags)
    {
        string[] rows = File.ReadAllLines(Repository.PathOf("examples/moons.csv"));

        double with =
            Fit(string.Join('\n', rows.Select((row, i) => $"{(i == 0 ? "c" : "0.1")},{row}")), flags).Number("logZEP");

        Assert.Equal(Fit(string.Join('\n', rows), flags).Number("logZEP"), with, 1e-3);
    }

    [Fact]
    public void Separable_data_end_with_a_note()
    {
        JsonElement result = Fit("x,y\n-3,0\n-2.5,0\n-2,0\n-1,0\n1,1\n2,1\n2.5,1\n3,1\n");

        Assert.Contains(result.GetProperty("notes").EnumerateArray(), note =>
            note.GetString()!.Contains("amplitude", StringComparison.Ordinal));
    }

    private JsonElement Fit(string table, params string[] flags) =>
        Tool.Json(["gp", scratch.Write("data.csv", table), .. flags]);
}

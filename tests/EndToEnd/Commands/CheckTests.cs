using System.Text.Json;
using Wick.Compilation;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class CheckTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. FactorType.Names];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void The_built_in_factors_and_the_gallery_pass(string name)
    {
        JsonElement result = Tool.Json("check", name, "--cases", "40");

        Assert.All(result.GetProperty("laws").EnumerateArray(), law => Assert.Equal(40, law.Number("cases")));
        Assert.Empty(result.GetProperty("notes").EnumerateArray());
    }

    [Fact]
    public void Formulas_for_labels_of_zero_and_one_get_that_advice()
    {
        string path = Write("param y\nnormalizer = Phi((2 * y - 1) * m / sqrt(1 + v))\ndensity = Phi((2 * y - 1) * x)");
        Assert.Contains("y = 0 and y = 1", Tool.Run("check", path, "--cases", "20").Succeeded().Output);
    }

    [Fact]
    public void A_binomial_as_in_a_textbook_passes_though_its_formula_cancels() => Tool.Run("check", Write("""
        param y >= 0
        param n > 0
        require y <= n
        let p = 1 / (1 + exp(-x))
        density = exp(lgamma(n + 1) - lgamma(y + 1) - lgamma(n - y + 1)) * p^y * (1 - p)^(n - y)
        """)).Succeeded();

    [Fact]
    public void Counts_and_their_data_are_tried_at_whole_numbers() => Assert.Empty(Tool.Json("check", Write("""
        param y >= 0 is count
        param n >= 1 = 1 is data
        require y <= n
        density = exp(y * x - lbeta(y + 1, n - y + 1)) / (n + 1) / (1 + exp(x))^n
        """), "--cases", "20").GetProperty("notes").EnumerateArray());

    [Fact]
    public void A_sign_error_is_found_and_shrunk()
    {
        string path = Write("param y\nnormalizer = Phi(-y * m / sqrt(1 + v))\ndensity = Phi(y * x)");

        Outcome outcome = Tool.Run("check", path);

        // log Φ(∓1/√2).
        Assert.Equal(1, outcome.Status);
        Assert.Contains("--mean 1 --variance 1 --set y=1", outcome.Output);
        Assert.Matches(@"log Z is -1\.428158\d*, but the density gives -0\.274108", outcome.Output);
        Assert.Equal(outcome, Tool.Run("check", path));
    }

    [Theory]
    [InlineData("param a\nnormalizer = exp(a * m - a^2 * v / 2)", "quadrature gives")]
    [InlineData("normalizer = Phi(m / sqrt(1 - v))", "negative or undefined")]
    [InlineData("normalizer = Phi((m - 1) / sqrt(v)) - Phi((m + 1) / sqrt(v))", "negative or undefined")]
    [InlineData("normalizer = 1.00001 * Phi(m / sqrt(1 + v))\ndensity = Phi(x)", "the density gives")]
    [InlineData("density = x * exp(-x)", "negative or undefined")]
    public void A_wrong_factor_fails(string body, string problem)
    {
        Outcome outcome = Tool.Run("check", Write(body), "--json", "--cases", "20");

        Assert.Equal(1, outcome.Status);
        Assert.False(outcome.JsonLines[0].GetProperty("passed").GetBoolean());
        Assert.Contains(problem, outcome.Output);
    }

    [Theory]
    [InlineData("param y\nnormalizer = Phi(y * m / sqrt(1 + v))\ndensity = Phi(y * x)", "param y in -1, 1")]
    [InlineData("param s\ndensity = phi(x / s) / s", "bounds in the file")]
    public void A_limit_that_the_file_leaves_unsaid_gets_a_note(string body, string note) =>
        Assert.Contains(note, Tool.Json("check", Write(body), "--cases", "20").GetProperty("notes")[0].GetString());

    [Theory]
    [InlineData("normalizer = m * erf(m / sqrt(2 * v)) + 2 * sqrt(v) * phi(m / sqrt(v))\ndensity = abs(x)")]
    [InlineData("normalizer = exp(v / 2) * cosh(m)\ndensity = cosh(x)")]
    [InlineData("param a > 0 = 3\ndensity = exp(-a * (x^2 - 1)^2)")]
    [InlineData("param y\nlet r = abs(x - y)\ndensity = exp(-(if r < 1 then r^2 / 2 else r - 1/2))")]
    [InlineData(
        "param y > 0 < 1\nlet p = 1 / (1 + exp(-x))\ndensity = y^p * (1 - y)^(1 - p) / exp(lgamma(p) + lgamma(1 - p))")]
    [InlineData("param a > 0\nvalues = -a, 0, 2 * a\ndensity = exp(-abs(x))")]
    [InlineData("param p > 0 < 1\nvalues = 0, 1\ndensity = p^x * (1 - p)^(1 - x)")]
    public void A_right_factor_passes(string body) => Tool.Run("check", Write(body), "--cases", "15").Succeeded();

    [Fact]
    public void A_parameter_can_be_held_but_only_at_a_value_that_is_allowed()
    {
        string path = Write("param a\nnormalizer = exp(a * m + a * v / 2)");

        Assert.Equal(1, Tool.Run("check", path, "--cases", "10").Status);
        Tool.Run("check", path, "--set", "a=1", "--cases", "10").Succeeded();
        Tool.Run("check", "laplace", "--set", "b=-1").Refused("b", "allows");
        Tool.Run("check", "laplace", "--set", "c=1").Refused("no parameter 'c'");
    }

    private string Write(string body) => scratch.Write("mine.factor", $"factor Mine\n{body}");
}

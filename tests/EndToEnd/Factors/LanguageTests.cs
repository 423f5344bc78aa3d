namespace Wick.EndToEnd.Tests.Factors;

/// <summary>A wrong factor file gets its line, its column and a suggestion.</summary>
public sealed class LanguageTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string, string> Oversized => new()
    {
        { $"density = {new string('(', 5000)}x{new string(')', 5000)}", "nested more than 50" },
        { $"density = {new string('-', 900)}x", "nested more than 50" },
        { $"density = x{string.Concat(Enumerable.Repeat(" + x", 900))}", "more than 200 operations deep" },
        { $"density = x{string.Concat(Enumerable.Repeat("*x", 20_000))}", "at most 1000 operators" },
        { $"density = 1 #{new string('x', 70_000)}", "at most 65536 characters" },
        { $"values = {string.Join(", ", Enumerable.Range(0, 300))}", "2 to 256 values" },
        { string.Concat(Enumerable.Range(0, 40).Select(i => $"param p{i}\n")), "at most 32 parameters" },
        { $"param {new string('p', 100)}", "at most 64 characters" },
        { $"normalizer = {string.Join(" + ", Enumerable.Range(1, 90).Select(i => $"Phi(tanh(m / {i}))"))}",
            "operations, over 8000" },
    };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("densty = x", "line 2, column 1", "Did you mean 'density'?")]
    [InlineData("param scale\ndensity = exp(-x^2/sclae)", "line 3, column 20", "Did you mean 'scale'?")]
    [InlineData("\r\n\r\ndensity = epx(x)", "line 4, column 11", "Did you mean 'exp'?")]
    [InlineData("density = 2 x", "line 2, column 13", "Write every product with '*'")]
    [InlineData("density = x**2", "line 2, column 13", "Write a power as x^2")]
    [InlineData("density = exp(-x", "line 2, column 17", "')'")]
    [InlineData("density = x +\nsupport = 0 .. 1", "line 2, column 14", "indent it")]
    [InlineData("density = e^x", "line 2, column 11", "exp(...)")]
    [InlineData("density = Phi(m)", "line 2, column 15", "write 'normalizer ='")]
    [InlineData("let u = 2 * x\nnormalizer = Phi(u)", "line 3, column 18", "'u' depends on x")]
    [InlineData("let a = a + 1", "line 2, column 9", "'a' is not defined")]
    [InlineData("param m", "line 2, column 7", "Choose another name")]
    [InlineData("param y\nparam y", "line 3, column 7", "defined twice")]
    [InlineData("param a, b", "line 2, column 8", "one parameter a line")]
    [InlineData("param b > 0 = -1", "line 2, column 7", "Change the default or the bound")]
    [InlineData("param σ", "line 2, column 7", "plain ASCII")]
    [InlineData("density = 1e999", "line 2, column 11", "does not fit a double")]
    [InlineData("density = 1\nsupport = 0...1", "line 3, column 12", "two dots")]
    [InlineData("density = 1\nsupport = 1 .. 0", "line 3, column 1", "lower end first")]
    [InlineData("values = 1, 2, 1", "line 2, column 1", "listed twice")]
    [InlineData("values = 1, 2\nnormalizer = 1", "line 3, column 1", "takes no normalizer")]
    [InlineData("density = 1; System.IO.File.Delete(\"x\")", "line 2, column 12", "';'")]
    [InlineData("param y is scale", "line 2, column 12", "label, count, level, real")]
    [InlineData("param y in 1, 2 is label", "line 2, column 20", "write 'is level'")]
    [InlineData("density = betainc(1, x)", "line 2, column 11", "betainc(a, b, u)")]
    [InlineData("normalizer = gammainc(exp(m), 1)", "line 2, column 14", "only the last argument")]
    [InlineData("param seen is censoring\ndensity = 1", "line 2, column 7", "needs a default")]
    [InlineData("values = 1, 2\ndeclare log-concave", "line 3, column 1", "not log-concave")]
    [InlineData("param y", "line 2, column 1", "Add 'density = ...'")]
    public void The_fault_is_placed_and_explained(string body, string place, string advice) =>
        Tool.Run("derive", scratch.Write("bad.factor", $"factor Bad\n{body}")).Refused("bad.factor", place, advice);

    [Theory]
    [MemberData(nameof(Oversized), DisableDiscoveryEnumeration = true)]
    public void A_file_past_a_limit_is_refused(string body, string limit) =>
        Tool.Run("cumulants", scratch.Write("big.factor", $"factor Big\n{body}")).Refused("line ", limit);

    [Theory]
    [InlineData("u0 = x", "abs(@ - 1)", "density = exp(-@)")]
    [InlineData("u0 = tanh(x)", "abs(@ - 1)", "density = exp(-@)")]
    [InlineData("u0 = a", "(@ + 1) / (@ + 2)", "normalizer = Phi(@ * m / sqrt(@^2 * v + 1))")]
    [InlineData("u0 = a", "(@ + 1) / (@ + 2)", "values = -@, @, 2 * @")]
    public void Shorthands_that_double_at_every_step_do_not_blow_up(string first, string step, string formula)
    {
        IEnumerable<string> chain =
            Enumerable.Range(0, 45).Select(
                i => $"let u{i + 1} = {step.Replace("@", $"u{i}", StringComparison.Ordinal)}\n");
        string last = formula.Replace("@", "u45", StringComparison.Ordinal);
        string path =
            scratch.Write("chain.factor", $"factor Chain\nparam a = 1\nlet {first}\n{string.Concat(chain)}{last}");

        Assert.All(["text", "latex", "csharp"], format =>
            Assert.InRange(Tool.Run("derive", path, "--format", format).Succeeded().Output.Length, 1, 100_000));
    }

    [Fact]
    public void A_file_saved_on_Windows_reads_the_same()
    {
        string text = File.ReadAllText(Repository.PathOf("examples/censored.factor")).ReplaceLineEndings("\r\n");
        string path = scratch.Write(
            "wide.factor", [.. System.Text.Encoding.Unicode.Preamble, .. System.Text.Encoding.Unicode.GetBytes(text)]);

        Assert.Equal(Tool.Run("derive", "censored").Output, Tool.Run("derive", path).Succeeded().Output);
    }
}

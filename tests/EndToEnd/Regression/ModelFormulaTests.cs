using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

public sealed class ModelFormulaTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Data => scratch.Write("small.csv", Small.Table);

    // The names are those of R's model.matrix.
    [Theory]
    [InlineData("y ~ x * f", "(Intercept) x fb fc x:fb x:fc")]
    [InlineData("y ~ f * g - 1", "fa fb fc gv fb:gv fc:gv")]
    [InlineData("y ~ 0 + x + f", "x fa fb fc")]
    [InlineData("y ~ x:f", "(Intercept) x:fa x:fb x:fc")]
    [InlineData("y ~ g + f:g", "(Intercept) gv gu:fb gv:fb gu:fc gv:fc")]
    [InlineData("y ~ f:g", "(Intercept) fa:gu fb:gu fc:gu fa:gv fb:gv fc:gv")]
    [InlineData("y ~ z:x + x*z*g - z:g", "(Intercept) x z gv z:x x:gv z:x:gv")]
    [InlineData("y ~ (x + z) * g", "(Intercept) x z gv x:gv z:gv")]
    [InlineData("y ~ . - t", "(Intercept) x z fb fc gv")]
    [InlineData("y ~ 1", "(Intercept)")]
    [InlineData("y ~ -1 + x:f + g", "gu gv x:fa x:fb x:fc")]
    public void The_columns_are_those_of_R(string formula, string names) =>
        Assert.Equal(names.Split(' '), Fit(formula).Names("coefficients"));

    [Theory]
    [InlineData("y ~ (1 | f) + (1 | g)", "f g", "3 2")]
    [InlineData("y ~ (1 | f/g)", "f g:f", "3 6")]
    [InlineData("y ~ (x || f)", "f x|f", "3 3")]
    [InlineData("y ~ z + (0 + x | f) + (1 | z)", "x|f z", "3 8")]
    public void Random_effects_have_a_level_for_each_combination(string formula, string names, string levels)
    {
        JsonElement result = Fit(formula);

        Assert.Equal(names.Split(' '), result.Names("groups"));
        Assert.Equal(levels.Split(' '), result.GetProperty("groups").EnumerateArray()
            .Select(group => $"{group.GetProperty("effects").GetProperty("level").GetArrayLength()}"));
    }

    [Fact]
    public void A_dot_leaves_out_the_groups_and_the_offsets() =>
        Assert.Equal(["(Intercept)", "x", "z", "gv"], Fit("y ~ . + offset(t) + (1 | f)").Names("coefficients"));

    [Theory]
    [InlineData("y ~ x + log(z)", 9, "function 'log'")]
    [InlineData("y ~ x + (x | f)", 12, "(x || g)")]
    [InlineData("y ~ (x + z)^2", 12, "'^' is not supported")]
    [InlineData("y ~ x + zz", 9, "no column 'zz'")]
    [InlineData("y ~ x +", 8, "expected a column")]
    [InlineData("y ~ (1 | f", 11, "not closed")]
    [InlineData("y x", 3, "'~'")]
    [InlineData("y ~ x:(1 | f)", 6, "joins columns")]
    [InlineData("y ~ x + y", 9, "is the response")]
    [InlineData("y ~ offset(sqrt(t))", 12, "offset(log(time))")]
    [InlineData("cbind(y, z + y) ~ x", 12, "cbind(y, n - y)")]
    public void Anything_else_is_refused_at_its_place(string formula, int place, string reason) =>
        Tool.Run("glm", Data, "--formula", formula).Refused($"--formula, at character {place} ", reason);

    public void Dispose() => scratch.Dispose();

    private JsonElement Fit(string formula) => Tool.Json("glm", Data, "--formula", formula, "--set", "scale=1");
}

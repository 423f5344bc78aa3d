using System.Text.Json;

namespace Wick.EndToEnd.Tests.Regression;

/// <summary>What people's own tables hold, and what they write from habit in R.</summary>
public sealed class EverydayGlmTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("1234567890123456001 1234567890123456002 1234567890123456003", 3)]
    [InlineData("1.1 1.10 1.2", 3)]
    [InlineData("1 01 2", 3)]
    [InlineData("1 1.0 2", 2)]
    public void Identifiers_that_look_like_numbers_keep_their_groups(string identifiers, int levels)
    {
        string[] names = identifiers.Split(' ');
        string data = Write("ids.csv", "g,y", 12, i => $"{names[i % 3]},{10 * (i % 3) + 0.1 * (i / 3)}");

        JsonElement result = Tool.Json("glm", data, "--formula", "y ~ (1 | g)", "--predict", data);

        JsonElement effects = result.GetProperty("groups")[0].GetProperty("effects");
        Assert.Equal(levels, effects.GetProperty("level").GetArrayLength());
        Assert.Equal(levels, result.Figures("predictions", "mean").Distinct().Count());
    }

    [Fact]
    public void Separated_outcomes_have_the_skewed_interval_of_quadrature()
    {
        string data = Write("separated.csv", "g,y", 40, i => i < 20 ? $"a,{i % 2}" : "b,1");

        JsonElement result = Tool.Json("glm", data, "--factor", "logistic", "--prior-sd", "10");

        // From a grid of 801 × 15,001 points. The mean less 1.96 sd is about 0.
        Assert.Equal(2.884, result.Figures("coefficients", "lower")[1], 0.2);
        Assert.Equal(23.63, result.Figures("coefficients", "upper")[1], 1.0);
    }

    [Fact]
    public void Noise_a_millionth_of_the_spread_is_learned()
    {
        // The pattern + − − + has no part along 1 or x, so least squares leaves it all.
        string data = Write("line.csv", "x,y", 40, i => $"{i},{100 * i + (i % 4 is 0 or 3 ? 0.001 : -0.001)}");

        double scale = Tool.Json("glm", data).GetProperty("parameters").GetProperty("scale").GetDouble();

        Assert.Equal(0.001 * Math.Sqrt(40.0 / 38), scale, 1e-5);
    }

    [Fact]
    public void Successes_and_failures_give_the_model_of_their_trials_and_are_saved()
    {
        string data = Write("counts.csv", "s,f,n,x", 8, i => $"{i + 1},{9 - i % 3},{10 + i - i % 3},{i}");
        string model = scratch.PathOf("model.json");

        Tool.Json("glm", data, "--formula", "cbind(s, f) ~ x", "--save", model);

        JsonElement expected = Tool.Json("glm", data, "--formula", "cbind(s, n - s) ~ x", "--predict", data);
        JsonElement result = Tool.Json("predict", model, data);
        Assert.All(["logZ", "logLoss"], key =>
            Assert.Equal(expected.GetProperty(key).GetDouble(), result.GetProperty(key).GetDouble(), 1e-9));
        string failuresAlone = Write("failures.csv", "f,x", 2, _ => "3,1");
        Assert.Contains("both the successes and 'f'", Tool.Run("predict", model, failuresAlone).Error);
    }

    [Fact]
    public void Rows_without_their_group_are_predicted_as_new_levels()
    {
        string data = Write("groups.csv", "g,x,y", 12, i => $"g{i % 3},{i},{10 * (i % 3) + i + Math.Sin(i)}");
        double[] Variances(string header, string level) => Tool
            .Json("glm", data, "--formula", "y ~ x + (1 | g)", "--predict", Write("new.csv", header, 2, i => level + i))
            .Figures("predictions", "variance");

        Assert.Equal(Variances("g,x", "other,"), Variances("x", ""));
    }

    [Fact]
    public void An_offset_is_never_imputed() => Tool
        .Run("glm", Write("gap.csv", "t,y", 6, i => $"{(i == 2 ? "NA" : 5 + i)},{i}"),
            "--formula", "y ~ offset(log(t))", "--factor", "poisson", "--missing", "impute")
        .Refused("line 4", "offset", "--missing drop");

    [Fact]
    public void A_slope_far_from_zero_is_named_when_it_takes_the_intercepts_place()
    {
        string data = Write("years.csv", "g,year,y", 60, i => FormattableString.Invariant(
            $"g{i % 6},{2000 + i / 6},{(1 + 0.1 * Math.Sin(i % 6)) * (2000 + i / 6) + 0.01 * Math.Sin(i * i)}"));

        Assert.Contains("Centre that", Tool.Json("glm", data, "--formula", "y ~ year + (year || g)").GetRawText());
    }

    public void Dispose() => scratch.Dispose();

    private string Write(string name, string header, int rows, Func<int, string> line) =>
        scratch.Write(name, string.Join('\n', Enumerable.Range(0, rows).Select(line).Prepend(header)));
}

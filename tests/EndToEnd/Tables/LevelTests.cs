using System.Text.Json;
using Wick.Data.Cells;
using Wick.Data.Tables;
using Wick.Data.Text;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Which cells are levels, which levels are one, and their order.</summary>
public sealed class LevelTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Levels_are_sorted_as_R_sorts_them()
    {
        string[] sorted = File.ReadAllLines(Sample.PathOf("sorted.txt"));

        Assert.Equal(sorted, Levels.Sorted(sorted.Order(StringComparer.Ordinal)));
        Assert.Equal(["-2", "1", "2", "10"], Levels.Sorted(["10", "2", "-2", "1"]));
    }

    [Fact]
    public void The_reference_and_the_negative_class_come_first_in_that_order()
    {
        JsonElement fit = Tool.Json("glm", scratch.Write(
            "t.csv", "arm,y\nnone,none\nno_drug,no_drug\nnone,no_drug\nno_drug,none\nnone,none\n"));

        Assert.Equal("armnone", fit.GetProperty("coefficients")[1].GetProperty("name").GetString());
        Assert.Equal("none", fit.GetProperty("positiveLabel").GetString());
    }

    [Theory]
    [InlineData("1 2 3+ 1 2 3+", true)]
    [InlineData("0 1 2 0 1 2 1 >2", true)]
    [InlineData("0 1 2-4 0 1 2-4", true)]
    [InlineData("0 1 2 0 1 2 1 2..", false)]
    [InlineData("1 2 unknown 1 2 unknown", false)]
    [InlineData("0.7 1.3 <0.5 2.2 0.9 <0.5", false)]
    public void A_few_repeated_values_with_an_open_end_are_levels(string cells, bool areLevels) => Assert.Equal(
        areLevels ? ColumnKind.Levels : ColumnKind.Numbers,
        Sample.Read($"k,y\n{string.Concat(cells.Split(' ').Select(cell => $"{cell},1\n"))}").Get("k").Kind);

    // From Python's unicodedata.normalize("NFKD", …).
    [Theory]
    [InlineData("Ｄｒｕｇ　１", "Drug 1")]
    [InlineData("ﬁ µm²", "fi μm2")]
    [InlineData("ｶﾞ", "カ\u3099")]
    [InlineData("\u00EA\u0323", "e\u0323\u0302")]
    [InlineData("𝐀", "A")]
    public void The_compatibility_form_is_Unicode_s(string text, string form) =>
        Assert.Equal(form, CompatibilityForm.Of(text));

    [Fact]
    public void Other_forms_of_a_level_are_that_level_in_fits_and_predictions()
    {
        string clean = Table("drug", "yes"), mixed = Table("ｄｒｕｇ", "ｙｅｓ");
        string rows = scratch.Write("new.csv", "arm,y\nｄｒｕｇ,ｙｅｓ\n");

        Outcome outcome = Tool.Run("glm", mixed, "--predict", rows, "--json").Succeeded();
        JsonElement expected = Tool.Json("glm", clean, "--predict", scratch.Write("plain.csv", "arm,y\ndrug,yes\n"));

        Assert.Contains("'ｄｒｕｇ' was read as 'drug'", outcome.Error);
        Assert.All(
            ["coefficients", "predictions", "logLoss"],
            key => Assert.Equal($"{expected.GetProperty(key)}", $"{outcome.JsonLines[0].GetProperty(key)}"));
    }

    [Theory]
    [InlineData("drug.", true)]
    [InlineData("Drug", true)]
    [InlineData("dr ug", true)]
    [InlineData("drüg", true)]
    [InlineData("drug+", false)]
    [InlineData("drug-", false)]
    public void A_level_that_is_nearly_another_gets_a_warning(string level, bool isWarned) => Assert.All(
        ["y ~ arm", "y ~ (1 | arm)"],
        formula => Assert.Equal(
            isWarned,
            Tool.Run("glm", Table(level, "yes"), "--formula", formula).Succeeded().Error
                .Contains($"'drug' and '{level}', which differ only in", StringComparison.Ordinal)));

    [Fact]
    public void An_ordered_category_as_the_target_is_ordinal_in_its_order()
    {
        JsonElement fit = Tool.Json("glm", Sample.PathOf("typed/rated.parquet"), "--formula", "rating ~ dose");

        Assert.Equal("""["worse","same","better"]""", $"{fit.GetProperty("levels")}");
        Assert.True(fit.GetProperty("coefficients")[1].Number("lower") > 0);
    }

    private string Table(string lastLevel, string lastLabel) => scratch.Write(
        $"{Guid.NewGuid()}.csv",
        $"arm,y\ndrug,yes\nusual,no\ndrug,no\nusual,yes\ndrug,yes\nusual,no\n{lastLevel},{lastLabel}\n");
}

using System.Text.Json;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Ordinary files that are easy to misread. Each must give the result of its plainest form.</summary>
public sealed class FileCaseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Points_that_may_mark_thousands_are_named_and_can_be_settled()
    {
        Run("thou_de.csv").Refused("line 5", "'1.111' may mark decimals or thousands", "--decimal-mark comma");

        Assert.Equal(
            LogZ("thou_plain.csv", "--standardize"), LogZ("thou_de.csv", "--standardize", "--decimal-mark", "comma"));
    }

    [Theory]
    [InlineData("J.mtx")]
    [InlineData("J.mtx", "--vartype", "spin")]
    [InlineData("J.csv")]
    [InlineData("J4.txt")]
    public void Couplings_are_the_same_in_each_format(string name, params string[] flags)
    {
        // A chain with no fields has Z = 2 Π 2 cosh J.
        double exact = Math.Log(16 * Math.Cosh(0.5) * Math.Cosh(0.3) * Math.Cosh(0.2));

        Assert.Equal(exact, Tool.Json(["ising", Sample.PathOf(name), .. flags]).Number("logZ"), 1e-6);
    }

    [Theory]
    [InlineData("hashid.csv", "# ", "p")]
    [InlineData("money.csv", "$", "")]
    [InlineData("nfd.csv", "e\u0301", "\u00E9")]
    public void A_spelling_changes_nothing(string name, string spelled, string plain)
    {
        string text = File.ReadAllText(Sample.PathOf(name));

        Assert.Contains(spelled, text, StringComparison.Ordinal);
        Assert.Equal(
            LogZ(scratch.Write("plain.csv", text.Replace(spelled, plain, StringComparison.Ordinal))), LogZ(name));
    }

    [Fact]
    public void Arff_and_libsvm_give_the_table_that_they_hold()
    {
        Assert.Equal(LogZ("hashid.csv"), LogZ("d2.arff"));
        Assert.Equal(LogZ("hashid.csv"), LogZ("d.libsvm"));
        Assert.Equal("""["a","b"]""", Fit("d2.arff").GetProperty("features").GetRawText());
    }

    [Fact]
    public void A_first_row_of_gaps_is_no_title()
    {
        Run("missingfirst2.csv").Refused("line 2, column 1 (a): the value is missing", "--missing drop");

        Assert.Equal(12, Fit("missingfirst2.csv", "--missing", "impute").Vector("mean").Length);
    }

    [Fact]
    public void A_bar_inside_cells_is_no_separator() =>
        Assert.Equal(LogZ("hashid.csv", "--features", "a"), LogZ("pipetext.csv", "--ignore", "genres"));

    [Fact]
    public void Dates_with_points_go_with_decimal_commas()
    {
        IEnumerable<string> rows = File.ReadLines(Sample.PathOf("dedate.csv")).Skip(1)
            .Select((line, day) => $"{day}{line[10..].Replace(',', '.').Replace(';', ',')}\n");

        Assert.Equal(LogZ(scratch.Write("plain.csv", $"day,a,label\n{string.Concat(rows)}")), LogZ("dedate.csv"));
        Assert.Contains("day and month could be swapped", Run("dedate.csv").Error);
    }

    [Fact]
    public void Dates_alone_are_the_feature()
    {
        IEnumerable<string> rows =
            File.ReadLines(Sample.PathOf("dates_only.csv")).Skip(1).Select((line, day) => $"{day}{line[10..]}\n");

        Assert.Equal(
            LogZ(scratch.Write("plain.csv", $"day,y\n{string.Concat(rows)}"), "--factor", "poisson"),
            LogZ("dates_only.csv", "--factor", "poisson"));
    }

    [Fact]
    public void A_triangle_is_mirrored()
    {
        // Sheppard's formula for the positive orthant in three dimensions.
        double angles = Math.Asin(0.5 / Math.Sqrt(2)) + Math.Asin(0.3 / Math.Sqrt(3)) + Math.Asin(0.2 / Math.Sqrt(1.5));

        JsonElement result = Tool.Json("box", "--covariance", Sample.PathOf("low.csv"), "--lower", "0");

        Assert.Equal(0.125 + angles / (4 * Math.PI), result.Number("probability"), 1e-9);
    }

    [Fact]
    public void Rounded_correlations_are_repaired_aloud() => Assert.Matches(
        @"rounding to 2 decimals explains.* no entry changed by more than 0\.00[0-4]",
        Tool.Run("box", "--covariance", Sample.PathOf("corr2.csv"), "--lower", "0").Succeeded().Error);

    [Fact]
    public void An_option_without_its_value_is_named() => Tool
        .Run("box", "--covariance", Sample.PathOf("low.csv"), "--output", "--json")
        .Refused("--output needs a file name");

    [Fact]
    public void The_congressional_votes_are_predicted_as_R_saved_them()
    {
        JsonElement result = Tool.Json(
            "gp", Sample.PathOf("votes_train.csv"), "--target", "Class", "--missing", "impute",
            "--predict", Sample.PathOf("votes_test.csv"));

        Assert.InRange(result.Number("logLoss"), 0, 0.16);
        Assert.Equal(
            File.ReadAllText(Sample.PathOf("votes_train.csv")).AsSpan().Count("NA"),
            result.GetProperty("missing").Number("imputedCells"));
    }

    [Theory]
    [InlineData("shop_de.csv")]
    [InlineData("shop.xlsx")]
    [InlineData("shop.csv.gz")]
    public void Words_dates_and_gaps_give_one_result_in_each_form(string name)
    {
        JsonElement expected = Fit("shop.csv", "--missing", "impute", "--standardize");

        JsonElement result = Fit(name, "--missing", "impute", "--standardize");

        Assert.Equal("""["day","city","income","size"]""", result.GetProperty("features").GetRawText());
        Assert.All(["logZ", "mean", "categorical", "dates", "missing"], key =>
            Assert.Equal(expected.GetProperty(key).GetRawText(), result.GetProperty(key).GetRawText()));
    }

    private static Outcome Run(string name, params string[] flags) =>
        Tool.Run(["gp", Path.IsPathRooted(name) ? name : Sample.PathOf(name), .. Sample.Given, .. flags, "--json"]);

    private static JsonElement Fit(string name, params string[] flags) => Run(name, flags).Succeeded().JsonLines[0];

    private static double LogZ(string name, params string[] flags) => Fit(name, flags).Number("logZ");
}

using System.Text.Json;

namespace Wick.EndToEnd.Tests.Tables;

/// <summary>Levels, dates, gaps and weights, each against the same table coded by hand.</summary>
public sealed class FeatureTests : IDisposable
{
    private const string Colours = "colour,y\nred,1\nblue,0\nred,1\ngreen,0\nblue,1\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Colours)]
    [InlineData("colour,y\nred,yes\nblue,no\nred,yes\ngreen,no\nblue,yes\n")]
    [InlineData("colour,y\n7,1\n2,0\n7.0,1\n30,0\n2,1\n", "--categorical", "colour")]
    public void Levels_are_the_corners_of_a_triangle_with_sides_of_one(string table, params string[] flags)
    {
        string corners = $"a,b,y\n0,0,1\n1,0,0\n0,0,1\n0.5,{Math.Sqrt(0.75):R},0\n1,0,1\n";

        Assert.Equal(Fit(corners).Vector("mean"), Fit(table, flags).Vector("mean"), Near);
    }

    [Fact]
    public void Two_levels_are_zero_and_one() => Assert.Equal(
        Fit("s,y\n0,1\n1,0\n1,1\n1,0\n", "--standardize").Vector("mean"),
        Fit("s,y\nf,1\nm,0\nm,1\nm,0\n", "--standardize").Vector("mean"),
        Near);

    [Fact]
    public void The_report_names_the_levels() =>
        Assert.Contains("colour: 'blue', 'green' and 'red'", Run(Colours).Succeeded().Output);

    [Fact]
    public void A_new_level_is_refused_or_imputed()
    {
        string[] predict = ["--predict", scratch.Write("new.csv", "colour,y\ngreen,0\npink,1\nNA,1\n")];
        Run(Colours, [.. predict, "--missing", "drop"]).Refused("line 3", "'pink' is new", "--missing impute");

        JsonElement result = Fit(Colours, [.. predict, "--missing", "impute"]);

        double[] means = Means(result);
        Assert.Equal(result.Vector("mean")[3], means[0], 1e-7);
        Assert.Equal(means[2], means[1]);
    }

    [Fact]
    public void Thousands_of_levels_make_a_hundred_inputs()
    {
        string rows = string.Concat(Enumerable.Range(0, 6000).Select(i => $"town {i / 2},{i % 2}\n"));

        var model = new Data.TableModel(Sample.Read($"town,y\n{rows}"));

        Assert.Equal(100, model.Inputs.Count);
        Assert.Contains("3000 levels", Assert.Single(model.Warnings));
    }

    [Fact]
    public void Numbers_in_an_unknown_spelling_do_not_pass_for_levels() => Run(
        $"x,size,y\n{string.Concat(Enumerable.Range(0, 12).Select(i => $"0.5,{i}h {i}min,{i % 2}\n"))}")
        .Refused("neither a number nor a date", "--categorical 2");

    [Fact]
    public void Dates_to_predict_follow_the_training_data_and_are_shown_as_dates()
    {
        const string Training = "day,y\n28/01/2024,1\n31/01/2024,0\n01/02/2024,1\n";
        string[] predict = ["--predict", scratch.Write("new.csv", "day\n01/02/2024\n")];

        JsonElement result = Fit(
            Training, [.. predict, "--output", scratch.PathOf("out.csv"), "--plot", scratch.PathOf("fit.svg")]);

        Assert.Equal(Fit("day,y\n0,1\n3,0\n4,1\n").Vector("mean")[2], Means(result)[0], 1e-7);
        Assert.StartsWith("2024-02-01,", File.ReadAllLines(scratch.PathOf("out.csv"))[1]);
        Assert.Contains(">2024-01-", File.ReadAllText(scratch.PathOf("fit.svg")));
        Assert.Contains("line 2, 2024-02-01", Run(Training, predict).Output);
    }

    [Fact]
    public void An_unclear_order_of_day_and_month_is_said_and_can_be_given()
    {
        const string Table = "day,y\n01/02/2024,1\n02/02/2024,0\n";

        Assert.Contains("--date-order dmy", Run(Table).Succeeded().Error);
        Assert.Empty(Run(Table, "--date-order", "dmy").Succeeded().Error);
        Assert.Equal(Fit("day,y\n0,1\n1,0\n").Number("logZ"), Fit(Table, "--date-order", "dmy").Number("logZ"));
    }

    [Fact]
    public void Times_of_day_are_hours() => Assert.Equal(
        Fit("t,y\n9.5,1\n10.25,0\n13,1\n").Vector("mean"), Fit("t,y\n9:30,1\n10:15:00,0\n1:00 PM,1\n").Vector("mean"));

    [Theory]
    [InlineData("drop", "x,y\n0.5,1\n2.5,0\n", "dropped 2 rows of 4")]
    [InlineData("impute", "x,y\n0.5,1\n1.5,0\n2.5,0\n", "imputed 1 missing cell")]
    public void Gaps_are_dropped_or_imputed_and_counted(string policy, string byHand, string warning)
    {
        const string Table = "x,y\n0.5,1\nNA,0\n9,\n2.5,0\n";

        Assert.Equal(Fit(byHand).Vector("mean"), Fit(Table, "--missing", policy).Vector("mean"));
        Assert.Contains(warning, Run(Table, "--missing", policy).Error);
    }

    [Fact]
    public void Predictions_line_up_with_their_rows_and_only_targets_are_scored()
    {
        string path = scratch.Write("new.csv", "x,y\n0.4,\nNA,1\n2,0\n");

        JsonElement result = Fit("x,y\n0.5,1\n2.5,0\n", "--missing", "drop", "--predict", path);

        JsonElement points = result.GetProperty("predictions");
        Assert.Equal(JsonValueKind.Null, points[1].GetProperty("mean").ValueKind);
        Assert.Equal(-Math.Log(1 - points[2].Number("probability")), result.Number("logLoss"), 1e-12);
    }

    [Fact]
    public void A_weight_counts_as_copies_of_its_row()
    {
        const string Counted = "x,c,y,Freq\n0.5,a,1,3\n9,z,0,0\n1,b,0,1\n2.5,c,1,2\n";
        const string Copied = "x,c,y\n0.5,a,1\n0.5,a,1\n0.5,a,1\n1,b,0\n2.5,c,1\n2.5,c,1\n";

        JsonElement weighted = Fit(Counted, "--weights", "Freq", "--standardize", "--loo");
        JsonElement copies = Fit(Copied, "--standardize", "--loo");

        Assert.All(["logZEP", "logR"], key => Assert.Equal(copies.Number(key), weighted.Number(key), 1e-6));
        Assert.Equal(copies.GetProperty("loo").Number("logLoss"), weighted.GetProperty("loo").Number("logLoss"), 1e-6);
        Assert.Equal([0, 2, 3], weighted.Vector("rows"));
        Assert.Contains("--weights Freq", Run(Counted, "--target", "y").Error);
    }

    [Theory]
    [InlineData("x,n,y\n0.5,-1,a\n1.5,2,b\n", "line 2, column 2 (n): a weight cannot be negative")]
    [InlineData("x,n,y\n0.5,0,a\n1.5,0,b\n", "every weight")]
    public void Bad_weights_are_named(string table, string message) => Run(table, "--weights", "n").Refused(message);

    private static bool Near(double first, double second) => Math.Abs(first - second) < 1e-9;

    private static double[] Means(JsonElement result) =>
        [.. result.GetProperty("predictions").EnumerateArray().Select(point => point.Number("mean"))];

    private Outcome Run(string table, params string[] flags) =>
        Tool.Run(["gp", scratch.Write("data.csv", table), .. Sample.Given, .. flags]);

    private JsonElement Fit(string table, params string[] flags) =>
        Run(table, [.. flags, "--json"]).Succeeded().JsonLines[0];
}

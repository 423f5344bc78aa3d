using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Wick.EndToEnd.Tests.Commands;

public sealed class GpTests : IDisposable
{
    private const string Line = "x,y\n-1.5,-1\n-0.4,-1\n0.2,1\n0.5,-1\n1.7,1\n";

    private static readonly string[] Given = ["--lengthscale", "1", "--amplitude", "2"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_Ionosphere_references_match_as_a_batch()
    {
        JsonElement[] cases =
            [.. Repository.Cases("gp.jsonl").Where(known => known.GetProperty("data").GetString() == "ionosphere.csv")];
        string path = scratch.WithExamples()
            .Write("examples/fits.jsonl", string.Join('\n', cases.Select(known => known.GetRawText())));

        JsonElement[] results = Tool.Run("gp", path, "--gradient").Succeeded().JsonLines;

        Assert.NotEmpty(cases);
        Assert.All(cases.Select(known => known.GetProperty("expected")), (expected, i) =>
        {
            Close.ToReference(expected.GetProperty("gpml"), results[i]);
            Close.ToReference(expected.GetProperty("factorized"), results[i], "terms");
        });
    }

    [Fact]
    public void The_main_command_learns_the_kernel_and_reports_the_correction()
    {
        string report =
            Tool.Run("gp", Repository.PathOf("examples/ionosphere_raw.csv"), "--standardize").Succeeded().Output;

        Assert.Matches(@"'good' is positive \(225\)", report);
        Assert.Matches(
            @"EP log evidence +-(93\.|94\.0[0-6])\d+\n +correction +\+0\.\d+ .*\n +corrected log evidence +-93\.",
            report);
        Assert.Contains("V2 constant", report);
        Assert.Contains($"SIMD: {Numeric.Hardware.Simd}", report);
    }

    [Fact]
    public void Standardizing_the_raw_data_gives_the_standardized_file()
    {
        string[] kernel = ["--lengthscale", "8", "--amplitude", "3"];

        JsonElement raw =
            Tool.Json(["gp", Repository.PathOf("examples/ionosphere_raw.csv"), "--standardize", .. kernel]);

        Assert.Equal(
            Tool.Json(["gp", Repository.PathOf("examples/ionosphere.csv"), .. kernel]).Number("logZ"),
            raw.Number("logZ"), 1e-6);
    }

    [Fact]
    public void A_training_input_predicts_its_site_and_a_far_one_the_prior()
    {
        JsonElement result = Fit(Line, "--predict", scratch.Write("new.csv", "x\n0.2\n1000\n"), "--prior-mean", "0.5");

        JsonElement[] points = [.. result.GetProperty("predictions").EnumerateArray()];
        Assert.All(
            ["meanEP", "varianceEP", "meanShift", "varianceShift", "mean", "variance"],
            key => Assert.Equal(result.Vector(key)[2], points[0].Number(key), 1e-7));
        Assert.Equal((0.5, 4), (points[1].Number("mean"), points[1].Number("variance")));
        Assert.Equal(Normal.CDF(0, 1, 0.5 / Math.Sqrt(5)), points[1].Number("probability"), 1e-12);
        Assert.False(result.TryGetProperty("accuracy", out _));
    }

    [Fact]
    public void Predictions_match_columns_by_name_and_are_scored()
    {
        const string Training = "a,b,kind\n0.1,5,yes\n0.9,-3,no\n0.2,4,yes\n0.7,-6,no\n";
        string inOrder = scratch.Write("first.csv", "a,b,kind\n0.15,4,yes\n0.8,-4,no\n0.1,6,no\n");
        string shuffled =
            scratch.Write("second.csv", "name,kind,B,other,a\n@p,yes,4,7,0.15\nq,no,-4,7,0.8\nr,no,6,7,0.1\n");

        JsonElement expected = Fit(Training, "--standardize", "--predict", inOrder);
        JsonElement result =
            Fit(Training, "--standardize", "--predict", shuffled, "--output", scratch.PathOf("out.csv"));

        double[] p =
            [.. result.GetProperty("predictions").EnumerateArray().Select(point => point.Number("probability"))];
        Assert.Equal(expected.GetProperty("predictions").GetRawText(), result.GetProperty("predictions").GetRawText());
        Assert.Equal(2.0 / 3, result.Number("accuracy"), 1e-12);
        Assert.Equal(-Math.Log(p[0] * (1 - p[1]) * (1 - p[2])) / 3, result.Number("logLoss"), 1e-10);
        string[] csv = File.ReadAllLines(scratch.PathOf("out.csv"));
        Assert.Equal("name,meanEP,varianceEP,meanShift,varianceShift,mean,variance,probability,predicted", csv[0]);
        Assert.Matches("^'@p,.*,yes$", csv[1]);
        Run(Training, "--predict", scratch.Write("short.csv", "a,kind\n0.5,yes\n")).Refused("no column 'b'");
        Run(Training, "--predict", scratch.Write("odd.csv", "a,b,kind\n0.5,1,maybe\n")).Refused(
            "line 2", "'maybe' is neither");
    }

    [Theory]
    [InlineData("x,y\n", "0.2\n1.7\n")]
    [InlineData("", "0.2,1\n1.7,1\n")]
    [InlineData("", "x\n0.2\n1.7\n")]
    [InlineData("", "\"\",\"x\"\n\"1\",0.2\n\"2\",1.7\n")]
    public void Without_a_header_columns_are_matched_by_place(string header, string newRows)
    {
        JsonElement result = Fit(header + Line["x,y\n".Length..], "--predict", scratch.Write("new.csv", newRows));

        Assert.Equal(result.Vector("mean")[4], result.GetProperty("predictions")[1].Number("mean"), 1e-7);
    }

    [Fact]
    public void Far_apart_points_learn_nothing_from_each_other()
    {
        JsonElement scores = Fit("x,y\n0.5,1\n100,-1\n200,1\n", "--loo").GetProperty("loo");

        Assert.Equal(Math.Log(2), scores.Number("logLoss"), 1e-9);
    }

    [Theory]
    [InlineData("se")]
    [InlineData("exponential")]
    [InlineData("matern32")]
    [InlineData("matern52")]
    [InlineData("linear")]
    public void The_gradient_of_each_lengthscale_matches_a_finite_difference(string kernel)
    {
        JsonElement At(string lengthscales) => Tool.Json(
            "gp", Repository.PathOf("examples/moons.csv"), "--kernel", kernel,
            "--lengthscale", lengthscales, "--amplitude", "2", "--gradient");

        double difference = (At("1,2.002").Number("logZEP") - At("1,1.998").Number("logZEP")) / Math.Log(2.002 / 1.998);

        Assert.Equal([1, 2], At("1,2").GetProperty("hyperparameters").Vector("lengthscale"));
        Assert.Equal(difference, At("1,2").Vector("gradientInLogs")[1], 1e-4);
    }

    [Theory]
    [InlineData("probit", "0", "1")]
    [InlineData("probit", "1", "2")]
    [InlineData("probit", "9", "10")]
    [InlineData("probit", "bad", "good")]
    [InlineData("probit", "FALSE", "TRUE")]
    [InlineData("probit", "-", "+")]
    [InlineData("logistic", "0", "1")]
    [InlineData("noisy-label", "no", "yes")]
    public void Labels_are_any_two_values(string factor, string negative, string positive)
    {
        string relabelled = Line.Replace(",-1\n", $",{negative}\t\n", StringComparison.Ordinal)
            .Replace(",1\n", $",{positive}\n", StringComparison.Ordinal);
        double[] expected = Fit(Line, "--factor", factor).Vector("mean");

        JsonElement result = Fit(relabelled, "--factor", factor);

        Assert.Equal(positive, result.GetProperty("positiveLabel").GetString());
        Assert.Equal(expected, result.Vector("mean"));
        Assert.Equal(-expected[0], Fit(relabelled, "--factor", factor, "--positive", negative).Vector("mean")[0], 1e-9);
    }

    [Theory]
    [InlineData("\"\",\"x\",\"y\"")]
    [InlineData("Unnamed: 0,x,y")]
    [InlineData("ID,x,y")]
    [InlineData("\"x\",\"y\"")]
    [InlineData("")]
    public void An_index_is_left_out_aloud(string header)
    {
        string indexed =
            string.Join('\n', Line.Split('\n')[1..^1].Select((row, i) => $"{i + 1},{row}").Prepend(header));

        Outcome outcome = Run(indexed, "--json").Succeeded();

        Assert.Equal(Fit(Line).Number("logZ"), outcome.JsonLines[0].Number("logZ"));
        Assert.Contains("not used as a feature", outcome.Error);
    }

    [Theory]
    [InlineData("day,y\n1,1\n2,-1\n3,1\n", "column 1 (day) has a different whole number in each row, and is used")]
    [InlineData("17,0.5,1\n4,0.7,-1\n90,0.1,1\n", "column 1 has a different whole number in each row, and is used")]
    [InlineData(",X,x,y\n1,17,0.5,1\n2,4,0.7,-1\n3,90,0.1,1\n", "column 2 (X) names the rows, and is not used")]
    public void What_may_be_an_index_never_passes_silently(string table, string warning) =>
        Assert.Contains(warning, Run(table).Succeeded().Error);

    [Fact]
    public void Numbers_can_head_the_features_of_labelled_rows()
    {
        const string Rows = "0.5,0.1,good\n0.2,0.9,bad\n0.4,0.3,good\n";

        Assert.Equal(Fit($"a,b,kind\n{Rows}").Number("logZ"), Fit($"400,410,kind\n{Rows}").Number("logZ"));
    }

    [Fact]
    public void A_chosen_feature_is_no_parameter_whatever_its_name() =>
        Assert.Equal(Fit(Line).Number("logZ"), Fit($"scale{Line[1..]}", "--features", "scale").Number("logZ"));

    [Fact]
    public void Parameters_come_from_set_or_from_columns()
    {
        static double Mass(double y, double a) => (Normal.CDF(0, 2, y + a) - Normal.CDF(0, 2, y - a)) / (2 * a);
        const string Table = "level,x,a\n1,0.5,0.25\n-2,100,1.5\n";
        string[] model = ["--factor", "uniform", "--target", "level"];

        Assert.Equal(Math.Log(Mass(1, 0.25) * Mass(-2, 1.5)), Fit(Table, model).Number("logZ"), 1e-10);
        Assert.Equal(
            Math.Log(Mass(1, 3) * Mass(-2, 3)), Fit(Table, [.. model, "--set", "a=3", "--ignore", "a"]).Number("logZ"),
            1e-10);
        Assert.Equal(
            Math.Log(0.25), Fit("x,lower,upper\n0.5,0,Inf\n100,-Inf,0\n", "--factor", "interval").Number("logZ"),
            1e-10);
    }

    [Theory]
    [InlineData("x,y\n1.5,a\n2.5,a\n", "every label is 'a'")]
    [InlineData("x,y\n1.5,a\n2.5,\n3.5,b\n", "line 3, column 2 (y): the label is missing")]
    [InlineData("x,y\n1.5,a\nNaN,b\n3.5,b\n", "line 3, column 1 (x): the value is missing")]
    [InlineData("x,size,y\n1.5,7,a\n2.5,big,b\n3.5,9,b\n", "--ignore 2")]
    [InlineData("y\n1\n-1\n", "no column left for the features")]
    public void Bad_tables_are_named(string table, string message) => Run(table).Refused(message);

    [Fact]
    public void An_unknown_target_gets_a_suggestion() =>
        Run("x,label\n1.5,a\n2.5,b\n", "--target", "labels").Refused("Did you mean 'label'?");

    private Outcome Run(string table, params string[] flags) =>
        Tool.Run(["gp", scratch.Write("data.csv", table), .. Given, .. flags]);

    private JsonElement Fit(string table, params string[] flags) =>
        Assert.Single(Run(table, [.. flags, "--json"]).Succeeded().JsonLines);
}

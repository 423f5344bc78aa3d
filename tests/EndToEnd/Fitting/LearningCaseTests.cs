using System.Text.Json;

namespace Wick.EndToEnd.Tests.Fitting;

/// <summary>Tables on which a search goes astray, with the optima that chosen starts reach, and real data.</summary>
public sealed class LearningCaseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("poisson_counts_1e10", "--factor poisson", -489.77, 0.01)]
    [InlineData("poisson_counts_1e8", "--factor poisson --lengthscale 2 --amplitude 15", -402.75, 0.005)]
    [InlineData("ard_classes_one_relevant", "--ard", -20.12, 0.005)]
    [InlineData("ard_regression_one_relevant", "--factor gaussian --set scale=0.1 --ard", 35.358 + 0.05, 0.05)]
    public void The_good_optimum_is_found(string table, string flags, double logZ, double tolerance)
    {
        JsonElement result = Tool.Json(["gp", Case(table), .. flags.Split(' ')]);

        Assert.Equal(logZ, result.Number("logZEP"), tolerance);
        Assert.DoesNotContain("doubt", result.GetProperty("notes").ToString());
    }

    [Fact]
    public void A_line_without_an_intercept_is_told_of_one()
    {
        string table = Case("linear_no_intercept");
        Assert.Contains(
            "linear + constant", Tool.Json("gp", table, "--kernel", "linear").GetProperty("notes")[0].GetString());
        Assert.InRange(
            Tool.Json("gp", table, "--kernel", "linear + constant", "--predict", table).Number("accuracy"), 0.965, 1);
    }

    [Fact]
    public void A_stray_third_label_is_pointed_out()
    {
        string table = scratch.Write("stray.csv", "x,y\n1.5,a\n2.5,b\n3.5,a\n4.5,b\n5.5,c\n");
        Assert.Contains(
            "line 6, column 2 (y): the class 'c' has only this row", Tool.Run("gp", table).Succeeded().Error);
        Tool.Run("gp", table, "--factor", "probit").Refused("line 6, column 2 (y): classification needs two classes");
    }

    [Fact]
    public void Fractional_counts_get_a_warning() => Assert.Contains(
        "2.5 is not a whole number",
        Tool.Run("gp", Case("poisson_fractional"), "--factor", "poisson").Succeeded().Error);

    [Fact]
    public void Heavy_tails_at_far_too_small_a_scale_end_soon_with_advice()
    {
        Outcome outcome = Tool.Run(
            "gp", Simulated.Write(scratch, "gaussian", 40, 1), "--factor", "student-t", "--set", "scale=0.2", "--json",
            "--no-error-estimate");

        Assert.InRange(outcome.JsonLines[0].Number("sweeps"), 0, 6000);
        Assert.Contains("--learn", outcome.Error + outcome.Output);
    }

    [Theory]
    [InlineData("censored", "--factor censored", "censors nothing. Give --set lower=VALUE or --set upper=VALUE")]
    [InlineData("codes", "--factor ordinal", "lacks an end level")]
    [InlineData(
        "gaussian", "--factor student-t --amplitude 90 --lengthscale 1 --max-sweeps 1", "learn it with --learn scale")]
    [InlineData("gaussian", "--factor gaussian", "The model is poor")]
    [InlineData("codes", "--learn all", "--factor multinomial")]
    [InlineData("poisson", "--learn all", "For counts use --factor poisson")]
    [InlineData("gaussian", "--kernel periodic(period=6) --standardize", "the period is in standard deviations")]
    public void A_likely_slip_gets_a_warning_that_names_the_flag(string kind, string flags, string warning) =>
        Assert.Contains(warning, Tool.Run(["gp", Simulated.Write(scratch, kind, 30, 1), .. flags.Split(' ')]).Error);

    [Theory]
    [InlineData("gaussian", "--factor gaussian --set scale=0", "error: --set scale=0: ")]
    [InlineData("censored", "--factor censored --set lower=3 --set upper=1", "--set lower=3 and --set upper=1: ")]
    [InlineData("gaussian", "--factor student-t --learn scal", "takes nu, scale, mean and all. Did you mean 'scale'?")]
    [InlineData("gaussian", "--kernel se+rq --amplitude 2", "Give each value in brackets")]
    [InlineData("gaussian", "--kernel se+perodic", "at character 4")]
    [InlineData("words", "--levels low,medium,hihg", "the label 'high' is none of the levels")]
    [InlineData("words", "--levels low,low", "each once")]
    [InlineData("words", "--levels low,medium,high --factor poisson", "--levels orders the target of --factor ordinal")]
    [InlineData("words", "--learn mean", "A multinomial model has no parameter 'mean'")]
    public void A_wrong_flag_is_blamed(string kind, string flags, string message) =>
        Tool.Run(["gp", Simulated.Write(scratch, kind, 20, 1), .. flags.Split(' ')]).Refused(message);

    [Theory]
    [InlineData("iris", 0.2)]
    [InlineData("glass", 0.8, "--factor", "multinomial")]
    public void Several_classes_are_predicted_well(string name, double loss, params string[] flags)
    {
        Outcome outcome = Tool.Run(
            ["gp", Case($"{name}_train"), "--predict", Case($"{name}_test"), "--standardize", "--json", .. flags]);

        Assert.InRange(outcome.Succeeded().JsonLines[0].Number("logLoss"), 0, loss);
        Assert.DoesNotContain("poor", outcome.Error);
    }

    [Fact]
    public void Features_of_very_different_scales_get_a_warning() => Assert.Contains(
        "Add --standardize",
        Tool.Run("gp", Case("glass_test"), "--factor", "multinomial", "--lengthscale", "1", "--amplitude", "1").Error);

    [Fact]
    public void Trend_season_and_weather_of_carbon_dioxide_are_told_apart_without_starting_values()
    {
        JsonElement result = Tool.Json(
            "gp", Repository.PathOf("examples/co2_train.csv"), "--kernel", "se + periodic(period=1) + matern32",
            "--predict", Repository.PathOf("examples/co2_test.csv"));

        Assert.InRange(result.Number("logZ"), -77.5, -70);
        Assert.InRange(result.Number("rootMeanSquareError"), 0, 2.3);
    }

    internal static string Case(string name) => Repository.PathOf($"tests/Fixtures/learning/{name}.csv");
}

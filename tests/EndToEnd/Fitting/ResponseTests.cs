using System.Text.Json;
using System.Xml.Linq;

namespace Wick.EndToEnd.Tests.Fitting;

public sealed class ResponseTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("gaussian")]
    [InlineData("student-t")]
    [InlineData("poisson")]
    [InlineData("negative-binomial")]
    public void Intervals_from_a_learned_model_cover_what_they_claim(string factor)
    {
        // One fit's coverage varies with its own estimate of the noise, so several are pooled.
        const int Fits = 4, Rows = 400;
        int inside = 0;
        for (int seed = 0; seed < Fits; seed++)
        {
            string test = Simulated.Write(scratch, factor, Rows, 100 + seed);
            JsonElement result = Tool.Json(
                "gp", Simulated.Write(scratch, factor, 200, seed), "--factor", factor, "--learn", "all",
                "--lengthscale", "2", "--predict", test, "--no-error-estimate");
            inside += File.ReadLines(test).Skip(1)
                .Select(line => JsonElement.Parse(line.Split(',')[1]).Number())
                .Zip(result.GetProperty("predictions").EnumerateArray().Select(row => row.GetProperty("response")))
                .Count(pair => pair.Second.Number("lower") <= pair.First && pair.First <= pair.Second.Number("upper"));
        }

        Assert.InRange((double)inside / (Fits * Rows), 0.93, 0.97);
    }

    [Theory]
    [InlineData("labels", "", "probit", "no,yes")]
    [InlineData("words", "", "multinomial", "high,low,medium")]
    [InlineData("words", "--factor ordinal", "ordinal", "low,medium,high")]
    [InlineData("words", "--levels high,medium,low", "ordinal", "high,medium,low")]
    [InlineData("codes", "--factor ordinal --learn all", "ordinal", "1,2,3")]
    [InlineData("codes", "--factor ordinal --set lowest=1 --set highest=3 --learn mean", "ordinal", "1,2,3")]
    [InlineData("codes", "--categorical y", "multinomial", "1,2,3")]
    public void Probabilities_come_in_the_order_of_the_levels(string kind, string flags, string factor, string levels)
    {
        string test = Simulated.Write(scratch, kind, 200, 2), plot = scratch.PathOf("plot.svg");
        JsonElement result = Tool.Json([
            "gp", Simulated.Write(scratch, kind, 50, 1), "--predict", test, "--plot", plot, "--loo",
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        string[] names = [.. result.GetProperty("levels").EnumerateArray().Select(level => level.GetString()!)];
        Assert.Equal((factor, levels), (result.GetProperty("factor").GetString(), string.Join(',', names)));
        double[][] rows =
            [.. result.GetProperty("predictions").EnumerateArray().Select(row => row.Vector("probabilities"))];
        Assert.All(rows, row => Assert.Equal(1, row.Sum(), 1e-9));
        double loss = -File.ReadLines(test).Skip(1)
            .Select((line, i) => Math.Log(rows[i][Array.IndexOf(names, line.Split(',')[1])])).Average();
        Assert.Equal(loss, result.Number("logLoss"), 1e-9);
        Assert.InRange(loss, 0, 0.85 * Math.Log(names.Length));
        Assert.Contains("Calibration", XElement.Load(plot).Value);
    }

    [Fact]
    public void Numbers_get_gaussian_noise_and_the_report_says_so()
    {
        string table = Simulated.Write(scratch, "gaussian", 100, 1);
        Outcome outcome = Tool.Run("gp", table, "--predict", table).Succeeded();
        JsonElement result = Tool.Json("gp", table);

        Assert.Empty(outcome.Error);
        Assert.All(
            ["chosen because the target is numbers", "latent mean", "mean of y", "does not say that the model fits"],
            phrase => Assert.Contains(phrase, outcome.Output));
        Assert.Equal(5, result.GetProperty("parameters").Number("scale"), 1.0);
        Assert.Equal(100, result.Number("priorMean"), 15.0);

        // The printed values state the same model.
        string scale = result.GetProperty("parameters").GetProperty("scale").GetRawText();
        JsonElement again = Tool.Json(
            "gp", table, "--factor", "gaussian", "--set", $"scale={scale}", "--kernel",
            result.GetProperty("kernel").GetString()!, "--prior-mean", result.GetProperty("priorMean").GetRawText());
        Assert.Equal(result.Number("logZ"), again.Number("logZ"), 1e-9);
    }

    [Fact]
    public void A_variance_in_an_own_factor_and_a_scale_between_limits_are_learned_in_any_units()
    {
        const double Unit = 1e5;
        double[][] rows = [.. File.ReadLines(Simulated.Write(scratch, "gaussian", 80, 1)).Skip(1)
            .Select(line => JsonElement.Parse($"[{line}]").EnumerateArray().Select(cell => cell.Number()).ToArray())];
        string Table(string header, params double[] offsets) => scratch.Write("scaled.csv", string.Join('\n', rows
            .Select(row => JsonSerializer.Serialize(offsets.Select(by => Unit * (row[1] + by)).Prepend(row[0]))[1..^1])
            .Prepend($"x,{header}")));
        double Learned(string table, string factor, string name) =>
            Tool.Json("gp", table, "--factor", factor, "--learn", "all").GetProperty("parameters").Number(name);
        string own = scratch.Write("own.factor", Simulated.OwnFactor);

        Assert.Equal(5, Math.Sqrt(Learned(Table("y", 0), own, "noise")) / Unit, 1.0);
        Assert.Equal(5, Learned(Table("lower,upper", -1, 1), "noisy-interval", "scale") / Unit, 1.0);
    }

    [Fact]
    public void Weights_of_several_classes_repeat_their_rows()
    {
        string[] flags = ["--lengthscale", "1", "--amplitude", "2"];
        Assert.Equal(
            Tool.Json(["gp", scratch.Write("a.csv", "x,y\n0,a\n0,a\n1,b\n2,c\n2,c\n2,c\n"), .. flags]).Number("logZ"),
            Tool.Json(["gp", scratch.Write("b.csv", "x,n,y\n0,2,a\n1,1,b\n2,3,c\n"), "--weights", "n", .. flags])
                .Number("logZ"));
    }
}

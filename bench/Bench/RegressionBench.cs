using System.Text.Json;
using MathNet.Numerics.Distributions;
using Wick.Data;

namespace Wick.Bench;

/// <summary>Mixed models beside lme4, and their growth with the rows.</summary>
internal static class RegressionBench
{
    private const string Crossed = "r2 ~ Anger + Gender + btype + situ + (1 | id) + (1 | item)";

    /// <summary>Wick integrates over the coefficients, which widens the sd of 24 items by a tenth.</summary>
    private const double SdAgreement = 0.15;

    private static readonly string[] OwnLogistic = ["factor Mine", "param y", "density = 1 / (1 + exp(-y * x))"];

    public static IEnumerable<Row> MixedModels(Workbench bench)
    {
        string data = bench.Data("tables/verbagg.csv");
        JsonElement peer = Enumerable.Range(0, 2)
            .Select(_ =>
                JsonElement.Parse(Workbench.Run("Rscript", [bench.InRoot("bench/peers/glmer.R"), data, Crossed])))
            .MinBy(output => output.GetProperty("seconds").GetDouble());
        double peerSeconds = peer.GetProperty("seconds").GetDouble();

        var table = Table.Read(data);
        GlmFit Fit() => new GlmModel(table, new ModelDescription { Formula = Crossed, Factor = "logistic" }).Fit();
        bool agrees = Fit().Groups.Zip(peer.GetProperty("sds").EnumerateArray())
            .All(pair => Math.Abs(pair.First.Sd / pair.Second.GetDouble() - 1) < SdAgreement);
        Row Compare(string work, double seconds) => new(
            work, Row.Time(seconds), $"glmer, {Row.Time(peerSeconds)}",
            peerSeconds / seconds, 1.5, AtLeast: true, agrees);

        yield return Compare("Integrating over verbagg's two sds, warm", Workbench.Best(8, () => Fit()));
        string[] command = ["glm", data, "--formula", Crossed, "--factor", "logistic"];
        yield return Compare(
            "The same, as a whole process", Workbench.Best(3, () => Workbench.Run(bench.Tool, command)));

        double AtBest(string factor) => Workbench.Best(
            3, () => Workbench.Run(bench.Tool, [.. command[..^1], factor, "--hyperparameters", "point"]));
        double ofGallery = AtBest("logistic"), ofFile = AtBest(bench.Write("mine.factor", OwnLogistic));
        yield return Compare("That with `--hyperparameters point`", ofGallery);
        yield return new Row(
            "That with a factor file, once compiled", Row.Time(ofFile), $"the gallery's, {Row.Time(ofGallery)}",
            ofFile / ofGallery, 1.2, AtLeast: false);
    }

    public static IEnumerable<Row> ExtraZeros(Workbench bench)
    {
        const string Counts = "count ~ mined + (1 | site)";
        string data = bench.Data("tables/salamanders.csv");
        JsonElement peer = JsonElement.Parse(
            Workbench.Run("Rscript", [bench.InRoot("bench/peers/glmmtmb.R"), data, Counts, "~ mined"]));
        double peerSeconds = peer.GetProperty("seconds").GetDouble();
        string[] command =
            ["glm", data, "--formula", Counts, "--formula", "zero ~ mined", "--factor", "zero-inflated-poisson"];
        double seconds = Workbench.Best(3, () => Workbench.Run(bench.Tool, command));
        yield return new Row(
            "Salamanders with `zero ~ mined`, as a whole process", Row.Time(seconds),
            $"glmmTMB, {Row.Time(peerSeconds)}", peerSeconds / seconds, 1, AtLeast: true);
    }

    public static IEnumerable<Row> Scaling(Workbench bench)
    {
        const int Rows = 300_000;
        var (tenth, _, _) = Simulated(bench, Rows / 10);
        var (seconds, peak, sd) = Simulated(bench, Rows);
        bool isRight = Math.Abs(sd - 1) < 0.03;
        yield return new Row(
            "A mixed model of 300,000 rows in 50,000 groups", Row.Time(seconds), $"a tenth of them, {Row.Time(tenth)}",
            seconds / tenth, 15, AtLeast: false, isRight);
        yield return new Row("Its peak memory", $"{peak / 1e6:0} MB", "1 GB", peak / 1e9, 1, AtLeast: false, isRight);
    }

    /// <summary>Learns the sd, which is 1, of logistic rows that fall into groups of about six at random.</summary>
    private static (double Seconds, double PeakBytes, double Sd) Simulated(Workbench bench, int rows)
    {
        var random = new Random(1);
        double[] effects = [.. Normal.Samples(random, 0, 1).Take(rows / 6)];
        string Line(int _)
        {
            var (group, a, b) = (random.Next(effects.Length), Normal.Sample(random, 0, 1), Normal.Sample(random, 0, 1));
            bool happens = random.NextDouble() * (1 + Math.Exp(0.5 - a + 0.5 * b - effects[group])) < 1;
            return FormattableString.Invariant($"g{group},{a:F4},{b:F4},{(happens ? 1 : 0)}");
        }

        string data = bench.Write("groups.csv", Enumerable.Range(0, rows).Select(Line).Prepend("g,a,b,y"));
        string[] command = ["glm", data, "--formula", "y ~ a + b + (1 | g)", "--factor", "logistic", "--json"];
        (double peak, string output) = (0, "");
        double seconds = Workbench.Seconds(() => (output, peak) = bench.PeakMemory(command));
        return (seconds, peak, JsonElement.Parse(output).GetProperty("groups")[0].GetProperty("sd").GetDouble());
    }
}

using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Wick.Bench;

/// <summary>Series of a million points and sparse models, as whole commands that read their tables.</summary>
internal static class LongBench
{
    private const int Million = 1_000_000;
    private const double MostBytes = 1.5e9;

    private static readonly string[] Fixed = ["--lengthscale", "2", "--amplitude", "2"];

    public static IEnumerable<Row> Series(Workbench bench)
    {
        string[] Call(int size, string kernel) =>
            ["gp", bench.Write($"series-{size}.csv", Labels(size)), "--kernel", kernel, .. Fixed];
        double Least(string[] call) => Workbench.Best(2, () => Workbench.Run(bench.Tool, call));
        string[] call = Call(Million, "matern32");
        double million = Least(call), tenth = Least(Call(Million / 10, "matern32"));

        // A product is no chain, so this is the same model in full.
        string[] inFull = Call(6000, "matern32 * constant(amplitude=1)");
        double dense = Workbench.Seconds(() => Workbench.Run(bench.Tool, inFull));
        (string output, double bytes) = bench.PeakMemory([.. call, "--json"]);
        var result = JsonElement.Parse(output);
        double sweep = result.GetProperty("seconds").GetProperty("fit").GetDouble()
            / result.GetProperty("sweeps").GetInt32();
        double peer = JsonElement.Parse(
                Workbench.Run("/usr/bin/python3", [bench.InRoot("bench/peers/kalman.py"), $"{Million}"]))
            .GetProperty("seconds").GetDouble();
        yield return new Row(
            "A million labels in time, corrected, with the estimate", Row.Time(million),
            $"6000 of them, dense, {Row.Time(dense)}", million / dense, 1, AtLeast: false);
        yield return new Row(
            "The same", Row.Time(million), $"100,000 of them, {Row.Time(tenth)}", million / tenth, 12, AtLeast: false);
        yield return Memory("Peak memory of that, with its JSON", bytes);
        yield return new Row(
            "A sweep of that", Row.Time(sweep), $"statsmodels' smoother, {Row.Time(peer)}", peer / sweep, 5,
            AtLeast: true);
    }

    public static IEnumerable<Row> Inducing(Workbench bench)
    {
        string[] call = ["gp", bench.Write("wide.csv", Points(200_000)), "--inducing", "256", .. Fixed, "--json"];
        double bytes = 0, seconds = Workbench.Seconds(() => bytes = bench.PeakMemory(call).Bytes);
        yield return Memory($"Peak memory, 200,000 points through 256, in {Row.Time(seconds)}", bytes);

        string[] lines = File.ReadAllLines(bench.Data("satellite.csv"));
        string training = bench.Write("training.csv", lines.Where((_, i) => i == 0 || i % 4 != 0));
        string test = bench.Write("test.csv", lines.Where((_, i) => i % 4 == 0));
        (double Loss, string Text) HeldOut(params string[] flags)
        {
            string output = "";
            double taken = Workbench.Seconds(() =>
                output = Workbench.Run(bench.Tool, ["gp", training, "--predict", test, "--json", .. flags]));
            double loss = JsonElement.Parse(output).GetProperty("logLoss").GetDouble();
            return (loss, $"{loss:0.000}, {Row.Time(taken)}");
        }

        (double Loss, string Text) dense = HeldOut();
        foreach (int count in (int[])[16, 64, 256, 512])
        {
            (double loss, string text) = HeldOut("--inducing", $"{count}");
            yield return new Row(
                $"Held-out log loss, satellite, learned, M = {count}", text, $"dense, {dense.Text}", loss / dense.Loss,
                count < 256 ? 2 : 1.25, AtLeast: false);
        }
    }

    private static Row Memory(string work, double bytes) =>
        new(work, $"{bytes / 1e9:0.00} GB", $"{MostBytes / 1e9} GB", bytes / MostBytes, 1, AtLeast: false);

    /// <summary>Probit labels of a smooth random curve, at random times about a tenth of a lengthscale apart.</summary>
    private static IEnumerable<string> Labels(int size)
    {
        const double Decay = 0.84, Drive = 0.25;
        var random = new Random(1);
        yield return "time,label";
        double time = 0, value = 0, slope = 0;
        for (int i = 0; i < size; i++)
        {
            time += Exponential.Sample(random, 5);
            slope = Decay * slope + Normal.Sample(random, 0, Drive);
            value = Decay * value + slope;
            yield return FormattableString.Invariant($"{time:0.000},{(Normal.Sample(random, value, 1) > 0 ? 1 : -1)}");
        }
    }

    private static IEnumerable<string> Points(int size)
    {
        var random = new Random(1);
        yield return "a,b,c,d,label";
        for (int i = 0; i < size; i++)
        {
            double[] s = [.. Normal.Samples(random, 0, 1).Take(5)];
            int label = 2 * Math.Sin(2 * s[0]) + s[1] * s[2] + s[3] > s[4] ? 1 : -1;
            yield return FormattableString.Invariant($"{s[0]:0.000},{s[1]:0.000},{s[2]:0.000},{s[3]:0.000},{label}");
        }
    }
}

using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Wick.Bench;

/// <summary>
/// Models that need the sparse factorization: a banded crossing beside lme4, and the growth of a map.
/// </summary>
internal static class SparseBench
{
    public static IEnumerable<Row> Crossing(Workbench bench)
    {
        const int Rows = 80_000;
        const int Levels = 20_000;
        const string Formula = "y ~ x + (1 | a) + (1 | b)";
        var random = new Random(1);
        double[] effects = [.. Normal.Samples(random, 0, 1).Take(2 * Levels)];
        string Line(int i)
        {
            int a = i % Levels, b = Math.Clamp(a + random.Next(-3, 4), 0, Levels - 1);
            double x = Normal.Sample(random, 0, 1);
            double y = Normal.Sample(random, x / 2 + effects[a] + 0.7 * effects[Levels + b], 1);
            return FormattableString.Invariant($"a{a},b{b},{x:F4},{y:F4}");
        }

        string data = bench.Write("banded.csv", Enumerable.Range(0, Rows).Select(Line).Prepend("a,b,x,y"));
        JsonElement peer =
            JsonElement.Parse(Workbench.Run("Rscript", [bench.InRoot("bench/peers/lmer.R"), data, Formula]));
        double peerSeconds = peer.GetProperty("seconds").GetDouble();
        var (seconds, peak, fit) = Fit(bench, data, "--formula", Formula);
        bool agrees = fit.GetProperty("groups").EnumerateArray().Zip(peer.GetProperty("sds").EnumerateArray())
            .All(pair => Math.Abs(pair.First.GetProperty("sd").GetDouble() / pair.Second.GetDouble() - 1) < 0.01);
        yield return new Row(
            "80,000 rows on two banded groups of 20,000 levels, as a whole process", Row.Time(seconds),
            $"lmer, {Row.Time(peerSeconds)}", peerSeconds / seconds, 1, AtLeast: true, agrees);
        yield return Memory(peak, agrees);
    }

    public static IEnumerable<Row> Maps(Workbench bench)
    {
        var (small, _, _) = Map(bench, 40, 25);
        var (seconds, peak, fit) = Map(bench, 100, 100);
        JsonElement slope = fit.GetProperty("coefficients")[1];
        bool isRight = Math.Abs(slope.GetProperty("mean").GetDouble() - 0.3) < 4 * slope.GetProperty("sd").GetDouble();
        yield return new Row(
            "A Poisson map of 10,000 areas on a grid", Row.Time(seconds), $"1,000 areas, {Row.Time(small)}",
            seconds / small, 35, AtLeast: false, isRight);
        yield return Memory(peak, isRight);
    }

    private static Row Memory(double peak, bool isRight) =>
        new("Its peak memory", $"{peak / 1e6:0} MB", "2 GB", peak / 2e9, 1, AtLeast: false, isRight);

    /// <summary>Counts with a slope of 0.3, over smooth hills and some white noise.</summary>
    private static (double Seconds, double PeakBytes, JsonElement Fit) Map(Workbench bench, int height, int width)
    {
        var random = new Random(1);
        string Line(int area)
        {
            var (row, column) = Math.DivRem(area, width);
            double x = Normal.Sample(random, 0, 1), hills = 0.4 * Math.Sin(row / 6.0) * Math.Cos(column / 5.0);
            int y = Poisson.Sample(random, Math.Exp(Normal.Sample(random, 1 + 0.3 * x + hills, 0.2)));
            return FormattableString.Invariant($"{area},{x:F4},{y}");
        }

        int[] areas = [.. Enumerable.Range(0, height * width)];
        string data = bench.Write("map.csv", areas.Select(Line).Prepend("area,x,y"));
        string graph = bench.Write(
            "borders.csv",
            [
                "from,to", .. areas.Where(area => area % width > 0).Select(area => $"{area},{area - 1}"),
                .. areas[width..].Select(area => $"{area},{area - width}"),
            ]);
        return Fit(bench, data, "--formula", "y ~ x + bym2(area)", "--factor", "poisson", "--graph", $"area={graph}");
    }

    private static (double Seconds, double PeakBytes, JsonElement Fit) Fit(Workbench bench, params string[] arguments)
    {
        (double peak, string output) = (0, "");
        double seconds = Workbench.Best(2, () => (output, peak) = bench.PeakMemory(["glm", .. arguments, "--json"]));
        return (seconds, peak, JsonElement.Parse(output));
    }
}

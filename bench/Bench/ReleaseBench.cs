using System.Text.Json;
using MathNet.Numerics.Distributions;

namespace Wick.Bench;

/// <summary>Whole commands beside those of an earlier build, whose program the variable WICK_RELEASE names.</summary>
internal static class ReleaseBench
{
    private static readonly string[] Fixed = ["--kernel", "matern32", "--lengthscale", "2", "--amplitude", "3"];

    public static IEnumerable<Row> HeavyTails(Workbench bench)
    {
        const int Size = 100_000;
        double Least(string[] call) => Workbench.Best(2, () => Workbench.Run(bench.Tool, call));
        string values = bench.Write("values.csv", Series(Size, (f, random) => f + StudentT.Sample(random, 0, 1, 4)));
        double student = Least(["gp", values, .. Fixed, "--factor", "student-t", "--set", "nu=4", "--set", "scale=1"]);
        double probit = Least(["gp", bench.Write("labels.csv", Series(Size, Label)), .. Fixed]);
        yield return new Row(
            "A Student-t series of 100,000 points", Row.Time(student), $"a probit one, {Row.Time(probit)}",
            probit / student, 0.2, AtLeast: true);
    }

    public static IEnumerable<Row> Commands(Workbench bench)
    {
        if (Environment.GetEnvironmentVariable("WICK_RELEASE") is not { Length: > 0 } release)
        {
            Console.Error.WriteLine("WICK_RELEASE names no program, so the rows beside it are left out.");
            yield break;
        }

        Row Compare(string work, double target, string[] call, bool isOneResult = true)
        {
            // The two take turns, so that a busy machine slows both.
            (double Now, double Then)[] runs =
                [.. Enumerable.Range(0, 3).Select(_ => (Time(bench.Tool), Time(release)))];
            double now = runs.Min(run => run.Now), then = runs.Min(run => run.Then);
            bool agrees = !isOneResult || Math.Abs(LogZ(bench.Tool) - LogZ(release)) < 0.01;
            return new Row(work, Row.Time(now), $"the release, {Row.Time(then)}", then / now, target, true, agrees);

            double Time(string tool) =>
                Workbench.Seconds(() => Workbench.Run("sh", ["-c", "\"$0\" \"$@\" > /dev/null", tool, .. call]));
            double LogZ(string tool) =>
                JsonElement.Parse(Workbench.Run(tool, [.. call, "--json"])).GetProperty("logZ").GetDouble();
        }

        yield return Compare(
            "A million labels, 20 to a unit of time", 1.7,
            ["gp", bench.Write("million.csv", Series(1_000_000, Label)), .. Fixed]);
        yield return Compare(
            "Learning three kernels on CO₂", 3,
            ["gp", bench.InRoot("examples/co2_train.csv"), "--kernel", "se + periodic(period=1) + matern32"]);

        var random = new Random(1);
        string[] boxes = [.. Enumerable.Range(0, 500).Select(_ => BoxBench.RandomBox(random).ToJson())];
        string Batch(int repeats) =>
            bench.Write("boxes.jsonl", Enumerable.Repeat(boxes, repeats).SelectMany(all => all));
        yield return Compare("100,000 ten-dimensional boxes", 1.1, ["box", Batch(200)], isOneResult: false);
        yield return Compare(
            "10,000 of them at accuracy 2.5e-4", 2, ["box", Batch(20), "--accuracy", "2.5e-4"], isOneResult: false);
    }

    private static double Label(double value, Random random) => Normal.Sample(random, value, 1) > 0 ? 1 : -1;

    /// <summary>Observations at random times of a curve with about the kernel's lengthscale and amplitude.</summary>
    private static IEnumerable<string> Series(int size, Func<double, Random, double> observe)
    {
        const double Decay = 0.957, Drive = 0.055, PerUnit = 20;
        var random = new Random(1);
        yield return "time,y";
        double time = 0, value = 0, slope = 0;
        for (int i = 0; i < size; i++)
        {
            time += Exponential.Sample(random, PerUnit);
            slope = Decay * slope + Normal.Sample(random, 0, Drive);
            value = Decay * value + slope;
            yield return FormattableString.Invariant($"{time:0.0000},{observe(value, random):0.####}");
        }
    }
}

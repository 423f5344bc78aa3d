using System.Text.Json;
using MathNet.Numerics.Statistics;
using Wick.Numeric;

namespace Wick.Bench;

/// <summary>Box probabilities beside mvtnorm, and the command's start-up.</summary>
internal static class BoxBench
{
    public static IEnumerable<Row> Batch(Workbench bench)
    {
        const int Repeats = 200;
        var random = new Random(1);
        Box[] boxes = [.. Enumerable.Range(0, 500).Select(_ => RandomBox(random))];
        var (peerSeconds, peerError) = Mvtnorm(bench, boxes);
        double error = boxes.Select(box => box.Solve().LogZ - box.LogP).RootMeanSquare();
        Row Compare(string work, double seconds) => new(
            work, $"{1 / seconds:0} a second, error {error:0.0e0}",
            $"mvtnorm, {1 / peerSeconds:0} a second, error {peerError:0.0e0}", peerSeconds / seconds, 200,
            AtLeast: true);

        int count = Repeats * boxes.Length;
        yield return Compare("Ten-dimensional boxes, library",
            Workbench.Best(3, () => Parallel.For(0, count, k => boxes[k % boxes.Length].Solve())) / count);
        string batch = bench.Write(
            "boxes.jsonl",
            Enumerable.Repeat(boxes.Select(box => box.ToJson()).ToArray(), Repeats).SelectMany(lines => lines));
        string[] command = ["-c", "\"$0\" box \"$1\" > /dev/null", bench.Tool, batch];
        yield return Compare(
            "The same, as one command with its JSON", Workbench.Best(3, () => Workbench.Run("sh", command)) / count);
    }

    public static IEnumerable<Row> EqualError(Workbench bench)
    {
        var random = new Random(1);
        Box[] boxes = [.. Enumerable.Range(0, 500).Select(_ => RandomBox(random))];
        var (peerSeconds, peerError) = Mvtnorm(bench, boxes);

        // The estimate is several times the error, so this accuracy gives about mvtnorm's.
        var options = new InferenceOptions { Accuracy = 2.5e-4 };
        double[] errors = new double[boxes.Length];
        double seconds = Workbench.Best(10, () => Parallel.For(
            0, boxes.Length, k => errors[k] = boxes[k].Solve(options with { Seed = k }).LogZ - boxes[k].LogP));
        double error = errors.RootMeanSquare();
        yield return new Row(
            "Ten-dimensional boxes, library, accuracy 2.5e-4",
            $"{boxes.Length / seconds:0} a second, error {error:0.0e0}",
            $"mvtnorm, {1 / peerSeconds:0} a second, error {peerError:0.0e0}",
            peerSeconds * boxes.Length / seconds, 100, AtLeast: true, Valid: error <= peerError);
    }

    public static IEnumerable<Row> Sampler(Workbench bench)
    {
        const int Size = 100, Runs = 40;
        static double[] All(double value) => [.. Enumerable.Repeat(value, Size)];

        // The Markov box's value is from the transfer operator: wick reproduce gp-box.
        (string Name, Box Box, int Draws)[] cases =
        [
            ("correlation 0.5, above 0", Box.OneFactor(
                All(Math.Sqrt(0.5)), All(0), All(double.PositiveInfinity)), 2000),
            ("correlation 0.5, above 2", Box.OneFactor(
                All(Math.Sqrt(0.5)), All(2), All(double.PositiveInfinity)), 2000),
            ("Markov, within ±1",
                new Box(Box.Square(Size, (i, j) => Math.Exp(-Math.Abs(i - j) / 198.0)), All(-1), All(1), -1.356783),
                15_000),
        ];
        foreach (var (name, box, draws) in cases)
        {
            var (peerSeconds, peerError) = Mvtnorm(bench, [.. Enumerable.Repeat(box, Runs)]);
            double error = 0, seconds = Workbench.Best(2, () => error = Enumerable.Range(0, Runs)
                .Select(seed => box.Solve(new() { Samples = draws, Seed = seed }).Sampled!.LogZ - box.LogP)
                    .RootMeanSquare()) / Runs;
            yield return new Row(
                $"Sampler, N = 100, {name}, {draws} draws",
                $"{Row.Time(seconds)}, error {error:0.0e0}",
                $"mvtnorm, {Row.Time(peerSeconds)}, error {peerError:0.0e0}",
                seconds / peerSeconds,
                0.2,
                AtLeast: false,
                Valid: error <= peerError);
        }
    }

    public static IEnumerable<Row> StartUp(Workbench bench)
    {
        string problem = bench.Write("box.json", [RandomBox(new Random(1)).ToJson()]);
        double empty =
            Workbench.Best(40, () => Workbench.Run(bench.InRoot("bench/Empty/bin/Release/net10.0/Empty"), []));
        foreach (string[] flags in new string[][] { [], ["--json"] })
        {
            double own = Workbench.Best(40, () => Workbench.Run(bench.Tool, ["box", problem, .. flags]));
            yield return new Row($"`{string.Join(' ', ["wick box", .. flags])}`, whole process", Row.Time(own),
                $"an empty program, {Row.Time(empty)}", own / empty, 3, AtLeast: false);
        }
    }

    /// <summary>Ten variables with correlations up to 0.8, half of their upper limits open.</summary>
    public static Box RandomBox(Random random)
    {
        double[] Draw(double from, double to) =>
            [.. Enumerable.Range(0, 10).Select(_ => Math.Round(from + (to - from) * random.NextDouble(), 3))];
        return Box.OneFactor(Draw(0.2, 0.9), Draw(-2, 0),
            [.. Draw(0.5, 2.5).Select(limit => random.Next(2) == 0 ? limit : double.PositiveInfinity)]);
    }

    /// <summary>mvtnorm's seconds for a box, and its root-mean-square error in log P.</summary>
    private static (double Seconds, double Error) Mvtnorm(Workbench bench, Box[] boxes)
    {
        string[] arguments =
            [bench.InRoot("bench/peers/mvtnorm.R"), bench.Write("boxes.txt", boxes.Select(box => box.ToR()))];
        var output = JsonElement.Parse(Workbench.Run("Rscript", arguments));
        return (output.GetProperty("seconds").GetDouble() / boxes.Length,
            output.GetProperty("logP").EnumerateArray().Zip(boxes, (logP, box) => logP.GetDouble() - box.LogP)
                .RootMeanSquare());
    }
}

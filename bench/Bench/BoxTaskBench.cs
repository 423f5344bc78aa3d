using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using Wick.Numeric;

namespace Wick.Bench;

/// <summary>Critical values beside mvtnorm, and truncated draws beside tmvtnorm.</summary>
internal static class BoxTaskBench
{
    public static IEnumerable<Row> CriticalValues(Workbench bench)
    {
        (int Size, int Df)[] designs = [(4, 20), (5, 30), (6, 14), (8, 45), (10, 55), (12, 26)];
        var peer = JsonElement.Parse(Workbench.Run(
            "Rscript", [bench.InRoot("bench/peers/qmvt.R"), .. designs.Select(d => $"{d.Size},{d.Df}")]));
        double[] limits = [], exact = Array.ConvertAll(designs, d => Dunnett(d.Size, d.Df));
        var request = new BoxRequest { Quantile = 0.95, Tails = Tails.Both };
        double seconds = Workbench.Best(8, () => limits = Array.ConvertAll(designs, d =>
            new GaussianBox(Box.Square(d.Size, (i, j) => i == j ? 1 : 0.5), new double[d.Size], new double[d.Size])
            {
                DegreesOfFreedom = d.Df,
            }.Analyze(request).Quantile!.Value));

        double Error(IEnumerable<double> found) => found.Zip(exact, (a, b) => a - b).RootMeanSquare();
        double peerSeconds = peer.GetProperty("seconds").GetDouble();
        double peerError = Error(peer.GetProperty("limits").EnumerateArray().Select(limit => limit.GetDouble()));
        yield return new Row(
            "Dunnett's 95% limit, 4 to 12 comparisons",
            $"{Row.Time(seconds / designs.Length)}, error {Error(limits):0.0e0}",
            $"qmvt, {Row.Time(peerSeconds / designs.Length)}, error {peerError:0.0e0}",
            peerSeconds / seconds, 10, AtLeast: true, Valid: Error(limits) <= peerError);
    }

    public static IEnumerable<Row> Draws(Workbench bench)
    {
        static Box Correlated(double lower, double upper) => Box.OneFactor(
            [.. Enumerable.Repeat(Math.Sqrt(0.9), 100)], [.. Enumerable.Repeat(lower, 100)],
            [.. Enumerable.Repeat(upper, 100)]);
        (string Name, Box Box, int Count)[] cases =
        [
            ("N = 10", BoxBench.RandomBox(new Random(1)), 100_000),
            ("N = 100, correlation 0.9, above 0", Correlated(0, double.PositiveInfinity), 10_000),
            ("N = 100, correlation 0.9, above 3", Correlated(3, double.PositiveInfinity), 10_000),
        ];
        foreach (var (name, box, count) in cases)
        {
            var peer = JsonElement.Parse(Workbench.Run(
                "Rscript", [bench.InRoot("bench/peers/tmvtnorm.R"), bench.Write("box.txt", [box.ToR()]), $"{count}"]));
            double effective = 0, peerRate = peer.GetProperty("rate").GetDouble();
            double seconds = Workbench.Best(4, () => effective = new GaussianBox(box.Covariance, box.Lower, box.Upper)
                .Analyze(new() { Draws = count }).EffectiveDraws);
            yield return new Row(
                $"Effective draws, {name}", $"{effective / seconds:0} a second",
                $"tmvtnorm ({peer.GetProperty("algorithm").GetString()}), {peerRate:0} a second",
                effective / seconds / peerRate, 1, AtLeast: true);
        }
    }

    /// <summary>With correlation ½, the comparisons are independent given the control's mean and the scale.</summary>
    private static double Dunnett(int size, int df)
    {
        const double Step = 0.04;
        double Gaussian(double limit) => Enumerable.Range(-200, 401).Select(k => k * Step).Sum(z =>
            Step * Normal.PDF(0, 1, z)
            * Math.Pow(Normal.CDF(z, 1, limit * Math.Sqrt(2)) - Normal.CDF(z, 1, -limit * Math.Sqrt(2)), size));
        double Student(double limit) => Enumerable.Range(1, 80).Select(k => k * Step)
            .Sum(s => Step * 2 * df * s * ChiSquared.PDF(df, df * s * s) * Gaussian(limit * s));
        return Brent.FindRoot(limit => Student(limit) - 0.95, 2, 4, 1e-7);
    }
}

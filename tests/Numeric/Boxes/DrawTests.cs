using MathNet.Numerics.Statistics;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class DrawTests
{
    private const int Count = 10_000;

    [Theory]
    [InlineData(100, 0.9, 0, Infinity, Infinity)]
    [InlineData(100, 0.9, -1, 1, Infinity)]
    [InlineData(5, 0.5, 28.5, Infinity, Infinity)]
    [InlineData(6, 0.7, 1, 1.001, Infinity)]
    [InlineData(6, 0.7, -0.5, 2, 0.5)]
    [InlineData(6, 0.7, 4, Infinity, 9)]
    public void Exact_draws_have_the_exact_moments(int size, double correlation, double lower, double upper, double df)
    {
        var exact = OneFactor.Equal(size, correlation, lower, upper, df);
        BoxResult result = exact.Box.Analyze(new() { Draws = Count });

        Assert.True(result.DrawsAreExact);
        Assert.Equal((Count, Count), (result.Draws!.Count, result.EffectiveDraws));
        Assert.True(result.Draws.All(point => point.All(x => x > lower && x < upper)));
        var ((mean, variance), (_, covariance)) = (exact.Moments(0, 0), exact.Moments(0, 1));
        foreach (int i in new[] { 0, size - 1 })
        {
            HasMean(mean, result, point => point[i]);
            HasMean(variance, result, point => Math.Pow(point[i] - mean, 2));
            HasMean(covariance, result, point => (point[i] - mean) * (point[1] - mean));
        }
    }

    [Theory]
    [InlineData(4, Infinity, true)]
    [InlineData(5, 12, true)]
    [InlineData(30, Infinity, false)]
    [InlineData(30, 12, false)]
    public void Weights_within_a_range_of_each_other_have_their_moments(int groups, double df, bool isExact)
    {
        // The box is singular, and with many groups it has so many more limits than steps that rejection is hopeless.
        BoxResult result = Contrasts.Differences(groups, -1, 1, df).Analyze(new() { Draws = 1000 });

        // For a Gaussian, E |w|² is the number of groups less the slope of log P in the log of the range.
        double P(double range) => Enumerable.Range(-160, 320).Select(k => k * 0.05)
            .Sum(z => Math.Exp(-z * z / 2) * Math.Pow(Phi(z + range) - Phi(z), groups - 1));
        double[] scales = double.IsFinite(df) ? [.. Enumerable.Range(1, 60).Select(k => k * 0.06)] : [1];
        double Average(Func<double, double> value)
        {
            double Weight(double s) =>
                P(s) * (double.IsFinite(df) ? Math.Pow(s, df - 1) * Math.Exp(-df * s * s / 2) : 1);
            return scales.Sum(s => Weight(s) * value(s) / (s * s)) / scales.Sum(Weight);
        }

        double squares = Average(s => groups - Math.Log(P(s * 1.0001) / P(s / 1.0001)) / 2e-4);
        double common = Average(_ => 1);
        Assert.Equal(isExact, result.DrawsAreExact);
        Assert.InRange(result.EffectiveDraws, 400, 1000);
        Assert.True(result.Draws!.All(point => point.Count == groups && point.Max() - point.Min() < 1));
        HasMean(0, result, w => w[0]);
        HasMean(common / groups, result, w => Math.Pow(w.Average(), 2));
        HasMean((squares - common) / (groups - 1), result, w => w.Variance());
        HasMean(2 * (squares - common) / (groups - 1), result, w => Math.Pow(w[0] - w[1], 2));
    }

    [Fact]
    public void The_seed_fixes_the_draws()
    {
        GaussianBox box = OneFactor.Mixed(5, seed: 1).Box;
        double Last(int seed) => box.Analyze(new() { Draws = 3000 }, new() { Seed = seed }).Draws![^1][0];

        Assert.Equal(Last(1), Last(1));
        Assert.NotEqual(Last(1), Last(2));
    }

    private static void HasMean(double expected, BoxResult result, Func<IReadOnlyList<double>, double> statistic)
    {
        var (mean, deviation) = result.Draws!.Select(statistic).MeanStandardDeviation();
        Assert.Equal(expected, mean, 4 * deviation / Math.Sqrt(result.EffectiveDraws));
    }
}

using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class ComplementTests
{
    [Theory]
    [InlineData(20, 0.9, -5, 5, 10_000, 4.917e-6)]
    [InlineData(10, 0.9, -Infinity, 5.5, 0, 1.162e-7)]
    [InlineData(10, 0.9, -Infinity, 5.5, 100, 1.162e-7)]
    [InlineData(5, 0.99, -Infinity, 4.77, 10_000, 1.534e-6)]
    [InlineData(2, 0.6, -Infinity, 9, 0, 2.257e-19)]
    [InlineData(2, 0.6, -Infinity, 9, 1000, 2.257e-19)]
    public void Small_p_values_are_within_their_estimates(
        int size, double correlation, double lower, double upper, int samples, double complement)
    {
        var exact = OneFactor.Equal(size, correlation, lower, upper);
        BoxResult result = exact.Box.Analyze(null, new() { Samples = samples, FullCovariance = true });

        Assert.Equal(1, exact.Complement / complement, 5e-4);
        Assert.Equal(exact.Complement, result.Complement, result.ErrorEstimate!.Value);
        Assert.InRange(result.ErrorEstimate.Value / complement, 0, 0.0101);
        Assert.Equal(samples > 0, result.Sampled is not null);
        Assert.Equal(
            -exact.Complement, result.Sampled?.LogZ ?? -exact.Complement, 4 * result.Sampled?.StandardError ?? 0);

        // The moments differ from the prior's by a few times 1 − P, and that difference is right.
        var ((mean, variance), (_, covariance)) = (exact.Moments(0, 0), exact.Moments(0, 1));
        Assert.Equal(mean, result.Mean[0], 0.1 * complement + 1e-10);
        Assert.Equal(variance, result.Variance[0], 0.5 * complement + 1e-10);
        Assert.Equal(covariance, result.Covariance![1][0], 0.5 * complement + 1e-10);
    }

    [Theory]
    [InlineData(3, 1.5)]
    [InlineData(3, 36)]
    [InlineData(8, 1.5)]
    [InlineData(8, 4)]
    [InlineData(40, 2.5)]
    [InlineData(40, 36)]
    public void Unequal_scales_means_and_sides_keep_a_relative_error(int size, double distance)
    {
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, size).Select(value)];
        var exact = new OneFactor(
            Each(i => (i % 3 == 0 ? -1 : 1) * (0.998 - 0.03 * (i % 4))), Each(i => i % 2 == 0 ? -distance : -Infinity),
            Each(i => distance + (i % 5) / distance));
        double[] mean = Each(i => 3 - i), scale = Each(i => Math.Exp(i % 4));
        double[,] unit = exact.Covariance;
        BoxResult result = new GaussianBox(
            Square(size, (i, j) => scale[i] * scale[j] * unit[i, j]), Each(i => mean[i] + scale[i] * exact.Lower[i]),
            Each(i => mean[i] + scale[i] * exact.Upper[i]), mean).Analyze();

        Assert.Equal(1, result.Complement / exact.Complement, size == 3 ? 1e-8 : 0.01);
    }

    [Theory]
    [InlineData(6, 4.5)]
    [InlineData(47, 12)]
    public void The_range_of_independent_normals_has_its_tail(int groups, double range)
    {
        // Given the smallest, another is beyond the range above it. 47 groups have too many faces to take at once.
        double expected = Enumerable.Range(-240, 400).Select(k => k * 0.05).Sum(z =>
            0.05 * groups * Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau) * Phi(-z - range)
            * Enumerable.Range(0, groups - 1)
                .Sum(j => Math.Pow(Phi(-z), j) * Math.Pow(Phi(-z) - Phi(-z - range), groups - 2 - j)));
        BoxResult result = Contrasts.Differences(groups, -range, range).Analyze();

        Assert.Equal(1, result.Complement / expected, 0.01);
    }

    [Fact]
    public void An_accuracy_also_tightens_a_small_complement()
    {
        var exact = OneFactor.Equal(6, 0.8, -4, 4);
        BoxResult result = exact.Box.Analyze(null, new() { Accuracy = 1e-3 });

        Assert.InRange(result.ErrorEstimate!.Value / result.Complement, 0, 1.001e-3);
        Assert.Equal(1, result.Complement / exact.Complement, 1e-3);
    }

    [Fact]
    public void A_tail_below_every_double_leaves_certainty()
    {
        BoxResult result = OneFactor.Equal(6, 0.8, -50, 1e200).Box.Analyze();
        Assert.Equal((0, 0), (result.LogZ, result.Complement));
    }
}

using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class GradientTests
{
    private const double Step = 1e-4;

    [Theory]
    [InlineData(3, Infinity, 1e-6)]
    [InlineData(2, 3, 1e-6)]
    [InlineData(4, Infinity, 1e-3)]
    [InlineData(10, Infinity, 1e-3)]
    [InlineData(5, 6, 1e-3)]
    [InlineData(240, Infinity, 1e-3)]
    public void Gradients_match_differences_of_exact_integrals(int size, double df, double tolerance)
    {
        var exact = OneFactor.Mixed(size, seed: size, df);
        BoxGradient gradient = exact.Box.Analyze(new() { Gradient = true }).Gradient!;

        foreach (int i in new[] { 0, 1 })
        {
            double lower = Slope(h => exact with { Lower = Moved(exact.Lower, i, h) });
            double upper = Slope(h => exact with { Upper = Moved(exact.Upper, i, h) });
            Assert.Equal(lower, gradient.Lower[i], tolerance);
            Assert.Equal(upper, gradient.Upper[i], tolerance);
            Assert.Equal(-lower - upper, gradient.Mean[i], tolerance);

            // A loading moves a row and a column of K off the diagonal. Stretching x moves the diagonal too.
            double Row(Func<int, double> change) =>
                Enumerable.Range(0, size).Sum(j => 2 * gradient.Covariance[i][j] * change(j));
            Assert.Equal(
                Slope(h => exact with { Loading = Moved(exact.Loading, i, h) }),
                Row(j => j == i ? 0 : exact.Loading[j]),
                2 * tolerance);
            Assert.Equal(
                -exact.Lower[i] * lower - (upper == 0 ? 0 : exact.Upper[i] * upper),
                Row(j => j == i ? 1 : exact.Loading[i] * exact.Loading[j]), 2 * tolerance);
        }
    }

    [Fact]
    public void The_gradient_is_smooth_where_the_method_changes()
    {
        BoxResult[] path = [.. Enumerable.Range(0, 200).Select(k =>
            OneFactor.Equal(5, 0.6, -Infinity, 0.5 + 0.01 * k).Box.Analyze(new() { Gradient = true }))];

        Assert.Equal((EstimateMethod.CorrectedEP, EstimateMethod.Sampling), (path[0].Method, path[^1].Method));
        Func<BoxGradient, double>[] entries = [g => g.Mean[0], g => g.Covariance[0][1]];
        foreach (Func<BoxGradient, double> entry in entries)
        {
            double[] values = [.. path.Select(result => entry(result.Gradient!))];
            Assert.All(values[3..], (value, k) =>
                Assert.InRange(Math.Abs(value - 3 * values[k + 2] + 3 * values[k + 1] - values[k]), 0, 2e-6));
        }
    }

    [Fact]
    public void A_small_p_value_has_a_gradient_of_relative_accuracy()
    {
        var exact = OneFactor.Equal(6, 0.8, -6, 6);
        double Complement(double h) => (exact with { Upper = Moved(exact.Upper, 0, h) }).Complement;
        double found = exact.Box.Analyze(new() { Gradient = true }, new() { Accuracy = 2e-3 }).Gradient!.Upper[0];

        Assert.Equal(1, found / ((Complement(-Step) - Complement(Step)) / (2 * Step)), 3e-3);
    }

    [Fact]
    public void With_a_design_the_gradient_is_in_the_weights_mean_and_covariance()
    {
        // Three weights are in order with the probability of a quadrant, which Sheppard's formula gives. Limiting all
        // three differences makes the box singular, and a doubled row repeats a looser limit.
        double[,] design = { { -1, 1, 0 }, { 0, -1, 1 }, { -1, 0, 1 }, { 2, -2, 0 } };
        static double LogP(double k01) =>
            Math.Log(0.25 + Math.Asin((k01 - 1) / Math.Sqrt(2 * (2 - 2 * k01))) / Math.Tau);
        BoxResult result = new GaussianBox(
            design, Equicorrelated(3, 0), [-1, 0, -1, -Infinity], [Infinity, Infinity, Infinity, 0])
            .Analyze(new() { Gradient = true });

        // The largest of three standard normals has the mean 3 / (2 √π).
        double largest = 1.5 / Math.Sqrt(Math.PI);
        Assert.Equal(-Math.Log(6), result.LogZ, 1e-9);
        Expect.Close([-largest, 0, largest], result.Weights!.Mean, 1e-8);
        Expect.Close([largest, largest, 2 * largest, -2 * largest], result.Mean, 1e-8);
        Expect.Close([-largest, 0, largest], result.Gradient!.Mean, 1e-8);
        Expect.Close([0, -largest, 0, 0], result.Gradient.Lower, 1e-8);
        Expect.Close([0, 0, 0, largest / 2], result.Gradient.Upper, 1e-8);
        Assert.Equal((LogP(Step) - LogP(-Step)) / (4 * Step), result.Gradient.Covariance[0][1], 1e-6);
    }

    [Fact]
    public void A_singular_covariance_has_the_gradient_of_its_design()
    {
        var design = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(Contrasts.AllPairs(4));
        BoxGradient gradient = new GaussianBox(design.TransposeAndMultiply(design), Repeat(-2, 6), Repeat(2, 6))
            .Analyze(new() { Gradient = true }, new() { Accuracy = 1e-3 }).Gradient!;

        // The range of four normals, one of which has the deviation σ, by which of them is the smallest.
        static double Given(double z, double sigma, double range)
        {
            double plain = Phi(z + range) - Phi(z), wide = Phi((z + range) / sigma) - Phi(z / sigma), u = z / sigma;
            return plain * plain * (3 * Math.Exp(-z * z / 2) * wide + Math.Exp(-u * u / 2) / sigma * plain);
        }

        static double LogP(double sigma, double range) =>
            Math.Log(Enumerable.Range(-160, 320).Sum(k => Given(k * 0.05, sigma, range)));
        var rows = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfRows(gradient.Covariance);
        Assert.Equal((LogP(1, 2 + Step) - LogP(1, 2 - Step)) / (24 * Step), gradient.Upper[0], 1e-3);
        Assert.Equal(
            (LogP(1 + Step, 2) - LogP(1 - Step, 2)) / (4 * Step), design.Column(0) * (rows * design.Column(0)), 1e-3);
    }

    private static double[] Moved(double[] values, int index, double by) =>
        [.. values.Select((value, i) => i == index ? value + by : value)];

    private static double Slope(Func<double, OneFactor> moved) => (moved(Step).LogP - moved(-Step).LogP) / (2 * Step);
}

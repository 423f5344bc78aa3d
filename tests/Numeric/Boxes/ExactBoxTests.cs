using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class ExactBoxTests
{
    [Theory]
    [InlineData(0.5, 0.5, 0.5)]
    [InlineData(0.3, -0.8, 0.1)]
    [InlineData(0.999999, 0.999999, 0.999999)]
    [InlineData(-0.49999, -0.49999, -0.49999)]
    [InlineData(-0.9999, 0.2, -0.2)]
    [InlineData(0, 0.6, -0.8)]
    [InlineData(0.5, 0.5, -0.5)]
    public void Orthants_match_their_closed_forms(double r01, double r02, double r12)
    {
        double[,] covariance = { { 1, r01, r02 }, { r01, 1, r12 }, { r02, r12, 1 } };
        InferenceResult two = new GaussianBox(covariance, [0, 0, -Infinity], Repeat(Infinity, 3)).Solve();
        InferenceResult three = new GaussianBox(covariance, [0, 0, 0], Repeat(Infinity, 3)).Solve();

        double quadrant = 0.25 + Math.Asin(r01) / Math.Tau;
        Assert.Equal(Math.Log(quadrant), two.LogZ, 1e-10);
        Assert.Equal(
            Math.Log(0.125 + (Math.Asin(r01) + Math.Asin(r02) + Math.Asin(r12)) / (2 * Math.Tau)), three.LogZ, 1e-10);

        // Tallis's moments of a quadrant; the third variable is free.
        double scale = 1 / (2 * Math.Sqrt(Math.Tau) * quadrant), mean = (1 + r01) * scale;
        Expect.Close([mean, mean, (r02 + r12) * scale], two.Mean, 1e-9);
        Expect.Close(1 + r01 * Math.Sqrt(1 - r01 * r01) / (Math.Tau * quadrant) - mean * mean, two.Variance[1], 1e-9);
    }

    [Theory]
    [InlineData(-1, 2, 0.3, 0.7, -4, 1)]
    [InlineData(20, 25, 21, 90, 18, 22)]
    [InlineData(-30, -6, 1, 1.001, 7, 30)]
    public void One_factor_boxes_match_a_single_integral(
        double a0, double b0, double a1, double b1, double a2, double b2)
    {
        // Given the common factor z, the variables are independent.
        double[] loading = [0.9, 0.7, 0.5], lower = [a0, a1, a2], upper = [b0, b1, b2];
        double Inside(int i, double z)
        {
            double spread = Math.Sqrt(1 - loading[i] * loading[i]), a = (lower[i] - loading[i] * z) / spread;
            double b = (upper[i] - loading[i] * z) / spread;
            return a > 0 ? Phi(-a) - Phi(-b) : Phi(b) - Phi(a);
        }

        double expected = Enumerable.Range(-4000, 8001).Select(k => k * 0.01)
            .Sum(z => 0.01 * Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau) * Inside(0, z) * Inside(1, z) * Inside(2, z));
        InferenceResult result = new GaussianBox(
            Square(3, (i, j) => i == j ? 1 : loading[i] * loading[j]), lower, upper)
            .Solve(new() { FullCovariance = true });

        Assert.Equal(EstimateMethod.Quadrature, result.Method);
        Assert.Equal(Math.Log(expected), result.LogZ, 1e-10);
        Expect.Close(result.CovarianceEP!.SelectMany(row => row), result.Covariance!.SelectMany(row => row), 5e-3);
    }

    [Fact]
    public void Independent_groups_multiply()
    {
        double[,] pairs = Square(8, (i, j) => i == j ? 1 : i % 4 == j % 4 ? 0.5 : 0);
        Assert.Equal(
            4 * Math.Log(1.0 / 3), new GaussianBox(pairs, Repeat(0, 8), Repeat(Infinity, 8)).Solve().LogZ, 1e-10);
    }
}

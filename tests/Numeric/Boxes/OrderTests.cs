using MathNet.Numerics.LinearAlgebra;

namespace Wick.Numeric.Tests.Boxes;

/// <summary>Partial orders, in which correlations of both signs cancel in the leading terms.</summary>
public class OrderTests
{
    [Theory]
    [InlineData(2, 3)]
    [InlineData(4, 4)]
    [InlineData(7, 7)]
    [InlineData(4, 12)]
    public void A_grid_that_rises_both_ways_is_within_its_estimate(int rows, int columns)
    {
        int count = rows * columns;
        (int Below, int Above)[] pairs =
        [
            .. Enumerable.Range(0, count).Where(k => k % columns > 0).Select(k => (k - 1, k)),
            .. Enumerable.Range(columns, count - columns).Select(k => (k - columns, k)),
        ];
        var design = Matrix<double>.Build.Dense(
            pairs.Length, count, (i, j) => j == pairs[i].Above ? 1 : j == pairs[i].Below ? -1 : 0);

        InferenceResult result = new GaussianBox(
            design.TransposeAndMultiply(design), pairs.Select(_ => 0.0), pairs.Select(_ => double.PositiveInfinity))
            .Solve();

        // By the hook-length formula, the share of all orders that rise is one over the product of the hooks.
        double truth = -Enumerable.Range(0, count).Sum(k => Math.Log(k / columns + k % columns + 1));
        Expect.Covered(truth, result, 0.02 * -truth);
    }
}

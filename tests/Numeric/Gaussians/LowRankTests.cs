using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Gaussians;

public class LowRankTests
{
    private static readonly InferenceOptions Tight = new() { Tolerance = 1e-10 };

    // Rank 3 takes tensor powers throughout, and rank 30 columns of C.
    [Theory]
    [InlineData(3, false, false)]
    [InlineData(3, true, false)]
    [InlineData(30, true, false)]
    [InlineData(3, true, true)]
    [InlineData(30, true, true)]
    public void A_low_rank_gives_what_the_full_matrix_gives(int rank, bool withPowers, bool withNoise)
    {
        Matrix<double> root = Gaussian(320, rank, rank);
        root.ClearRow(7);
        double[]? powers = withPowers ? [.. Enumerable.Range(0, 320).Select(i => 0.5 + i % 3)] : null;
        double[] noise = [.. Enumerable.Range(0, 320).Select(i => withNoise ? i % 7 * 0.3 : 0)];
        InferenceResult Solve(GaussianPart part, bool whole = true) => Solver.Approximate(
            new SiteProblem(part, Labels(root), powers), Tight with { FullCovariance = whole }, null, default).Result;
        var prior = new LowRankPrior(BlockOf(root), new double[320], leftover: withNoise ? noise : null);
        Matrix<double> covariance = root.TransposeAndMultiply(root) + Matrix<double>.Build.DenseOfDiagonalArray(noise);
        InferenceResult low = Solve(prior), full = Solve(new DensePrior(BlockOf(covariance), new double[320]));

        Expect.Relative(full.LogZEP, low.LogZEP, 1e-10);
        Expect.Relative(full.LogR!.Value, low.LogR, 1e-7);
        Expect.Relative(full.MeanShift!, low.MeanShift, 1e-7);
        Expect.Relative(full.VarianceShift!, low.VarianceShift, 1e-7);
        Expect.Relative(full.VarianceShift!, Solve(prior, whole: false).VarianceShift, 1e-7);
        Expect.Relative(full.CovarianceShift![5], low.CovarianceShift![5], 1e-7);
        Expect.Relative(full.ThirdOrder![5], low.ThirdOrder![5], 1e-4);
        Expect.Relative(full.ThirdOrder[6], low.ThirdOrder[6], 1e-4);
        Expect.Relative(full.ErrorEstimate!.Value, low.ErrorEstimate, 1e-4);
    }

    [Fact]
    public void Sums_by_columns_agree_with_tensor_powers_beyond_the_size_of_a_full_matrix()
    {
        // Columns of zeros raise the rank beyond the reach of tensor powers, and change nothing else.
        const int Size = ColumnPosterior.LargestDense + 500;
        Matrix<double> root = Gaussian(Size, 4, 2), padded = root.Append(Matrix<double>.Build.Dense(Size, 24));
        InferenceResult Solve(Matrix<double> rows) => Solver.Approximate(
            new SiteProblem(new LowRankPrior(BlockOf(rows), new double[Size]), Labels(root)), Tight, null,
            default).Result;
        InferenceResult exact = Solve(root), byColumns = Solve(padded);

        Expect.Relative(exact.LogR!.Value, byColumns.LogR, 1e-8);
        Expect.Relative(exact.VarianceShift!, byColumns.VarianceShift, 1e-8);
        Expect.Relative(exact.ErrorEstimate!.Value, byColumns.ErrorEstimate, 0.2);
    }

    [Fact]
    public void A_sample_of_sites_estimates_a_sum_without_bias_and_knows_its_error()
    {
        double[] importance = [.. Enumerable.Range(0, 2000).Select(i => i % 50 == 0 ? 0 : Math.Exp(4 * Math.Sin(i)))];
        double[] values = [.. importance.Select((size, i) => size * (1 + Math.Cos(i * i)))];
        double[] scores = [.. Enumerable.Range(0, 200).Select(seed =>
        {
            var sample = new SiteSample(importance, 700, seed);
            double[] drawn = Array.ConvertAll(sample.Sites, i => values[i]);
            return (Vectors.Dot(drawn, sample.Weights) - values.Sum()) / sample.StandardError(drawn);
        })];

        Assert.InRange(scores.Average(), -0.25, 0.25);
        Assert.InRange(scores.Average(score => score * score), 0.7, 1.4);
    }

    [Fact]
    public void Sixty_thousand_points_under_a_linear_kernel_are_corrected()
    {
        Matrix<double> points = Gaussian(60_000, 3, 5);
        GaussianProcessFit fit = GaussianProcess.Classifier(
            points.RemoveColumn(2), points.EnumerateRows().Select(p => p[0] - 2 * p[1] + p[2] > 0 ? 1.0 : -1),
            Kernel.Linear(1, 3)).Fit();

        Assert.Equal((EstimateMethod.CorrectedEP, Verdict.Reliable), (fit.Result.Method, fit.Result.Verdict));
        Expect.Close([1, -2], fit.Predict(new double[,] { { 1, 0 }, { 0, 1 } }).Select(p => p.Mean), 0.03);
    }

    private static Block<double> BlockOf(Matrix<double> matrix) => Inputs.Matrix(matrix.ToArray(), "matrix");

    private static Factor[] Labels(Matrix<double> root) =>
        [.. root.EnumerateRows().Select((row, i) => new ProbitFactor(row[0] > Math.Sin(i) ? 1 : -1))];
}

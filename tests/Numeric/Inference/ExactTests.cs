using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Gallery;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Inference;

public class ExactTests
{
    private static readonly InferenceOptions Full = new() { FullCovariance = true };

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.2)]
    public void Spikes_and_slabs_on_a_prior_are_summed_with_their_covariance(double spike)
    {
        var prior = Matrix<double>.Build.Dense(5, 5, (i, j) => Math.Pow(0.8, Math.Abs(i - j)));
        Vector<double> centre = Gaussian(5, 1, 2).Column(0), first = 0 * centre;
        Matrix<double> second = 0 * prior;
        double z = 0;
        for (int state = 0; state < 32; state++)
        {
            // Each choice observes 0 with its own noise.
            bool IsSlab(int i) => (state >> i & 1) == 1;
            Matrix<double> total = prior + Matrix<double>.Build.DenseDiagonal(5, 5, i => IsSlab(i) ? 4 : spike * spike);
            double weight = Enumerable.Range(0, 5).Aggregate(1.0, (product, i) => product * (IsSlab(i) ? 0.3 : 0.7))
                * Math.Exp(-(centre * total.Solve(centre)) / 2) / Math.Sqrt((Math.Tau * total).Determinant());
            Vector<double> mean = centre - prior * total.Solve(centre);
            (z, first) = (z + weight, first + weight * mean);
            second += weight * (prior - prior * total.Solve(prior) + mean.OuterProduct(mean));
        }

        InferenceResult result = LatentGaussianModel
            .FromPrior(prior, Enumerable.Repeat(new SpikeAndSlabFactor(0.3, 2, spike), 5), centre)
            .Solve(Full with { Samples = 5000 });

        Assert.Equal(EstimateMethod.Exact, result.Method);
        Assert.Equal(Math.Log(z), result.LogZ, 1e-12);
        Expect.Close(first / z, result.Mean, 1e-12);
        Expect.Close(
            (second / z - first.OuterProduct(first) / z / z).Enumerate(), result.Covariance!.SelectMany(row => row),
            1e-12);
        Assert.Equal(Math.Log(z), result.Sampled!.LogZ, 4 * result.Sampled.StandardError);
        Assert.InRange(result.Sampled.StandardError, 0, 0.01);
    }

    [Fact]
    public void Two_lines_through_outliers_are_both_integrated()
    {
        double[] x = [-1, -0.6, -0.2, 0.2, 0.6, 1], y = [-1, 1.1, -0.2, -0.5, 0.6, -1.9];
        double Moment(Func<double, double, double> f) => Integrate.OnRectangle(
            (a, b) => f(a, b) * Normal.PDF(0, 1, a) * Normal.PDF(0, 1, b)
                * x.Zip(y, (s, seen) => StudentT.PDF(seen, 0.3, 3, a + b * s)).Aggregate((p, q) => p * q),
            -6, 6, -6, 6, 256);
        InferenceResult result = LatentGaussianModel
            .FromPrior(Square(6, (i, j) => 1 + x[i] * x[j]), y.Select(seen => new StudentTFactor(seen, 3, 0.3)))
            .Solve(Full);
        double z = Moment((_, _) => 1), low = Moment((a, b) => a - b) / z, high = Moment((a, b) => a + b) / z;

        Assert.Equal(EstimateMethod.Exact, result.Method);
        Expect.Close(
            [Math.Log(z), low, Moment((a, b) => (a - b - low) * (a + b - high)) / z],
            [result.LogZ, result.Mean[0], result.Covariance![0][5]], 1e-6);
    }

    [Fact]
    public void A_wedge_of_sharp_labels_is_within_its_estimate()
    {
        // Normals that span one radian leave a wedge of π − 1. The labels' noise is 1e-9 of the prior's.
        InferenceResult result = LatentGaussianModel
            .FromPrior(Square(7, (i, j) => 1e18 * Math.Cos((i - j) / 6.0)), Enumerable.Repeat(new ProbitFactor(1), 7))
            .Solve();

        Assert.Equal(Math.Log((Math.PI - 1) / Math.Tau), result.LogZ, result.ErrorEstimate!.Value);
        Assert.InRange(result.ErrorEstimate.Value, 0, 1e-4);
        Assert.NotEqual(result.LogZ, result.LogZEP + result.LogR!.Value, 0.01);
    }

    [Fact]
    public void Gaussian_factors_need_no_sweep()
    {
        Matrix<double> points = Gaussian(40, 2, 1);
        Vector<double> y = points.Column(0).Map(Math.Sin);
        Matrix<double> total = Matrix<double>.Build.Dense(
            40, 40, (i, j) => 4 * Math.Exp(-(points.Row(i) - points.Row(j)).L2Norm()) + (i == j ? 1e-12 : 0));
        InferenceResult result =
            new GaussianProcess(
                points, y.Select(seen => new GaussianFactor(seen, 1e-6)), Kernel.Exponential(1, 2)).Fit().Result;

        Assert.Equal((true, 0, EstimateMethod.Exact), (result.Converged, result.Sweeps, result.Method));
        Assert.Equal(-(y * total.Solve(y) + (Math.Tau * total).Cholesky().DeterminantLn) / 2, result.LogZ, 1e-9);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-7)]
    [InlineData(1e-12)]
    public void The_estimate_covers_rounding_under_faint_noise(double scale)
    {
        // n equal observations of one variable, which leave nothing of K + noise but that noise in n − 1 directions.
        const int Size = 12;
        InferenceResult result = LatentGaussianModel
            .FromPrior(Square(Size, (_, _) => 3), Enumerable.Repeat(new GaussianFactor(1, scale), Size)).Solve();
        double exact = Normal.PDFLn(0, Math.Sqrt(3 + scale * scale / Size), 1)
            - (Size - 1) * Math.Log(Math.Tau * scale * scale) / 2 - Math.Log(Size) / 2;

        Assert.True(result.Converged);

        // A change δ of each variance moves log Z by up to δ / scale², and δ is at most a few hundred roundings.
        Expect.Covered(exact, result, Size * 3e-13 / (scale * scale));
    }
}

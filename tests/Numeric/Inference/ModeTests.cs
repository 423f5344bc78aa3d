using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Gallery;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;
using Wick.Numeric.Sampling;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Inference;

public class ModeTests
{
    [Theory]
    [InlineData(0, 0)]
    [InlineData(7, 10_000)]
    public void The_mode_that_EP_misses_on_a_chain_is_found(int seed, int samples)
    {
        var problem = JsonElement.Parse(File.ReadAllText(Repository.PathOf("tests/Fixtures/trust/student-ar-32.json")));
        JsonElement given = problem.GetProperty("parameters");
        var (chain, factors) = Student(0.99, 1, given.Vector("y"), given.Number("nu"), given.Number("scale"));
        InferenceResult result =
            LatentGaussianModel.FromPrior(chain.Covariance, factors).Solve(new() { Seed = seed, Samples = samples });

        Assert.Equal(-113.984888722032, chain.Solve().LogZ, 1e-4);
        AssertRight(chain, result);
        Assert.Equal(-113.9849, result.Sampled!.LogZ, 0.05);
    }

    [Fact]
    public void Separate_doubts_along_a_chain_multiply()
    {
        // Every fourth point is about as likely an outlier as not, which makes 2⁶ modes.
        double[] y = [.. Enumerable.Range(0, 24).Select(i => i % 4 == 2 ? 2.7 : 0)];
        var (chain, factors) = Student(0.8, 1.2, y, 2, 0.1);

        AssertRight(chain, LatentGaussianModel.FromPrior(chain.Covariance, factors).Solve());
    }

    [Fact]
    public void Particles_alone_are_unbiased_where_paths_must_jump()
    {
        var (chain, factors) = Student(0.95, 1, [0, 0.1, 0, 2.2, 2.1, 2.3, 0.1, -0.1, 2, 0], 1, 0.1);
        var problem = new SiteProblem(Prior.From(chain.Covariance, null).Part, factors);
        Sample sample = ParticleSampler.TryCreate(problem, null, default)!.Estimate(24_000, false, new(), default)!;

        Assert.Equal(chain.Solve().LogZ, sample.Moments.LogMass, 3 * sample.StandardError);
        Assert.InRange(sample.StandardError, 0, 0.02);
    }

    [Fact]
    public void Modes_are_combined_in_the_evidence_the_moments_and_predictions_before_any_draw()
    {
        // Two groups at one input, whose values quadrature gives; and the same again, far away.
        double[,] inputs = { { 0 }, { 0 }, { 0 }, { 0 }, { 50 }, { 50 }, { 50 }, { 50 } };
        Factor[] factors =
            [.. new[] { 0, 0.05, 2, 2.05, 0, 0.05, 2, 2.05 }.Select(y => new StudentTFactor(y, scale: 0.1))];
        Solution series = Solver.Approximate(
            new SiteProblem(Prior.From(Square(4, (_, _) => 4), null).Part, factors[..4]), new(), null, default);
        GaussianProcessFit fit = new GaussianProcess(inputs, factors, Kernel.SquaredExponential(1, 2)).Fit();
        Prediction prediction = fit.Predict(new double[,] { { 50 } })[0];

        Assert.Equal(-20.6621, series.Result.LogZ, 0.005);
        Expect.Close([0.788, 0.887], [series.Result.Mean[0], series.Result.Variance[0]], 0.005);
        Assert.Equal(2 * -20.6621, fit.Result.LogZ, 2e-4);
        Expect.Close([0.788, 0.887], [prediction.Mean, prediction.Variance], 0.04);

        // Between the groups there is next to no mass, which one Gaussian would not know.
        double At(double y) => prediction.LogPredictive(new StudentTFactor(y, scale: 0.1));
        Assert.InRange(At(0) - At(1), 5, 15);
    }

    [Fact]
    public void Many_discrete_variables_are_checked_by_particles()
    {
        // A banded channel, whose sum is a product of 4 × 4 matrices.
        const int Size = 20;
        double[] levels = [-3, -1, 1, 3];
        Matrix<double> random = Gaussian(Size, 2, 4), channel = Matrix<double>.Build.Dense(
            Size, Size, (i, j) => i == j ? 1 : i == j + 1 ? random[i, 0] : 0);
        Matrix<double> couplings = -channel.TransposeThisAndMultiply(channel);
        Vector<double> fields = channel.TransposeThisAndMultiply(2 * random.Column(1));
        double[] sums = [1, 0, 0, 0];
        for (int i = 0; i < Size; i++)
        {
            sums = [.. levels.Select(x => Math.Exp(couplings[i, i] * x * x / 2 + fields[i] * x)
                * levels.Select(
                    (before, k) => sums[k] * Math.Exp(i > 0 ? couplings[i, i - 1] * x * before : 0)).Sum())];
        }

        InferenceResult result =
            LatentGaussianModel.FromCouplings(couplings, fields, Enumerable.Repeat(new Pam4Factor(), Size)).Solve();

        Assert.Equal(Verdict.Reliable, result.Verdict);
        Expect.Covered(Math.Log(sums.Sum()), result, 0.1);
    }

    [Fact]
    public void Limits_under_couplings_that_repel_have_two_modes()
    {
        // Given one common factor u the variables are independent, since J = c 11ᵀ.
        const double Coupling = 1.5;
        double z = MathNet.Numerics.Integrate.GaussLegendre(
            u => Normal.PDF(0, 1, u) * Math.Pow(2 * MathNet.Numerics.Trig.Sinh(Math.Sqrt(Coupling) * u + 0.02)
                / (Math.Sqrt(Coupling) * u + 0.02), 6), -25, 25, 256);
        InferenceResult result = LatentGaussianModel.FromCouplings(
            Square(6, (_, _) => Coupling), Repeat(0.02, 6), Enumerable.Repeat(new IntervalFactor(-1, 1), 6)).Solve();

        Expect.Covered(Math.Log(z), result, 0.1);
        Assert.Equal(Verdict.Reliable, result.Verdict);
    }

    private static (Chain Chain, Factor[] Factors) Student(
        double correlation, double amplitude, double[] y, double nu, double scale) =>
        (new Chain(correlation, amplitude, (i, x) => StudentT.PDF(y[i], scale, nu, x), y.Length),
            [.. y.Select(value => new StudentTFactor(value, nu, scale))]);

    private static void AssertRight(Chain chain, InferenceResult result)
    {
        var (logZ, mean, variance) = chain.Solve();
        Assert.Equal(Verdict.Reliable, result.Verdict);
        Expect.Covered(logZ, result, 0.1);
        Assert.All(mean, (expected, i) => Assert.Equal(expected, result.Mean[i], 0.1 * Math.Sqrt(variance[i])));
        Assert.All(variance, (expected, i) => Expect.Relative(expected, result.Variance[i], 0.2));
    }
}

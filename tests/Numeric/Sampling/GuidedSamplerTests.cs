using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Sampling;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Sampling;

public class GuidedSamplerTests
{
    private static readonly InferenceOptions Sampling = new() { Samples = 10_000, Seed = 1 };

    // The limits are half of minimax tilting's errors, and on the Markov box its error itself.
    [Theory]
    [InlineData("equicorrelated-10-above-0", 1e-3)]
    [InlineData("equicorrelated-100-above-0", 4e-3)]
    [InlineData("equicorrelated-100-above-2", 4e-3)]
    [InlineData("markov-100-in--1-1", 2e-3)]
    public void Ten_thousand_draws_beat_minimax_tilting(string name, double limit)
    {
        JsonElement problem = BoxCase(name);
        double truth = problem.GetProperty("expected").GetProperty("exact").Number("logZ");
        GaussianBox box = Box(problem);
        double meanSquare =
            Enumerable.Range(0, 40).Average(
                seed => Math.Pow(box.Solve(Sampling with { Seed = seed }).Sampled!.LogZ - truth, 2));

        Assert.InRange(Math.Sqrt(meanSquare), 0, limit);
    }

    [Fact]
    public void Two_standard_errors_cover_the_truth_about_95_times_in_100()
    {
        var box = new GaussianBox(Equicorrelated(12, 0.5), Repeat(0, 12), Repeat(Infinity, 12));
        int covered = Enumerable.Range(0, 400).Select(seed => box.Solve(new() { Samples = 1000, Seed = seed }).Sampled!)
            .Count(sampled => Math.Abs(sampled.LogZ + Math.Log(13)) < 2 * sampled.StandardError);

        Assert.InRange(covered, 368, 392);
    }

    [Fact]
    public void Moments_match_the_transfer_operator_and_the_precise_estimate_is_taken()
    {
        JsonElement problem = BoxCase("markov-20-in-0-3"), exact = problem.GetProperty("expected").GetProperty("exact");
        InferenceResult result = Box(problem).Solve(Sampling);

        Expect.Close(exact.Vector("mean"), result.Sampled!.Mean, 0.01);
        Expect.Close(exact.Vector("variance"), result.Sampled.Variance, 0.01);
        Assert.Equal((EstimateMethod.Sampling, result.Sampled.LogZ), (result.Method, result.LogZ));
        Assert.Equal(result.Sampled.Mean, Box(problem).Solve(Sampling).Sampled!.Mean);
        Assert.Equal(EstimateMethod.CorrectedEP, Box(BoxCase("narrow-50")).Solve(new() { Samples = 20 }).Method);
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.0)]
    public void Probit_factors_on_one_variable_match_its_integral(double firstScale)
    {
        // A step among the factors takes the sampler's general path; without one, noise is added to the prior.
        Factor[] factors =
            [new ProbitFactor(1, -0.5, firstScale), new ProbitFactor(-1, 1), new ProbitFactor(2, 0, 0.5)];
        double Moment(int k) => MathNet.Numerics.Integrate.GaussLegendre(
            x => Math.Pow(x, k) * Math.Exp(-x * x / 8) / Math.Sqrt(4 * Math.Tau) * Phi((x + 0.5) / firstScale) * Phi(
                1 - x) * Phi(4 * x),
            firstScale == 0 ? -0.5 : -12, 12, 256);
        SampledEstimate sampled =
            LatentGaussianModel.FromPrior(Square(3, (_, _) => 4), factors).Solve(Sampling).Sampled!;

        Assert.Equal(Math.Log(Moment(0)), sampled.LogZ, 4 * sampled.StandardError);
        Assert.InRange(sampled.StandardError, 0, 2e-3);
        Expect.Close([Moment(1) / Moment(0), Moment(2) / Moment(0) - Math.Pow(Moment(1) / Moment(0), 2)],
            [sampled.Mean[1], sampled.Variance[2]], 0.01);
    }

    [Fact]
    public void Factors_with_two_modes_match_the_sum_over_their_parts()
    {
        var covariance = Matrix<double>.Build.Dense(6, 6, (i, j) => Math.Pow(0.9, Math.Abs(i - j)));
        MixtureFactor[] factors = [.. new[] { 0, 0.1, 1.6, 0.2, -0.1, 0.9 }.Select(y => new MixtureFactor(y))];
        var y = Vector<double>.Build.DenseOfEnumerable(factors.Select(factor => factor.Y));
        double z = Enumerable.Range(0, 64).Sum(choice =>
        {
            var parts = factors.Select((factor, i) => factor.Parts[choice >> i & 1]).ToArray();
            Matrix<double> total = covariance + Matrix<double>.Build.DenseDiagonal(6, 6, i => parts[i].Variance);
            return Math.Exp(parts.Sum(part => Math.Log(part.Weight)) - y * total.Solve(y) / 2) / Math.Sqrt(
                (Math.Tau * total).Determinant());
        });

        SampledEstimate sampled = LatentGaussianModel.FromPrior(covariance, factors).Solve(Sampling).Sampled!;
        Assert.Equal(Math.Log(z), sampled.LogZ, 4 * sampled.StandardError);
        Assert.InRange(sampled.StandardError, 0, 0.03);
    }

    [Fact]
    public void Spins_and_many_limits_on_two_variables_are_sampled_without_bias()
    {
        JsonElement spins = Repository.Cases("ising.jsonl")[1];
        SampledEstimate discrete = LatentGaussianModel
            .FromCouplings(spins.Matrix("J"), spins.Vector("theta"), Enumerable.Repeat(new SpinFactor(), 16))
                .Solve(Sampling).Sampled!;
        Assert.Equal(
            spins.GetProperty("expected").GetProperty("exact").Number("logZ"), discrete.LogZ,
            4 * discrete.StandardError);

        // Half-planes whose normals span one radian leave a wedge of π − 1.
        SampledEstimate wedge = new GaussianBox(
            Square(30, (i, j) => Math.Cos((i - j) / 29.0)), Repeat(0, 30),
            Repeat(Infinity, 30)).Solve(Sampling).Sampled!;
        Assert.Equal(Math.Log((Math.PI - 1) / Math.Tau), wedge.LogZ, 4 * wedge.StandardError);
        Assert.InRange(Math.Max(discrete.StandardError, wedge.StandardError), 0, 0.01);
    }

    [Theory]
    [InlineData(-1, 2)]
    [InlineData(-Infinity, -7)]
    [InlineData(11, Infinity)]
    [InlineData(20, 20.1)]
    [InlineData(3, 3.00001)]
    public void Draws_invert_the_distribution_function(double a, double b)
    {
        double[] uniform = [1e-9, 0.01, 0.2, 0.5, 0.6, 0.9, 0.999, 1 - 1e-9];
        double[] points = [.. uniform];
        double[] logMass = new double[8];
        NormalDraws.Draw(Repeat(a, 8), Repeat(b, 8), points, logMass);
        double Mass(double to) => a > 0 ? Phi(-a) - Phi(-to) : Phi(to) - Phi(a);

        Expect.Close(Repeat(Math.Log(Mass(b)), 8), logMass, 1e-9);
        Expect.Close(uniform, points.Select(x => Mass(x) / Mass(b)), 1e-7);
    }
}

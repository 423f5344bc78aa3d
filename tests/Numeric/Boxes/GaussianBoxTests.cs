using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Boxes.Geometry;
using Wick.Numeric.Boxes.Solving;
using Wick.Numeric.Models;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Boxes;

public class GaussianBoxTests
{
    public static TheoryData<string> Names =>
        [.. Repository.Cases("box.jsonl").Select(c => c.GetProperty("name").GetString()!)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Matches_the_reference_and_its_error_estimate_covers_the_truth(string name)
    {
        JsonElement problem = BoxCase(name), exact = problem.GetProperty("expected").GetProperty("exact");
        Expect.Factorized(problem, options => Box(problem).Solve(options));

        InferenceResult result = Box(problem).Solve();
        Expect.Covered(exact.Number("logZ"), result, Math.Max(0.1, 20 * Math.Abs(result.LogZ - exact.Number("logZ"))));
    }

    [Theory]
    [InlineData("markov-5-in--1-1")]
    [InlineData("markov-20-in--1-1")]
    [InlineData("markov-100-in--1-1")]
    [InlineData("markov-20-in-0-3")]
    public void Damped_moments_are_three_times_better_than_plain_ones(string name)
    {
        JsonElement problem = BoxCase(name), exact = problem.GetProperty("expected").GetProperty("exact");
        InferenceResult result = Box(problem).Solve();
        double Error(string key, IEnumerable<double> estimate) =>
            exact.Vector(key).Zip(estimate, (a, b) => Math.Abs(a - b)).Average();

        Assert.InRange(Error("variance", result.Variance), 0, Error("variance", result.VarianceEP) / 3);
        Assert.InRange(Error("mean", result.Mean), 0, Error("mean", result.MeanEP) / 3 + 1e-12);
    }

    [Fact]
    public void A_correction_that_overshoots_is_bounded_and_says_so()
    {
        var box = new GaussianBox(Equicorrelated(20, 0.9), Repeat(-Infinity, 20), Repeat(3, 20));
        Limits limits = new BoxVariables(Prior.From(Equicorrelated(20, 0.9), null), null)
            .LimitedTo(Repeat(-Infinity, 20), Repeat(3, 20));
        InferenceResult result = BoxSolver.Approximate(limits, new(), default).Result;

        // mvtnorm gives P = 0.9937.
        Assert.Equal(Math.Log(0.9937), box.Solve().LogZ, 1e-4);
        Assert.Equal(Math.Log(0.9937), result.LogZ, 0.005);
        Assert.True(result.LogZ < Math.Log(Phi(3)));
        Assert.Contains(result.Notes, note => note.Contains("overshoots", StringComparison.Ordinal));
    }

    [Fact]
    public void Independent_and_degenerate_boxes_are_exact()
    {
        static double P(double[,] covariance, double[] lower, double[] upper, double[]? mean = null) =>
            Math.Exp(new GaussianBox(covariance, lower, upper, mean).Solve().LogZ);

        Assert.Equal(Math.Pow(Phi(4), 501), P(Equicorrelated(501, 0), Repeat(-Infinity, 501), Repeat(4, 501)), 1e-12);
        Assert.Equal(Phi(0.3) * Phi(0.7), P(Equicorrelated(2, 0), Repeat(-Infinity, 2), [0.3, 0.7]), 1e-14);
        Assert.Equal(0.25, P(new[,] { { 1, 0 }, { 0, 1e-12 } }, [0, 0], Repeat(Infinity, 2)), 1e-14);
        Assert.Equal(1, P(Equicorrelated(6, 0.5), Repeat(-Infinity, 6), Repeat(Infinity, 6)));
        Assert.Equal(1, P(new double[1, 1], [0], [2], [1]));
        Assert.Equal(0, P(new double[1, 1], [0], [2], [3]));
        Assert.Equal(0, P(Equicorrelated(2, 1), [0, 2], [1, 3]));
        Assert.Equal(0, P(Equicorrelated(2, 0.5), [0, 2], [1, 2]));
        Assert.Equal(Phi(1) - Phi(-1), P(Equicorrelated(50, 1), Repeat(-1, 50), Repeat(1, 50)), 1e-14);
        Assert.Equal(Phi(1) - Phi(0.5), P(new double[,] { { 1, -2 }, { -2, 4 } }, [0, -5], [1, -1]), 1e-14);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(-0.5)]
    public void Limits_that_a_singular_covariance_cannot_meet_give_zero(double top)
    {
        // x₂ = x₀ + x₁ is to be negative while both are positive; x₃ = x₀ − x₁ is a bystander.
        double[,] covariance = { { 1, 0, 1, 1 }, { 0, 1, 1, -1 }, { 1, 1, 2, 0 }, { 1, -1, 0, 2 } };
        InferenceResult result =
            new GaussianBox(covariance, [0, 0, -Infinity, -1], [Infinity, Infinity, top, 1]).Solve();

        Assert.Equal(-Infinity, result.LogZ);
        Assert.Contains("x[0], x[1], x[2]", result.Notes[0], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-5)]
    [InlineData(1e-9)]
    public void A_tiny_box_has_the_density_times_its_volume(double width)
    {
        var covariance = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(Equicorrelated(6, 0.6));
        var centre = MathNet.Numerics.LinearAlgebra.Vector<double>.Build.Dense(6, i => i - 2);
        double[] lower = [.. centre - width / 2], upper = [.. centre + width / 2];
        double logDensity =
            -(centre * covariance.Solve(centre) + 6 * Math.Log(Math.Tau) + covariance.Cholesky().DeterminantLn) / 2;

        InferenceResult result = new GaussianBox(covariance, lower, upper).Solve();
        Assert.True(result.Converged);
        Assert.Equal(logDensity + upper.Zip(lower, (b, a) => Math.Log(b - a)).Sum(), result.LogZ, 1e-7);
    }

    [Fact]
    public void A_design_is_sampled_as_well_as_its_covariance()
    {
        var exact = OneFactor.Mixed(10, seed: 1);
        double[,] root = Matrix<double>.Build.DenseOfArray(exact.Covariance).Cholesky().Factor.ToArray();
        SampledEstimate sampled = new GaussianBox(root, Equicorrelated(10, 0), exact.Lower, exact.Upper)
            .Solve(new() { Samples = 2400 }).Sampled!;

        Assert.InRange(sampled.StandardError, 0, 2 * exact.Box.Solve(new() { Samples = 2400 }).Sampled!.StandardError);
        Assert.Equal(exact.LogP, sampled.LogZ, 4 * sampled.StandardError);
    }

    [Fact]
    public void A_design_too_tall_for_a_covariance_has_its_repeated_limits_merged()
    {
        // The rows are multiples of three axes, so the tightest of each leave a product of three intervals.
        const int Rows = 3000;
        var design = new double[Rows, 3];
        for (int i = 0; i < Rows; i++)
        {
            design[i, i % 3] = (i % 2 == 0 ? 1 : -0.5) * (i / 6 + 1) / 500;
        }

        BoxResult result =
            new GaussianBox(design, Equicorrelated(3, 0), Repeat(-Infinity, Rows), Repeat(1, Rows)).Analyze();
        Assert.Equal(3 * Math.Log(Phi(1) - Phi(-2)), result.LogZ, 1e-10);
        double mean = (Math.Exp(-2) - Math.Exp(-0.5)) / Math.Sqrt(Math.Tau) / (Phi(1) - Phi(-2));
        Assert.Equal(mean, result.Weights!.Mean[1], 1e-10);
    }

    [Fact]
    public void Rounding_in_a_printed_covariance_is_accepted()
    {
        double Solve(double[,] covariance) =>
            new GaussianBox(covariance, Repeat(0, covariance.GetLength(0)), Repeat(Infinity, covariance.GetLength(0)))
                .Solve().LogZ;

        Assert.Equal(
            Math.Log(0.25 + Math.Asin(0.33335) / Math.Tau), Solve(new[,] { { 1, 0.3333 }, { 0.3334, 1 } }), 1e-10);
        Assert.Equal(
            Math.Log(0.25), Solve(new[,] { { 1, 0, 0.707107 }, { 0, 1, 0.707107 }, { 0.707107, 0.707107, 1 } }), 1e-3);
    }

    [Fact]
    public void Bad_input_is_refused_by_entry()
    {
        static GaussianBox Make(double[,] covariance) =>
            new(covariance, Repeat(0, covariance.GetLength(0)), Repeat(1, covariance.GetLength(0)));

        Expect.Refusal(
            "covariance[0, 1] is 0.5 but covariance[1, 0] is 0.6", () => Make(new[,] { { 1, 0.5 }, { 0.6, 1 } }));
        Expect.Refusal("covariance[1, 0] is NaN", () => Make(new[,] { { 1, 0 }, { double.NaN, 1 } }));
        Expect.Refusal("covariance[0, 1] is 2", () => Make(Equicorrelated(2, 2)));
        Expect.Refusal("covariance[2, 2]", () => Make(Equicorrelated(4, -0.6)));
        Expect.Refusal("covariance[0, 0] is -1", () => Make(new double[,] { { -1 } }));
        Expect.Refusal("2 rows and 3 columns", () => Make(new double[2, 3]));
        Expect.Refusal("lower[1] is 2", () => new GaussianBox(Equicorrelated(2, 0), [0, 2], [1, 1]));
        Expect.Refusal("upper has 1 entry", () => new GaussianBox(Equicorrelated(2, 0), [0, 0], [1]));
    }
}

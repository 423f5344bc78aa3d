using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Models;

public class LatentGaussianModelTests
{
    private static readonly InferenceOptions Tight = new() { Tolerance = 1e-11, FullCovariance = true };

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Spins_match_the_reference(int line)
    {
        JsonElement problem = Repository.Cases("ising.jsonl")[line];
        Expect.Factorized(problem, options => Spins(problem.Matrix("J"), problem.Vector("theta")).Solve(options));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(40)]
    public void Copies_of_one_factor_whose_powers_sum_to_one_are_exact(int copies)
    {
        foreach (var (factor, z) in new (Factor, double)[] { (new ProbitFactor(1), 0.5),
            (new IntervalFactor(-1, 0.5), Phi(0.5) - Phi(-1)) })
        {
            InferenceResult result = LatentGaussianModel.FromPrior(
                Equicorrelated(copies, 1), Enumerable.Repeat(factor, copies))
                .WithPowers(Repeat(1.0 / copies, copies)).Solve(Tight);

            Expect.Close(Math.Log(z), result.LogZEP, 1e-10);
            Expect.Close([0, 0, 0, 0],
                [result.LogR!.Value, result.MeanShift![0], result.VarianceShift![0], result.ErrorEstimate!.Value],
                1e-9);
        }
    }

    [Fact]
    public void A_power_of_two_is_the_factor_written_twice()
    {
        Factor[] factors = [new ProbitFactor(1), new ProbitFactor(-1, 0.3)];
        InferenceResult squared =
            LatentGaussianModel.FromPrior(new double[,] { { 4, 1 }, { 1, 2 } }, factors).WithPowers([2, 1])
                .Solve(Tight);
        InferenceResult twice = LatentGaussianModel
            .FromPrior(new double[,] { { 4, 1, 4 }, { 1, 2, 1 }, { 4, 1, 4 } }, [.. factors, factors[0]]).Solve(Tight);

        static double[] Summary(InferenceResult r) =>
            [r.LogZEP, r.LogR!.Value, r.MeanShift![0], r.VarianceShift![1], r.ThirdOrder![5], r.ThirdOrder[6]];
        Expect.Close(Summary(twice), Summary(squared), 1e-9);
    }

    [Fact]
    public void The_covariance_shift_removes_most_of_the_error_of_weakly_coupled_spins()
    {
        Matrix<double> random = Gaussian(5, 6, 3);
        Matrix<double> couplings = random.SubMatrix(0, 5, 0, 5).StrictlyLowerTriangle() * 0.05;
        couplings += couplings.Transpose();
        Vector<double> fields = random.Column(5) * 0.5;
        var states =
            Enumerable.Range(0, 32).Select(s => Vector<double>.Build.Dense(5, i => 2 * (s >> i & 1) - 1)).ToArray();
        double[] weights = [.. states.Select(x => Math.Exp(x * couplings * x / 2 + fields * x))];
        double Average(Func<Vector<double>, double> f) => states.Zip(weights, (x, w) => w * f(x)).Sum() / weights.Sum();

        InferenceResult result = Spins(couplings.ToArray(), fields.ToArray()).Solve(Tight);
        double Error(Func<int, int, double> estimate) => Matrix<double>.Build.Dense(
            5, 5,
            (i, j) =>
                estimate(i, j) - Average(x => x[i] * x[j]) + Average(x => x[i]) * Average(x => x[j])).FrobeniusNorm();
        double plain = Error((i, j) => result.CovarianceEP![i][j]);

        Assert.InRange(Error((i, j) => result.CovarianceEP![i][j] + result.CovarianceShift![i][j]), 0, plain / 4);
        Assert.InRange(Error((i, j) => result.Covariance![i][j]), 0, plain / 4);
    }

    [Theory]
    [InlineData(15)]
    [InlineData(40)]
    [InlineData(900)]
    public void A_frozen_spin_acts_as_a_field_on_its_neighbour(double field)
    {
        InferenceResult result = Spins(new[,] { { 0, 0.7 }, { 0.7, 0 } }, [field, -0.2]).Solve();

        Assert.True(result.Converged);
        Assert.Equal(field + Math.Log(2 * Math.Cosh(0.5)), result.LogZ, 1e-8);
        Expect.Close([1, Math.Tanh(0.5)], result.Mean, 1e-6);
    }

    [Fact]
    public void Negative_sites_give_the_same_answer_from_a_prior_and_from_its_inverse()
    {
        var covariance = Matrix<double>.Build.Dense(40, 40, (i, j) => Math.Exp(-Math.Abs(i - j) / 30.0));
        Factor[] factors = [.. Enumerable.Range(0, 40).Select(i => new MixtureFactor(i % 9 == 4 ? 0.75 : 0))];
        InferenceOptions series = Tight with { EstimateError = false };
        InferenceResult prior = LatentGaussianModel.FromPrior(covariance, factors).Solve(series);
        InferenceResult coupled =
            LatentGaussianModel.FromCouplings(-covariance.Inverse(), new double[40], factors).Solve(series);

        Matrix<double> sites = Matrix<double>.Build.DenseOfRows(prior.CovarianceEP!).Inverse() - covariance.Inverse();
        Assert.Contains(sites.Diagonal(), precision => precision < -0.1);
        Expect.Close(
            coupled.LogZ - (40 * Math.Log(Math.Tau) + covariance.Cholesky().DeterminantLn) / 2, prior.LogZ, 1e-8);
        Expect.Close(coupled.Mean, prior.Mean, 1e-8);
        Expect.Close(coupled.Covariance!.SelectMany(row => row), prior.Covariance!.SelectMany(row => row), 1e-8);
    }

    [Fact]
    public void A_prior_of_low_rank_agrees_with_one_that_is_nearly_so()
    {
        Matrix<double> root = Gaussian(90, 4, 1), singular = root * root.Transpose();
        Factor[] factors =
            [.. Enumerable.Range(0, 90).Select(i => new ProbitFactor(root[i, 0] > 0.3 * Math.Sin(i) ? 1 : -1))];
        InferenceResult low = LatentGaussianModel.FromPrior(singular, factors).Solve(Tight with { Tolerance = 1e-9 });
        InferenceResult full =
            LatentGaussianModel.FromPrior(singular + 1e-9 * Matrix<double>.Build.DenseIdentity(90), factors).Solve();

        Expect.Close(
            [full.LogZEP, full.LogZ, .. full.Mean, .. full.Variance],
            [low.LogZEP, low.LogZ, .. low.Mean, .. low.Variance], 1e-5);
    }

    [Fact]
    public void The_corrections_of_independent_copies_add_up_across_panels()
    {
        // The copies are interleaved, so that every panel and band of the products holds parts of each.
        const int Copies = 500;
        static InferenceResult Solve(int copies) => LatentGaussianModel.FromPrior(
            Square(5 * copies, (i, j) => i % copies == j % copies ? 9 * Math.Pow(0.8, Math.Abs(i - j) / copies) : 0),
            Enumerable.Range(0, 5 * copies).Select(i => new ProbitFactor(i / copies == 3 ? -1 : 1))).Solve();
        InferenceResult one = Solve(1), many = Solve(Copies);

        static double[] Sums(InferenceResult r) => [r.LogZEP, r.LogR!.Value, r.ThirdOrder![5], r.ThirdOrder[6]];
        Expect.Close(Sums(one).Select(sum => Copies * sum), Sums(many), 1e-5);
        Expect.Close(one.Variance.SelectMany(variance => Repeat(variance, Copies)), many.Variance, 1e-5);
    }

    [Fact]
    public void Without_a_fixed_point_there_is_no_correction()
    {
        InferenceResult result = LatentGaussianModel.FromPrior(
            Equicorrelated(9, 0.8), Enumerable.Repeat(new ProbitFactor(1), 9))
            .Solve(new() { MaxSweeps = 1 });

        Assert.False(result.Converged);
        Assert.Equal(
            (null, null, Verdict.Unreliable, result.LogZEP),
            (result.LogR, result.MeanShift, result.Verdict, result.LogZ));
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        var model = LatentGaussianModel.FromPrior(new double[,] { { 1 } }, [new SpinFactor()]);
        Expect.Refusal("Order 9", () => model.Solve(new() { Orders = [9] }));
        Expect.Refusal("twice", () => model.Solve(new() { Orders = [3, 3] }));
        Expect.Refusal("powers[0]", () => model.WithPowers([0]));
        Expect.Refusal("x[0] diverges", () =>
            LatentGaussianModel.FromCouplings(new double[,] { { 1 } }, [0], [new ProbitFactor(1)]).Solve());
        Assert.Contains(
            "GiB", Assert.Throws<WickException>(() => Hardware.RequireMemory(5_000_000)).Message,
            StringComparison.Ordinal);
        Assert.Throws<OperationCanceledException>(
            () => Box(BoxCase("narrow-50")).Solve(null, new CancellationToken(canceled: true)));
    }

    private static LatentGaussianModel Spins(double[,] couplings, double[] fields) =>
        LatentGaussianModel.FromCouplings(couplings, fields, fields.Select(_ => new SpinFactor()));
}

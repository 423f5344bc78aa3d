using System.Globalization;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Wick.Calibrate;
using Wick.Numeric.Gallery;
using Wick.Numeric.Inference;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Tests.Processes;

public class SeriesTests
{
    private static readonly double[][] Rows = [.. File.ReadLines(Repository.PathOf("examples/series.csv")).Skip(1)
        .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_thousand_labels_match_the_reference(int line)
    {
        JsonElement reference = Repository.Cases("series.jsonl")[line], expected = reference.GetProperty("expected");
        InferenceResult result = Classify(Rows.Length, Kernel.Parse(reference.GetProperty("kernel").GetString()!)
            .WithValues(reference.Number("lengthscale"), reference.Number("amplitude"))).Result;

        Assert.Equal(expected.Number("logZEP"), result.LogZEP, 1e-6);
        Assert.All(
            [3, 4],
            order => Expect.Relative(expected.GetProperty("terms").Number($"{order}"), result.Terms![order], 1e-4));
    }

    [Theory]
    [InlineData("matern52 + constant", 1, true)]
    [InlineData("exponential(columns=x1) + matern32(columns=x1)", 2, true)]
    [InlineData("exponential(columns=x0) + matern32(columns=x1)", 2, false)]
    [InlineData("matern32", 2, false)]
    [InlineData("matern32 + se", 1, false)]
    [InlineData("matern32 * matern32", 1, false)]
    [InlineData("constant", 1, false)]
    public void Only_sums_of_Matern_kernels_on_one_feature_are_chains(string kernel, int features, bool isChain) =>
        Assert.Equal(
            isChain, MarkovProcess.Suits(Kernel.Parse(kernel), Inputs.Matrix(new double[1000, features], "inputs")));

    // The values are from a Cholesky factor in mpmath at 60 digits. A dense fit in doubles keeps few of theirs.
    [Theory]
    [InlineData("exponential", 164.403755955439)]
    [InlineData("matern32", 414.805635630386)]
    [InlineData("matern52", 446.425232549984)]
    public void Sites_of_precision_1e14_a_millionth_apart_keep_their_digits(string kernel, double logZ)
    {
        double[] times = [.. Enumerable.Range(0, 70).Select(i => i / 2 * 0.7 + i % 2 * 1e-6)];
        var prior = new MarkovProcess(
            Kernel.Parse(kernel).WithValues(1, 1), Inputs.Matrix(Column(times), "times"), new double[times.Length]);
        var problem = new SiteProblem(prior.Part, [.. times.Select(t => new GaussianFactor(Math.Sin(t), 1e-7))]);

        Assert.Equal(logZ, Solver.Approximate(problem, new(), null, default).Result.LogZEP, 1e-6);
    }

    [Fact]
    public void Sums_that_span_several_stretches_equal_the_dense_ones()
    {
        // The constant keeps the first and the last point correlated.
        Kernel kernel = Kernel.Matern32(2, 3) + Kernel.Constant(2);
        double[,] times = Column(Enumerable.Range(0, 1100).Select(i => Rows[i % Rows.Length][0]));
        GaussianProcessFit Fit(Kernel form) => GaussianProcess
            .Classifier(times, Enumerable.Range(0, 1100).Select(i => Rows[i % Rows.Length][1]), form)
            .Fit(new() { Tolerance = 1e-9 });
        InferenceResult chain = Fit(kernel).Result, dense = Fit(kernel * Kernel.Constant(1)).Result;

        Expect.Relative(dense.VarianceShift!, chain.VarianceShift, 1e-7);
        Expect.Relative(dense.ThirdOrder!.Values, chain.ThirdOrder!.Values, 1e-5);
        Expect.Relative(dense.ErrorSources.Select(s => s.Share), chain.ErrorSources.Select(s => s.Share), 1e-4);
    }

    [Fact]
    public void Learning_sampling_and_full_covariances_give_the_dense_results()
    {
        var options = new InferenceOptions { Samples = 500, FullCovariance = true };
        GaussianProcessFit chain = Classify(100, Kernel.Matern32(), options);
        GaussianProcessFit dense = Classify(100, Kernel.Matern32() * Kernel.Constant(1), options);

        Expect.Close(dense.Result.LogZEP, chain.Result.LogZEP, 1e-6);
        dense = Classify(100, chain.Kernel * Kernel.Constant(1), options);
        Expect.Close(dense.Result.Sampled!.LogZ, chain.Result.Sampled!.LogZ, 1e-4);
        Expect.Relative(dense.Result.CovarianceShift![5], chain.Result.CovarianceShift![5], 1e-4);
        Expect.Close(
            dense.LeaveOneOut().Select(left => left.Mean), chain.LeaveOneOut().Select(left => left.Mean), 1e-5);
    }

    [Fact]
    public void Outliers_under_heavy_tails_give_the_dense_results()
    {
        double[] times = [.. Enumerable.Range(0, 80).Select(i => 0.2 * i)];
        InferenceResult Fit(Kernel kernel) => new GaussianProcess(
            Column(times),
            times.Select((t, i) =>
                new StudentTFactor(Math.Sin(t) + 0.1 * Math.Sin(i * i) + (i % 17 == 5 ? 2 : 0), scale: 0.2)),
            kernel).Fit().Result;
        InferenceResult chain = Fit(Kernel.Matern32(2, 1)), dense = Fit(Kernel.Matern32(2, 1) * Kernel.Constant(1));

        Assert.Equal((dense.Method, dense.Verdict), (chain.Method, chain.Verdict));
        Expect.Close(dense.LogZEP, chain.LogZEP, 1e-8);
        Expect.Close(dense.Mean, chain.Mean, 1e-4);
    }

    [Theory]
    [InlineData(0.9, 3)]
    [InlineData(0.97, 6)]
    [InlineData(0.6, 4)]
    public void On_long_data_the_estimates_cover_the_errors_of_a_transfer_operator(double correlation, double amplitude)
    {
        Factor[] factors = [.. Rows.Select(row => new ProbitFactor(row[1]))];
        var model = new GaussianProcess(
            Column(Rows.Select((_, i) => (double)i)), factors,
            Kernel.Exponential(-1 / Math.Log(correlation), amplitude));
        InferenceResult result = model.Fit().Result;
        InferenceResult unsigned = model.Fit(new() { Calibration = new() { UnsignedShare = 1 } }).Result;
        (Truth truth, PointError stated) = (Truth.OfChain(correlation, amplitude, factors), PointError.Of(result)!);
        double Within(double bound, Func<int, double> error) =>
            Enumerable.Range(0, Rows.Length).Average(i => Math.Abs(error(i)) <= bound ? 1.0 : 0);

        Assert.InRange(
            result.ErrorEstimate!.Value, Math.Abs(truth.LogZ - result.LogZ), unsigned.ErrorEstimate!.Value / 1.5);
        Assert.InRange(
            Within(stated.Mean, i => (result.Mean[i] - truth.Mean[i]) / Math.Sqrt(truth.Variance[i])), 0.95, 1);
        Assert.InRange(Within(stated.Variance, i => result.Variance[i] / truth.Variance[i] - 1), 0.95, 1);
    }

    [Fact]
    public void The_estimate_covers_a_long_series_of_rare_events()
    {
        Factor[] factors = [.. Enumerable.Range(0, 5000)
            .Select(i => new Gallery.PoissonFactor(i % 101 == 0 || i % 808 == 3 ? 1 : 0, Math.Exp(-5.5)))];
        InferenceResult result = new GaussianProcess(
            Column(factors.Select((_, i) => (double)i)), factors, Kernel.Exponential(5, 1.3)).Fit().Result;

        Expect.Covered(Truth.OfChain(Math.Exp(-0.2), 1.3, factors).LogZ, result, 1);
    }

    [Fact]
    public void Very_skewed_sites_are_not_tightened()
    {
        // Two dozen independent sets of four exchangeable variables, each in a given order with probability 1 / 4!.
        double[,] differences =
            Problems.Square(72, (i, j) => i == j ? 2 : Math.Abs(i - j) == 1 && i / 3 == j / 3 ? -1 : 0);
        InferenceResult result = LatentGaussianModel
            .FromPrior(differences, Enumerable.Repeat(new IntervalFactor(lower: 0), 72)).Solve();

        Expect.Covered(-24 * Math.Log(24), result, 1);
    }

    [Fact]
    public void Learning_finds_a_short_lengthscale_under_a_slow_drift()
    {
        var random = new Random(1);
        double[] times = [.. Enumerable.Range(0, 4000).Select(i => 0.5 * i)];
        GaussianProcessFit fit = GaussianProcess.Classifier(
            Column(times),
            times.Select(t => 2 * Math.Sin(t / 2) + 0.5 + 3 * (random.NextDouble() - 0.5) > 0 ? 1.0 : -1),
            Kernel.Matern32()).Fit();

        Assert.InRange(fit.Kernel.Hyperparameters[0].Value!.Value, 1, 10);
    }

    private static GaussianProcessFit Classify(int count, Kernel kernel, InferenceOptions? options = null) =>
        GaussianProcess.Classifier(
            Column(Rows.Take(count).Select(row => row[0])), Rows.Take(count).Select(row => row[1]), kernel)
            .Fit(options);

    private static double[,] Column(IEnumerable<double> values) =>
        Matrix<double>.Build.DenseOfColumnArrays(values.ToArray()).ToArray();
}

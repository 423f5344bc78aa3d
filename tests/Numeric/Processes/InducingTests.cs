using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Dense;
using Wick.Numeric.Gallery;
using Wick.Numeric.Models;
using Wick.Numeric.Processes;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Processes;

public class InducingTests
{
    private static readonly InferenceOptions Tight = new() { Tolerance = 1e-10 };
    private static readonly double[,] Further = Labelled(6, 9).Inputs;

    // With each input twice, the sparse model's own code runs although every input is an inducing point.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void With_every_point_inducing_the_result_is_the_dense_one(int copies)
    {
        var (distinct, _) = Labelled(160, 1);
        double[,] inputs = Matrix<double>.Build.Dense(160 * copies, 2, (i, j) => distinct[i % 160, j]).ToArray();
        var model = GaussianProcess.Classifier(inputs, Labelled(160 * copies, 1).Labels, Kernel.Matern32(1.5, 2));
        GaussianProcessFit dense = model.Fit(Tight), sparse = model.WithInducing(160).Fit(Tight);

        Assert.Equal(
            copies > 1, sparse.Result.Notes.Any(note => note.Contains("sparse model", StringComparison.Ordinal)));
        Expect.Close(Numbers(dense), Numbers(sparse), 1e-6);
    }

    [Fact]
    public void The_leftover_variance_is_kept_as_independent_noise()
    {
        // The reference is the closed form of Gaussian noise under the matrix Q + diag(K − Q).
        var (inputs, labels) = Labelled(90, 2);
        Kernel kernel = Kernel.SquaredExponential(0.8, 1.5);
        Block<double> points = Inputs.Matrix(inputs, "inputs");
        Block<double> inducing = InducingPoints.Choose(kernel, points, 12, 0, default);
        Matrix<double> WithInducing(Block<double> rows) => Matrix<double>.Build.Dense(rows.Rows, 12, (i, k) =>
            2.25 * Math.Exp(-rows.RowToArray(i).Zip(inducing.RowToArray(k), (a, b) => (a - b) * (a - b)).Sum() / 1.28));
        Matrix<double> right = WithInducing(inducing).Solve(WithInducing(points).Transpose());
        Matrix<double> covariance = WithInducing(points) * right;
        Vector<double> cross = (WithInducing(Inputs.Matrix(Further, "further")) * right).Row(0);
        Vector<double> y = Vector<double>.Build.Dense(labels);
        covariance.SetDiagonal(Repeat(2.25 + 0.09, 90));
        GaussianProcessFit fit = new GaussianProcess(inputs, labels.Select(v => new GaussianFactor(v, 0.3)), kernel)
            .WithInducing(12).Fit();
        Prediction predicted = fit.Predict(Further)[0];

        Expect.Close(
            -(y * covariance.Solve(y) + covariance.Cholesky().DeterminantLn + 90 * Math.Log(Math.Tau)) / 2,
            fit.Result.LogZ, 1e-8);
        Expect.Close(cross * covariance.Solve(y), predicted.Mean, 1e-8);
        Expect.Close(2.25 - cross * covariance.Solve(cross), predicted.Variance, 1e-8);
    }

    [Theory]
    [InlineData("se(lengthscale=[1, 2], amplitude=2) + linear(lengthscale=3, amplitude=1)")]
    [InlineData("se(lengthscale=30, amplitude=5)")]
    [InlineData("exponential(lengthscale=2, amplitude=2)")]
    public void The_gradient_is_that_of_the_sparse_evidence(string expression)
    {
        const double Step = 1e-4;
        var (inputs, labels) = Labelled(150, 3);
        var kernel = Kernel.Parse(expression);
        GaussianProcessFit Fit(int moved, double by) => GaussianProcess.Classifier(inputs, labels, kernel.WithValues(
                [.. kernel.Hyperparameters.Select((entry, h) => entry.Value!.Value * (h == moved ? Math.Exp(by) : 1))]))
            .WithInducing(20).Fit(Tight with { EstimateError = false });

        Expect.Close(
            kernel.Hyperparameters.Select((_, h) =>
                (Fit(h, Step).Result.LogZEP - Fit(h, -Step).Result.LogZEP) / Step / 2),
            Fit(0, 0).GradientInLogs(), 1e-5);
    }

    [Fact]
    public void The_points_are_seeded_and_reach_every_cluster()
    {
        // Nine tenths of the inputs crowd the first of ten clusters.
        Block<double> inputs = Block<double>.Create(900, 1);
        for (int i = 0; i < inputs.Rows; i++)
        {
            inputs[i, 0] = (i < 810 ? 0 : 100 * (i % 9 + 1)) + Math.Sin(i);
        }

        double[] Choose(int seed) =>
            InducingPoints.Choose(Kernel.SquaredExponential(), inputs, 20, seed, default).Column(0).ToArray();

        Assert.Equal(10, Choose(1).Select(x => Math.Round(x / 100)).Distinct().Count());
        Assert.Equal(Choose(1), Choose(1));
        Assert.NotEqual(Choose(1), Choose(2));
    }

    [Fact]
    public void A_dense_fit_that_is_too_large_names_the_ways_on()
    {
        var (inputs, labels) = Labelled(50_000, 4);
        var model = GaussianProcess.Classifier(inputs, labels, Kernel.Matern32(1, 1));

        Expect.Refusal("`Inducing = 256`", () => model.Fit());
        Expect.Refusal("`Kernel = matern32`", () => model.Fit());
        Expect.Refusal("at least 1", () => model.WithInducing(0));
    }

    private static double[] Numbers(GaussianProcessFit fit) =>
    [
        fit.Result.LogZEP, fit.Result.LogZ, fit.Result.ErrorEstimate!.Value, .. fit.Result.Mean, .. fit.Result.Variance,
        .. fit.GradientInLogs(), .. fit.Predict(Further).SelectMany(point => new[] { point.Mean, point.Variance }),
    ];
}

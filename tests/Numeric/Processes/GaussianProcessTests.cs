using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Processes;

public class GaussianProcessTests
{
    private static readonly InferenceOptions Tight = new() { Tolerance = 1e-10 };

    private static readonly Dictionary<string, Func<double[], Kernel>> Kernels = new()
    {
        ["se"] = h => Kernel.SquaredExponential(h[0], h[1]),
        ["exponential"] = h => Kernel.Exponential(h[0], h[1]),
        ["matern32"] = h => Kernel.Matern32(h[0], h[1]),
        ["matern52"] = h => Kernel.Matern52(h[0], h[1]),
        ["linear"] = h => Kernel.Linear(h[0], h[1]),
        ["se ard"] = h => Kernel.SquaredExponential(h[..2], h[2]),
        ["exponential ard"] = h => Kernel.Exponential(h[..2], h[2]),
        ["linear ard"] = h => Kernel.Linear(h[..2], h[2]),
        ["combined"] = h => Kernel.Matern32(h[0], h[1]) * Kernel.Linear(h[2], h[3]) + Kernel.Constant(h[4]),
        ["custom"] = h =>
            Kernel.Custom((a, b, p) => 1 / (1 + Math.Pow((a[1] - b[1]) / p[0], 2)), new Hyperparameter("width", h[0])),
    };

    public static TheoryData<string> KernelNames => [.. Kernels.Keys];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Ionosphere_matches_the_reference_and_the_gradients_of_GPML(int line)
    {
        JsonElement problem = Repository.Cases("gp.jsonl")[line];
        var (inputs, labels) = Ionosphere();
        var model = GaussianProcess.Classifier(
            inputs, labels, Kernel.SquaredExponential(problem.Number("lengthscale"), problem.Number("amplitude")));

        Expect.Factorized(problem, options => model.Fit(options).Result);
        Expect.Close(
            problem.GetProperty("expected").GetProperty("gpml").Vector("gradientInLogs"), model.Fit().GradientInLogs(),
            1e-4);
    }

    [Theory]
    [MemberData(nameof(KernelNames))]
    public void Gradients_match_finite_differences(string name)
    {
        var (inputs, labels) = Labelled(70, 1);
        GaussianProcessFit Fit(int moved, double step) => GaussianProcess.Classifier(
            inputs, labels,
            Kernels[name]([.. new[] { 0.8, 1.7, 1.3, 0.9, 0.5 }.Select((h, k) => k == moved ? h * Math.Exp(step) : h)]))
                .Fit(Tight);

        IReadOnlyList<double> gradient = Fit(0, 0).GradientInLogs();
        Expect.Close(
            gradient.Select((_, k) => (Fit(k, 1e-4).Result.LogZEP - Fit(k, -1e-4).Result.LogZEP) / 2e-4), gradient,
            1e-6);
    }

    [Theory]
    [InlineData("se", 0.6065306597126334)]
    [InlineData("exponential", 0.36787944117144233)]
    [InlineData("matern32", 0.4833577245965077)]
    [InlineData("matern52", 0.5239941088318203)]
    public void Kernels_have_their_textbook_correlation_at_one_lengthscale(string name, double correlation)
    {
        GaussianProcessFit fit = new GaussianProcess(new double[,] { { 0, 0 }, { 3, 4 } },
            Enumerable.Repeat(new IntervalFactor(-Infinity, Infinity), 2), Kernels[name]([5, 2]))
            .Fit(new() { FullCovariance = true });
        Expect.Close([4, 4 * correlation], fit.Result.CovarianceEP![0], 1e-14);
    }

    [Theory]
    [InlineData("se")]
    [InlineData("linear")]
    public void Predicting_a_training_input_returns_its_site(string name)
    {
        var (inputs, labels) = Labelled(500, 2);
        GaussianProcessFit fit = GaussianProcess.Classifier(inputs, labels, Kernels[name]([0.7, 5])).Fit();
        IReadOnlyList<Prediction> predictions = fit.Predict(inputs);

        Expect.Close(fit.Result.MeanEP, predictions.Select(p => p.MeanEP), 1e-8);
        Expect.Close(fit.Result.VarianceEP, predictions.Select(p => p.VarianceEP), 1e-8);
        Expect.Close(fit.Result.MeanShift!, predictions.Select(p => p.MeanShift!.Value), 1e-8);
        Expect.Close(fit.Result.VarianceShift!, predictions.Select(p => p.VarianceShift!.Value), 1e-8);
        Expect.Close([.. fit.Result.Mean, .. fit.Result.Variance],
            [.. predictions.Select(p => p.Mean), .. predictions.Select(p => p.Variance)], 1e-8);
    }

    [Fact]
    public void A_new_point_is_one_more_variable_without_a_factor_and_a_far_one_has_the_prior()
    {
        double[,] inputs = Matrix<double>.Build.Dense(21, 1, (i, _) => i < 20 ? i / 10.0 : 0.44).ToArray();
        Factor[] factors = [.. Enumerable.Range(0, 20).Select(i => new MixtureFactor(i == 5 ? 0.7 : 0))];
        Kernel kernel = Kernel.Matern32(1.5, 2);
        InferenceResult joint = new GaussianProcess(
            inputs, [.. factors, new IntervalFactor(-Infinity, Infinity)], kernel, _ => 0.3).Fit(Tight).Result;
        IReadOnlyList<Prediction> predictions =
            new GaussianProcess(Matrix<double>.Build.DenseOfArray(inputs).RemoveRow(20), factors, kernel, _ => 0.3)
            .Fit(Tight).Predict(new[,] { { 0.44 }, { 1e4 } });

        Expect.Close(
            [joint.Mean[20], joint.Variance[20], 0.3, 4], predictions.SelectMany(p => new[] { p.Mean, p.Variance }),
            1e-8);
        Assert.Equal(Phi(0.3 / Math.Sqrt(5)), predictions[1].ProbitProbability, 1e-12);
    }

    [Fact]
    public void Leaving_out_equals_fitting_without_the_point_under_Gaussian_noise()
    {
        Matrix<double> points = Gaussian(30, 2, 3);
        Factor[] factors = [.. points.Column(0).Select(s => new MixtureFactor(Math.Sin(s), narrow: 0.2, wide: 0.2))];
        Kernel kernel = Kernel.SquaredExponential(1, 2);
        LeftOut cavity = new GaussianProcess(points, factors, kernel).Fit(Tight).LeaveOneOut()[0];
        Prediction refit = new GaussianProcess(points.RemoveRow(0), factors[1..], kernel).Fit(Tight).Predict(points)[0];

        Expect.Close([refit.Mean, refit.Variance, refit.LogPredictive(factors[0])],
            [cavity.Mean, cavity.Variance, cavity.LogPredictive], 1e-8);
    }

    [Fact]
    public void Degenerate_data_gives_the_right_answer()
    {
        Kernel large = Kernel.SquaredExponential(1, Math.Exp(5));
        Assert.Equal(Math.Log(0.5), GaussianProcess.Classifier(new double[1, 1], [1]).Fit().Result.LogZ, 1e-12);

        // Two equal inputs with equal labels are an orthant of K + I.
        InferenceResult twins = GaussianProcess.Classifier(new double[2, 1], [1, 1], large).Fit().Result;
        Assert.Equal(
            Math.Log(0.25 + Math.Asin(1 / (1 + Math.Exp(-10))) / Math.Tau), twins.LogZ, twins.ErrorEstimate!.Value);

        // With amplitude 1, n equal labels at one input have probability 1 / (n + 1).
        InferenceResult crowd =
            GaussianProcess.Classifier(
                Gaussian(200, 2, 4) * 1e-9, Repeat(1, 200), Kernel.SquaredExponential(1, 1)).Fit().Result;
        Assert.Equal(-Math.Log(201), crowd.LogZ, 0.01);

        InferenceResult sure =
            new GaussianProcess(new double[1, 1], [new ProbitFactor(1)], Kernel.Exponential(1, 1), _ => 40).Fit()
                .Result;
        Expect.Close([0, 40, 1], [sure.LogZ, sure.Mean[0], sure.Variance[0]], 1e-12);

        GaussianProcessFit torn = new GaussianProcess(
            new double[,] { { 0 }, { 1 }, { 0 } },
            [new ProbitFactor(1, 0, 0), new ProbitFactor(1, 0, 0), new ProbitFactor(-1, 0, 0)], large).Fit();
        Assert.Equal(-Infinity, torn.Result.LogZ);
        Expect.Refusal("x[0], x[2]", () => torn.Predict(new double[1, 1]));

        // A linear kernel has no variance at the origin.
        Assert.Equal(Math.Log(0.25),
            GaussianProcess.Classifier(new double[,] { { 0 }, { 2 } }, [1, -1], Kernel.Linear(1, 1)).Fit().Result.LogZ,
            1e-12);
    }

    [Fact]
    public void Bad_input_is_refused_by_name()
    {
        Expect.Refusal(
            "inputs[1, 0] is NaN", () => GaussianProcess.Classifier(new[,] { { 0 }, { double.NaN } }, [1, -1]));
        Expect.Refusal("labels[1] is 0", () => GaussianProcess.Classifier(new double[2, 1], [1, 0]));
        Expect.Refusal("probit(y = 0", () => new ProbitFactor(0));
        Expect.Refusal("lengthscale is -1", () => Kernel.Matern32(-1));
        Expect.Refusal(
            "3 lengthscales", () => GaussianProcess.Classifier(new double[1, 2], [1], Kernel.Linear([1, 2, 3])));
        Expect.Refusal("not positive semi-definite", () => GaussianProcess.Classifier(
            new double[,] { { 0 }, { 3 } }, [1, 1], Kernel.Custom((a, b) => 1 + Math.Abs(a[0] - b[0]))).Fit());
    }
}

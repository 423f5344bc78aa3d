using MathNet.Numerics.LinearAlgebra;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Processes;

public class KernelLearnerTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void Ionosphere_reaches_the_optimum_in_any_units(double unit)
    {
        var (inputs, labels) = Ionosphere();
        GaussianProcessFit fit =
            GaussianProcess.Classifier(Matrix<double>.Build.DenseOfArray(inputs) * unit, labels).Fit();

        Assert.InRange(fit.Result.LogZEP, -94.07, -94);
        Expect.Close([0, 0], fit.GradientInLogs(), 0.02);
        Assert.Empty(fit.Result.Notes);
    }

    [Fact]
    public void Given_values_are_kept_and_a_useless_feature_gets_a_long_lengthscale()
    {
        Matrix<double> inputs = Gaussian(150, 3, 5);
        IEnumerable<double> labels = inputs.EnumerateRows().Select(p => Math.Sin(2 * p[0]) + 0.3 * p[2] > 0 ? 1.0 : -1);
        inputs.SetColumn(2, Repeat(7, 150));
        var learned = GaussianProcess.Classifier(
            inputs, labels.Zip(Gaussian(150, 1, 6).Column(0), (y, e) => e > 1.5 ? -y : y),
            Kernel.SquaredExponential(amplitude: 2, ard: true)).Fit().Kernel.Hyperparameters;

        Assert.Equal(new Hyperparameter("amplitude", 2), learned[3]);
        Assert.True(learned[1].Value > 5 * learned[0].Value);
    }

    [Fact]
    public void Separable_classes_end_with_a_note()
    {
        Matrix<double> inputs = Gaussian(40, 2, 7);
        InferenceResult result = GaussianProcess.Classifier(inputs, inputs.Column(0).PointwiseSign()).Fit().Result;

        Assert.True(result.Converged);
        Assert.Contains("separable", Assert.Single(result.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e4)]
    public void Quantized_regression_recovers_its_function_at_any_scale(double scale)
    {
        var inputs = Matrix<double>.Build.Dense(80, 1, (i, _) => i / 8.0);
        Vector<double> truth = inputs.Column(0).Map(s => 3 * Math.Sin(2 * s) + s);
        GaussianProcessFit fit = new GaussianProcess(
            inputs, truth.Select(x => new UniformFactor(scale * Math.Round(x), scale / 2)),
            Kernel.SquaredExponential()).Fit();

        // Rounding alone is off by a quarter on average.
        Assert.True(fit.Result.Converged);
        Assert.InRange(truth.Zip(fit.Result.Mean, (x, mean) => Math.Abs(x - mean / scale)).Average(), 0, 0.12);
    }
}

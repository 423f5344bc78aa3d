using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Gallery;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Learning;

public class KernelSearchTests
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
    public void Rare_counts_that_show_no_spread_still_learn_their_mean()
    {
        var times = Matrix<double>.Build.Dense(300, 1, (i, _) => i);
        IEnumerable<Factor> counts = Enumerable.Range(0, 300).Select(i => new PoissonFactor(i % 7 == 0 ? 1 : 0));

        GaussianProcessFit fit = new GaussianProcess(times, counts, Kernel.Matern32()).WithLearned("mean").Fit();

        Assert.Equal(Math.Log(43.0 / 300), fit.LearnedMean, 0.05);
    }

    [Fact]
    public void A_negative_binomial_does_no_worse_than_the_Poisson_that_it_contains()
    {
        // A season on a trend can pass for dispersion about the trend alone.
        var times = Matrix<double>.Build.Dense(96, 1, (i, _) => i / 12.0);
        double[] y = [.. times.Column(0).Select(t => Math.Round(Math.Exp(5 + 0.15 * t + 0.2 * double.SinPi(2 * t))))];
        double Evidence(Func<double, Factor> factor, params string[] learned) =>
            new GaussianProcess(times, y.Select(factor), Kernel.Matern32()).WithLearned(learned).Fit().Result.LogZ;

        Assert.InRange(
            Evidence(count => new NegativeBinomialFactor(count), "mean", "dispersion")
                - Evidence(count => new PoissonFactor(count), "mean"),
            -1, 1);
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

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_one_relevant_feature_is_found_on_every_table(bool classes)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            int relevant = seed % 4;
            var inputs = Matrix<double>.Build.Dense(60, 4, (_, _) => random.NextDouble());
            double[] y =
                [.. inputs.Column(relevant).Zip(Gaussian(60, 1, seed).Column(0), (x, e) => Math.Sin(6 * x) + 0.1 * e)];
            Factor[] factors = [.. y.Select(
                value => classes ? new ProbitFactor(Math.Sign(value)) : (Factor)new GaussianFactor(value, 0.1))];
            Kernel learned = new GaussianProcess(inputs, factors, Kernel.SquaredExponential(ard: true))
                .Fit(new InferenceOptions { EstimateError = false }).Kernel;

            double[] lengthscales = [.. learned.Hyperparameters.Take(4).Select(entry => entry.Value!.Value)];
            Assert.InRange(lengthscales[relevant], 0.1, 1);
            Assert.True(lengthscales.Order().ElementAt(1) > 2 * lengthscales[relevant], $"seed {seed}: {learned}");
        }
    }

    [Fact]
    public void An_unknown_period_is_found_under_a_trend()
    {
        var random = new Random(3);
        var times = Matrix<double>.Build.Dense(90, 1, (_, _) => 1000 + 100 * random.NextDouble());
        IEnumerable<Factor> factors = times.Column(0).Zip(
            Gaussian(90, 1, 4).Column(0),
            (t, e) => new GaussianFactor(0.2 * t + Math.Exp(Math.Sin(Math.Tau * t / 7.3)) + 0.2 * e));
        GaussianProcessFit fit =
            new GaussianProcess(times, factors, Kernel.Parse("se + periodic")).WithLearned("scale", "mean").Fit();

        Assert.Equal(7.3, fit.Kernel.Hyperparameters.Single(entry => entry.Name == "period").Value!.Value, 0.03);
        Assert.InRange(fit.Parameters["scale"], 0.15, 0.25);
    }
}

using System.Text.Json;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;

namespace Wick.EndToEnd.Tests.Factors;

/// <summary>Factor files at work in EP.</summary>
public class InferenceTests
{
    [Theory]
    [InlineData("density = Phi(y * x)")]
    [InlineData("normalizer = Phi(y * m / sqrt(1 + v))")]
    [InlineData("normalizer = sqrt(Phi(y * m / sqrt(1 + v))^2)")]
    public void A_probit_from_a_file_gives_the_built_in_evidence_on_Ionosphere(string formula)
    {
        using var scratch = new Scratch();
        string[] command =
            ["gp", Repository.PathOf("examples/ionosphere.csv"), "--lengthscale", "3", "--amplitude", "4"];

        JsonElement builtIn = Tool.Json(command);
        JsonElement fromFile =
            Tool.Json([.. command, "--factor", scratch.Write("probit.factor", $"factor Mine\nparam y\n{formula}")]);

        Assert.All(["logZEP", "logR", "logZ"], key => Assert.Equal(builtIn.Number(key), fromFile.Number(key), 1e-6));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Student_t_regression_converges_and_ignores_an_outlier_at_twenty_sigma(int seed)
    {
        const int Count = 30, Outlier = 11;
        const double Sigma = 0.1;
        var noise = new Normal(0, Sigma, new Random(seed));
        double[] inputs = [.. Enumerable.Range(0, Count).Select(i => i / 10.0)];
        double[] line = [.. inputs.Select(x => 1 - 0.7 * x)];
        IEnumerable<double> observed = line.Select((y, i) => y + (i == Outlier ? 20 * Sigma : noise.Sample()));
        Factor[] factors = [.. observed.Select(y => Compiled.Of("student-t").Create(("y", y), ("scale", Sigma)))];

        InferenceResult result = LatentGaussianModel.FromPrior(
            Matrix<double>.Build.Dense(Count, Count, (i, j) => 1 + inputs[i] * inputs[j]), factors).Solve();

        // The line has two coefficients, so the evidence is a plain double integral.
        const double Step = 0.005;
        double[] offsets = [.. Enumerable.Range(-60, 121).Select(k => k * Step)];
        double evidence = offsets.Sum(a => offsets.Sum(b =>
            Step * Step * Normal.PDF(0, 1, 1 + a) * Normal.PDF(0, 1, b - 0.7)
            * Math.Exp(factors.Select((factor, i) => factor.LogDensity(line[i] + a + b * inputs[i])!.Value).Sum())));
        Assert.True(result.Converged);
        Assert.Equal(Math.Log(evidence), result.LogZ, 0.01);
        Assert.Equal(line[Outlier], result.Mean[Outlier], Sigma);
    }

    [Theory]
    [InlineData("student-t", "scale")]
    [InlineData("laplace", "b")]
    [InlineData("gaussian", "scale")]
    public void Learning_gives_the_same_evidence_in_any_units(string factor, string noise)
    {
        var inputs = Matrix<double>.Build.Dense(25, 1, (i, _) => i / 3.0);
        double LogZ(double unit) => 25 * Math.Log(unit) + new GaussianProcess(
            inputs,
            inputs.Column(0).Select(s =>
                Compiled.Of(factor).Create(("y", unit * (10 + s + Math.Sin(40 * s))), (noise, unit))),
            Kernel.SquaredExponential()).Fit().Result.LogZEP;

        Assert.All([1e-6, 2e4, 1e9], unit => Assert.Equal(LogZ(1), LogZ(unit), 0.01));
    }

    [Fact]
    public void Conflicting_observations_are_within_their_estimate()
    {
        Factor[] factors =
            [.. new[] { -2.384, 3.082 }.Select(y => Compiled.Of("student-t").Create(("y", y), ("scale", 0.1)))];
        InferenceResult result = LatentGaussianModel.FromPrior(new[,] { { 4, 3.96 }, { 3.96, 4 } }, factors).Solve();

        // The truth is from a two-dimensional grid.
        Assert.InRange(result.ErrorEstimate!.Value, Math.Abs(result.LogZ + 16.970593536211), 1e-4);
    }

    [Fact]
    public void The_correction_brings_the_evidence_of_eight_PAM_symbols_closer_to_enumeration()
    {
        const int Symbols = 8;
        const double Noise = 1;
        double before = 0, after = 0;
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            Matrix<double> channel =
                Matrix<double>.Build.Random(Symbols, Symbols, new Normal(0, Math.Sqrt(1.0 / Symbols), random));
            Vector<double> received = channel * Vector<double>.Build.Dense(Symbols, _ => 2 * random.Next(4) - 3)
                + Vector<double>.Build.Random(Symbols, new Normal(0, Noise, random));
            double[,] couplings = (channel.TransposeThisAndMultiply(channel) / -(Noise * Noise)).ToArray();
            double[] fields = (channel.TransposeThisAndMultiply(received) / (Noise * Noise)).ToArray();

            InferenceResult result = LatentGaussianModel.FromCouplings(
                couplings, fields, Enumerable.Repeat(Compiled.Of("pam4").Create(), Symbols)).Solve();

            double exact = Math.Log(Enumerate(couplings, fields, new double[Symbols], 0));
            Assert.True(result.Converged, $"Seed {seed} did not converge.");
            before += Math.Abs(result.LogZEP - exact);
            after += Math.Abs(result.LogZEP + result.LogR!.Value - exact);
        }

        Assert.True(after < before, $"The total error went from {before} to {after}.");
    }

    [Fact]
    public void At_low_noise_the_evidence_of_PAM_symbols_includes_the_ones_that_were_sent()
    {
        const double Noise = 0.15;
        Assert.All(Enumerable.Range(0, 30), seed =>
        {
            var random = new Random(seed);
            Matrix<double> channel =
                Matrix<double>.Build.Random(8, 8, new Normal(0, Math.Sqrt(1.0 / 8) / Noise, random));
            Vector<double> sent = Vector<double>.Build.Dense(8, _ => 2 * random.Next(4) - 3);
            Vector<double> fields = (channel * sent + Vector<double>.Build.Random(8, new Normal(random))) * channel;
            Matrix<double> couplings = -channel.TransposeThisAndMultiply(channel);

            InferenceResult result = LatentGaussianModel
                .FromCouplings(couplings, fields, Enumerable.Repeat(Compiled.Of("pam4").Create(), 8)).Solve();
            Assert.InRange(result.LogZ - (sent * couplings * sent / 2 + fields * sent), -0.1, 10);
        });
    }

    /// <summary>Σ exp(½ xᵀJx + θᵀx) over the symbols from one onwards, given those before it.</summary>
    private static double Enumerate(double[,] couplings, double[] fields, double[] x, int from)
    {
        if (from == x.Length)
        {
            return 1;
        }

        double field = fields[from] + Enumerable.Range(0, from).Sum(i => couplings[from, i] * x[i]), sum = 0;
        for (x[from] = -3; x[from] <= 3; x[from] += 2)
        {
            sum += Math.Exp(x[from] * (field + couplings[from, from] * x[from] / 2))
                * Enumerate(couplings, fields, x, from + 1);
        }

        return sum;
    }
}

using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric.Gallery;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Learning;
using Wick.Numeric.Models;
using Wick.Numeric.Propagation;
using static Wick.Numeric.Tests.Problems;

namespace Wick.Numeric.Tests.Learning;

public class ParameterTests
{
    private static readonly InferenceOptions Plain = new() { Orders = [], EstimateError = false, Tolerance = 1e-9 };

    public static TheoryData<string> Gallery =>
        [.. FactorKinds.Names.Where(name => FactorKinds.Find(name)!.Parameters.Any(entry => entry.CanBeLearned))];

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-6, 0)]
    [InlineData(1e5, 1e11)]
    public void Without_a_signal_the_mean_and_scale_are_the_samples_in_any_units(double unit, double shift)
    {
        double[] y = [.. Gaussian(50, 1, 1).Column(0).Select(e => shift + unit * (3 + e))];
        GaussianProcessFit fit =
            new GaussianProcess(new double[50, 1], y.Select(value => new GaussianFactor(value)), Kernel.Linear(1, 1))
                .WithLearned("mean", "scale").Fit();

        double mean = y.Average(), deviation = Math.Sqrt(y.Average(value => (value - mean) * (value - mean)));
        Assert.Equal(mean, fit.LearnedMean, 0.01 * unit);
        Expect.Relative(deviation, fit.Parameters["scale"], 0.01);
        Assert.Equal(fit.LearnedMean, fit.Predict(new double[1, 1])[0].Mean);
    }

    [Theory]
    [InlineData("student-t", "scale", false)]
    [InlineData("student-t", "nu", false)]
    [InlineData("laplace", "b", true)]
    [InlineData("negative-binomial", "dispersion", true)]
    public void A_learned_parameter_beats_its_neighbours(string name, string parameter, bool weighted)
    {
        Matrix<double> draws = Gaussian(40, 3, 2), inputs = draws.SubMatrix(0, 40, 0, 1);
        Factor[] factors = [.. draws.EnumerateRows().Select(
            p => FactorKinds.Find(name)!.Create(("y", Math.Round(Math.Exp(1 + Math.Sin(p[0]) + 0.6 * p[1])))))];
        GaussianProcess Model(IEnumerable<Factor> with) => new GaussianProcess(inputs, with, Kernel.Matern52(2, 2))
            .WithPowers(factors.Select((_, i) => weighted ? 1.0 + i % 3 : 1));
        GaussianProcessFit fit = Model(factors).WithLearned(parameter).Fit(Plain);

        double LogZ(double ratio) =>
            Model(factors.Select(f => f.With(parameter, ratio * fit.Parameters[parameter]))).Fit(Plain).Result.LogZEP;
        Assert.Equal(fit.Result.LogZEP, LogZ(1), 1e-6);
        Assert.True(LogZ(1) > Math.Max(LogZ(1.05), LogZ(0.95)));
    }

    [Theory]
    [MemberData(nameof(Gallery))]
    public void The_gradient_in_every_parameter_is_that_of_the_evidence(string name)
    {
        // Student's t is tried under fractional EP, whose roots of factors have no gradient of their own.
        int parts = name == "student-t" ? 2 : 1;
        FactorKind kind = FactorKinds.Find(name)!;
        var chosen = new Dictionary<string, double> { ["a"] = 1.5, ["lower"] = -1, ["upper"] = 1.5, ["trials"] = 3 };
        chosen["spike"] = 0.5;
        bool isCount = kind.Observes == ObservationType.Count;
        Factor[] factors = [.. Enumerable.Range(0, 4).Select(i => kind.Create([.. kind.Parameters.Select(
            entry => entry.Name == "y" ? (entry.Admits(-1) ? 1 - i % 2 * 2 : isCount ? i % 3 : 0.2 + 0.2 * i)
                : chosen.GetValueOrDefault(entry.Name, entry.Default ?? 1))]))];
        var likelihood =
            new SharedParameters(
                factors, kind.Parameters.Where(entry => entry.CanBeLearned).Select(entry => entry.Name));
        double[] values =
            [.. likelihood.Unknowns.Select(unknown => factors[0].ParameterValues()[kind.IndexOf(unknown.Name)])];
        var prior = new DensePrior(Inputs.Matrix(Equicorrelated(4, 0.3), "K"), Repeat(0.2, 4));
        SiteProblem Problem(int moved, double step) => new(
            prior, likelihood.At([.. values.Select((value, k) => k == moved ? value + step : value)]), [1, 2, 1, 1]);
        FixedPoint Solve(SiteProblem problem) => ExpectationPropagation.Solve(
            parts == 1 ? problem : FractionalFactor.Split(problem, parts)!, Plain, null, CancellationToken.None);

        Assert.NotEmpty(values);
        Expect.Close(
            values.Select((_, k) => (Solve(Problem(k, 1e-4)).LogZ - Solve(Problem(k, -1e-4)).LogZ) / 2e-4),
            likelihood.Gradient(Problem(0, 0), Solve(Problem(0, 0))), 1e-5);
    }

    [Fact]
    public void Data_without_noise_end_at_a_reliable_fit_with_a_note()
    {
        var inputs = Matrix<double>.Build.Dense(30, 1, (i, _) => i / 30.0);
        InferenceResult result = new GaussianProcess(
                inputs, inputs.Column(0).Select(x => new GaussianFactor(3 * x)), Kernel.SquaredExponential())
            .WithLearned("scale", "mean").Fit().Result;

        Assert.Equal(Verdict.Reliable, result.Verdict);
        Assert.Contains(result.Notes, note => note.Contains("no noise", StringComparison.Ordinal));
    }

    [Fact]
    public void Cut_points_without_a_signal_give_the_levels_their_shares()
    {
        int[] levels = [.. Enumerable.Range(0, 100).Select(i => i < 10 ? 0 : i < 50 ? 1 : i < 80 ? 2 : 3)];
        GaussianProcessFit fit = GaussianProcess.Ordinal(new double[100, 1], levels, 4, Kernel.Linear(1, 1)).Fit();

        Assert.Equal(["cut1", "cut2", "cut3"], fit.Parameters.Keys);
        Expect.Close([0.1, 0.5, 0.8], fit.Parameters.Values.Select(Phi), 2e-3);
    }

    [Fact]
    public void The_corrected_evidence_peaks_nearer_the_true_maximum()
    {
        // Independent groups of labels, whose evidence is a product of integrals over one variable.
        const int Groups = 40, Size = 4;
        var inputs = Matrix<double>.Build.Dense(Groups * Size, 1, (i, _) => 100.0 * (i / Size));
        Matrix<double> effects = Gaussian(Groups, 1, 5), noise = Gaussian(Groups * Size, 1, 6);
        double[] labels = [.. noise.Column(0).Select((e, i) => 1.5 * effects[i / Size, 0] + e > 0 ? 1.0 : -1)];
        double Truth(double amplitude) => labels.Chunk(Size).Sum(group => Math.Log(Enumerable.Range(-160, 321).Sum(
            k => Math.Exp(-k * k / 800.0) * group.Aggregate(1.0, (p, y) => p * Phi(y * amplitude * k / 20)))));
        double best = Enumerable.Range(100, 150).Select(k => k / 100.0).MaxBy(Truth);

        GaussianProcess model = GaussianProcess.Classifier(inputs, labels, Kernel.SquaredExponential(lengthscale: 1));
        GaussianProcessFit plain = model.Fit(), corrected = model.WithLearned().Fit();
        double Miss(GaussianProcessFit fit) => Math.Abs(fit.Kernel.Hyperparameters[1].Value!.Value - best);
        Assert.Equal((false, true), (plain.Search!.IsCorrected, corrected.Search!.IsCorrected));
        Assert.InRange(Miss(corrected), 0, Miss(plain) / 2);
    }

    [Fact]
    public void A_fit_is_repeated_exactly_from_its_values_and_sites()
    {
        var (inputs, labels) = Labelled(30, 1);
        GaussianProcessFit fit = GaussianProcess.Classifier(inputs, labels).WithLearned().Fit();
        GaussianProcessFit again =
            GaussianProcess.Classifier(inputs, labels, fit.Kernel).StartingFrom(fit.StartingSites).Fit();

        Assert.Null(again.Search);
        Assert.Equal(fit.Result.Mean, again.Result.Mean);
    }

    [Fact]
    public void What_cannot_be_learned_is_refused_by_name()
    {
        var model = new GaussianProcess(new double[1, 1], [new StudentTFactor(1)], Kernel.Constant());
        Expect.Refusal("no parameter 'df' to learn. It has: nu, scale", () => model.WithLearned("df"));
        Expect.Refusal("y cannot be learned", () => model.WithLearned("y"));
        Expect.Refusal("levels[0] is 3", () => GaussianProcess.Ordinal(new double[1, 1], [3], 3));
    }
}

using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Wick.Numeric.Gallery;

namespace Wick.Numeric.Tests.Regression;

public class MixedModelTests
{
    private static readonly TwoArms Wide = new(patients: 200, sd: 3.5, seed: 1);

    [Theory]
    [InlineData(null)]
    [InlineData(0.05)]
    public void Wide_effects_have_the_evidence_and_the_coefficients_of_quadrature(double? accuracy)
    {
        var (logZ, mean, sd) = Wide.Truth(3.5);

        RegressionFit fit = Wide.Model(3.5).Fit(new() { Accuracy = accuracy });

        Assert.True(Math.Abs(fit.Result.LogZEP - logZ) > 2, "EP alone should be far off here.");
        Assert.InRange(fit.Result.ErrorEstimate!.Value, Math.Abs(fit.Result.LogZ - logZ), 0.05);
        Assert.All(fit.Coefficients, (coefficient, j) =>
        {
            Assert.InRange((coefficient.Mean - mean[j]) / sd[j], -0.2, 0.2);
            Expect.Relative(sd[j], Math.Sqrt(coefficient.Variance), 0.05);
        });
    }

    [Fact]
    public void An_sd_is_learned_where_the_true_evidence_peaks()
    {
        RegressionFit fit = Wide.Model(null).Fit();

        double Near(double step) => Wide.Truth(fit.Sds[0] * Math.Exp(step)).LogZ;
        double below = Near(-0.05), at = Near(0), above = Near(0.05);
        Assert.True(fit.Search!.IsCorrected);
        Assert.InRange(0.05 * (above - below) / (2 * (2 * at - below - above)), -0.02, 0.02);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public void Balanced_groups_with_normal_noise_have_the_sds_of_the_analysis_of_variance(double spread)
    {
        const int Groups = 30, Each = 5;
        var random = new Random(2);
        double[][] y = [.. Enumerable.Range(0, Groups).Select(_ =>
        {
            double[] noise = [.. Normal.Samples(random, 0, 1).Take(Each)];
            double level = 100 + spread * Normal.Sample(random, 0, 1) - noise.Mean();
            return Array.ConvertAll(noise, own => level + own);
        })];
        double[] all = [.. y.SelectMany(group => group)];
        double within = y.Average(group => group.Variance()), between = y.Select(group => group.Mean()).Variance();
        var rows = new RegressionRows(CreateMatrix.Dense(all.Length, 1, 1.0).ToArray())
        {
            RandomEffects = [new("group", [.. all.Select((_, i) => i / Each)], Groups)],
        };

        RegressionFit fit =
            new RegressionModel(rows, all.Select(value => new GaussianFactor(value))).WithLearned("scale").Fit();

        Expect.Relative(Math.Sqrt(spread > 0 ? within : all.Variance()), fit.Parameters["scale"], 2e-3);
        Expect.Relative(spread > 0 ? Math.Sqrt(between - within / Each) : 0, fit.Sds[0], 2e-3);
        Assert.Equal(spread == 0, fit.Result.Notes.Any(note => note.Contains("is zero", StringComparison.Ordinal)));
    }

    [Fact]
    public void Sampled_far_pairs_give_the_sums_of_the_dense_model()
    {
        Matrix<double> design = Crossed(rows: 1100, levels: 150, out double[] variances);
        var random = new Random(4);
        Factor[] factors = [.. Enumerable.Range(0, 1100).Select(_ => new ProbitFactor(random.Next(4) == 0 ? 1 : -1))];

        DesignModel dense =
            DesignModel.FromDense(design.ToArray(), CreateMatrix.DenseOfDiagonalArray(variances).ToArray(), factors);
        DesignModel sparse = DesignModel.FromSparse(design, variances, factors);
        InferenceResult expected = dense.Solve(), result = sparse.Solve();

        // Plain EP is not checked by draws, so its estimate is the series' own.
        var plain = new InferenceOptions { Orders = [] };
        Expect.Relative(dense.Solve(plain).ErrorEstimate!.Value, sparse.Solve(plain).ErrorEstimate, 0.1);
        Expect.Relative(expected.ThirdOrder!.Values, result.ThirdOrder!.Values, 0.1);
        Expect.Close(expected.LogZEP, result.LogZEP, 1e-9);
        Assert.Equal(expected.LogR!.Value, result.LogR!.Value, 0.005);
        Expect.Relative(expected.MeanShift!, result.MeanShift, 0.05);
        Expect.Relative(expected.VarianceShift!, result.VarianceShift, 0.05);
    }

    [Fact]
    public void The_sampler_of_blocks_with_slopes_finds_a_known_evidence()
    {
        Matrix<double> design = Crossed(rows: 120, levels: 20, out double[] variances);
        var y = CreateVector.Random<double>(120, seed: 5);
        var root = CreateMatrix.Dense(120, design.ColumnCount, (i, j) => design[i, j] * Math.Sqrt(variances[j]));
        var factored = (root.TransposeAndMultiply(root) + CreateMatrix.DenseIdentity<double>(120)).Cholesky();
        double logZ = -(y * factored.Solve(y) + factored.DeterminantLn + 120 * Math.Log(Math.Tau)) / 2;

        SampledEstimate sampled = DesignModel
            .FromSparse(design, variances, y.Select(value => new GaussianFactor(value)))
            .Solve(new() { Samples = 1200 }).Sampled!;

        Assert.InRange(sampled.StandardError, Math.Abs(sampled.LogZ - logZ) / 3, 0.02);
    }

    [Fact]
    public void A_level_without_a_success_has_the_tail_of_its_prior()
    {
        // Three levels of 40 rows each, coded against the first.
        int[] successes = [12, 20, 0];
        double[,] columns = CreateMatrix.Dense(120, 3, (i, j) => j == 0 || i / 40 == j ? 1.0 : 0).ToArray();
        const double Step = 0.1;
        double Likelihood(int level, double x) => Math.Exp(successes[level] * x) / Math.Pow(1 + Math.Exp(x), 40);
        double Over(int level, double intercept, int order) => Enumerable.Range(-800, 900).Select(k => k * Step)
            .Sum(x => Step * Normal.PDF(0, 10, x - intercept) * Likelihood(level, x) * Math.Pow(x - intercept, order));
        double Moment(int order) => Enumerable.Range(-40, 70).Select(k => k * Step)
            .Sum(a => Step * Normal.PDF(0, 10, a) * Likelihood(0, a) * Over(1, a, 0) * Over(2, a, order));
        double mass = Moment(0), mean = Moment(1) / mass, sd = Math.Sqrt(Moment(2) / mass - mean * mean);

        RegressionFit fit = new RegressionModel(
            new(columns), Enumerable.Range(0, 120).Select(i => new LogisticFactor(i % 40 < successes[i / 40] ? 1 : -1)))
            .WithPriorSd(10).Fit();

        Assert.InRange(fit.Result.ErrorEstimate!.Value, Math.Abs(fit.Result.LogZ - Math.Log(mass)), 0.1);
        Assert.InRange((fit.Coefficients[2].Mean - mean) / sd, -0.1, 0.1);
        Expect.Relative(sd, Math.Sqrt(fit.Coefficients[2].Variance), 0.08);
        Assert.Contains(fit.Result.Notes, note => note.Contains("separated by column 2", StringComparison.Ordinal));
    }

    [Fact]
    public void Rows_that_do_not_fit_together_are_refused()
    {
        Factor[] factors = [new ProbitFactor(1), new ProbitFactor(-1)];
        var rows = new RegressionRows(new double[,] { { 1 }, { 1 } });
        RegressionModel With(RandomEffect effect) => new(rows with { RandomEffects = [effect] }, factors);

        Expect.Refusal("level 2 in row 1", () => With(new("g", [0, 2], 2)));
        Expect.Refusal("but there are 2", () => With(new("g", [0], 2)));
        Expect.Refusal("finite sd", () => With(new("g", [0, 1], 2) { Sd = double.NaN }));
        Expect.Refusal("0 random effects", () => With(new("g", [0, 1], 2) { Sd = 1 }).Fit().Predict(rows));
    }

    /// <summary>An intercept, a group with slopes, and a group of seven levels that is crossed with it.</summary>
    private static Matrix<double> Crossed(int rows, int levels, out double[] variances)
    {
        var random = new Random(3);
        var design = CreateMatrix.Sparse<double>(rows, 8 + 2 * levels);
        for (int i = 0; i < rows; i++)
        {
            int level = random.Next(levels);
            design[i, 0] = design[i, 1 + random.Next(7)] = design[i, 8 + level] = 1;
            design[i, 8 + levels + level] = Normal.Sample(random, 0, 1);
        }

        variances = [.. Enumerable.Range(0, design.ColumnCount).Select(j => j < 8 + levels ? 2 : 0.3)];
        return design;
    }
}

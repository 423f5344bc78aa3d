using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Cli.Reproduce.Processes;
using Wick.Numeric;

namespace Wick.Cli.Reproduce.Trust;

/// <summary>Seeded families of problems. One without an exact answer is judged by the sampler.</summary>
internal static class Families
{
    public sealed record Problem(Func<InferenceOptions, CancellationToken, InferenceResult> Solve, Truth? Exact = null);

    public static (string Name, Func<Random, Problem> Draw)[] All =>
    [
        ("boxes, one common factor", OneFactorBox),
        ("boxes, Wishart covariance", WishartBox),
        ("Markov boxes", Markov),
        ("GP classification", Classifier),
    ];

    /// <summary>
    /// x = loading × z + noise, so that given z the variables are independent and one integral is left.
    /// </summary>
    private static Problem OneFactorBox(Random random)
    {
        int size = (int)LogUniform(random, 4, 60);
        double most = 0.3 + 0.69 * random.NextDouble();
        double least = random.Next(2) == 0 ? -most : most * random.NextDouble();
        double[] loading = [.. ContinuousUniform.Samples(random, least, most).Take(size)];
        var (lower, upper) = Limits(random, size);
        Factor[] factors = [.. lower.Zip(upper, (a, b) => new IntervalFactor(a, b))];
        var slices = Grid.Even(-12, 12, 1201).Select(z =>
        {
            double[][] moments = [.. loading.Select(_ => new double[2])];
            double log =
                Normal.PDFLn(0, 1, z) + loading.Select((l, i) => factors[i].Tilt(l * z, 1 - l * l, moments[i])).Sum();
            return (Weight: 0.02 * Math.Exp(log), Moments: moments);
        }).ToArray();

        double mass = slices.Sum(slice => slice.Weight);
        double[] mean = [.. loading.Select((_, i) => slices.Sum(slice => slice.Weight * slice.Moments[i][0]) / mass)];
        double[] variance = [.. mean.Select(
            (m, i) => slices.Sum(
                slice => slice.Weight * (slice.Moments[i][1] + Math.Pow(slice.Moments[i][0] - m, 2))) / mass)];
        var box = new GaussianBox(Grid.Of(size, size, (i, j) => i == j ? 1 : loading[i] * loading[j]), lower, upper);
        return new Problem(box.Solve, new Truth(Math.Log(mass), mean, variance));
    }

    private static Problem WishartBox(Random random)
    {
        int size = (int)LogUniform(random, 4, 30);
        var root = Matrix<double>.Build.Random(size, size + random.Next(size), new Normal(random));
        var (lower, upper) = Limits(random, size);
        return new Problem(new GaussianBox(root.TransposeAndMultiply(root) / root.ColumnCount, lower, upper).Solve);
    }

    private static Problem Markov(Random random)
    {
        double centre = random.Next(2) * Normal.Sample(random, 0, 1), half = LogUniform(random, 0.4, 3);
        var box = new MarkovBox(
            (int)LogUniform(random, 4, 100), 1 - LogUniform(random, 0.003, 0.7), centre - half,
            random.Next(4) == 0 ? double.PositiveInfinity : centre + half);
        return new Problem(box.ToBox().Solve, box.Exact());
    }

    private static Problem Classifier(Random random)
    {
        var inputs =
            Matrix<double>.Build.Random((int)LogUniform(random, 5, 80), 1 + random.Next(5), new Normal(random));
        double noise = random.NextDouble();
        double[] labels = [.. inputs.EnumerateRows()
            .Select(s => Math.Sin(2 * s[0]) + s.Sum() / 2 > Normal.Sample(random, 0, noise) ? 1.0 : -1)];
        var model = GaussianProcess.Classifier(
            inputs, labels, Kernel.SquaredExponential(LogUniform(random, 0.5, 5), LogUniform(random, 0.5, 50)));
        return new Problem((options, token) => model.Fit(options, token).Result);
    }

    private static (double[] Lower, double[] Upper) Limits(Random random, int size)
    {
        double open = random.NextDouble();
        double[] lower = [.. Normal.Samples(random, -1.5 * random.NextDouble(), 0.6).Take(size)];
        return (lower, [.. lower.Select(
            limit => random.NextDouble() < open ? double.PositiveInfinity : limit + 0.5 + 3 * random.NextDouble())]);
    }

    private static double LogUniform(Random random, double from, double to) =>
        from * Math.Pow(to / from, random.NextDouble());
}

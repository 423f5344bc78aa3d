using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Wick.Numeric;
using Wick.Numeric.Gallery;

namespace Wick.Calibrate;

/// <summary>Seeded families of a Gaussian prior times log-concave factors.</summary>
internal static class LatentFamilies
{
    /// <summary>Makes the factors for latent values that were drawn from the prior.</summary>
    private delegate Factor[] Observer(Random random, double[] latent);

    public static Family<LatentProblem>[] Fitted =>
    [
        new("Markov boxes", random => Chain(random, 1, SameLimits)),
        new("Markov probit", random => Chain(random, random.LogUniform(0.7, 8), Probit)),
        new("one-factor boxes", random => CommonFactor(random, 1, OwnLimits)),
        new("one-factor probit", random => CommonFactor(random, random.LogUniform(0.7, 10), Probit)),
        new("two-weight probit", random => Plane(random, Probit)),
        new("Wishart boxes", Wishart),
        new("GP probit", random => Process(random, random.LogUniform(0.5, 30), Probit)),
        new("GP steps", random => Process(random, 1, Steps)),
        new("Markov counts", random => Chain(random, random.LogUniform(0.5, 3), Counts)),
        new("layered orders", LayeredOrder),
    ];

    public static Family<LatentProblem>[] LeftOut =>
    [
        new("Markov logistic", random => Chain(random, random.LogUniform(1, 10), Logistic)),
        new("Markov ordinal", random => Chain(random, random.LogUniform(1, 5), Ordinal)),
        new("one-factor orthants", random => CommonFactor(random, 1, SameLimits)),
        new("one-factor Laplace", random => CommonFactor(random, random.LogUniform(0.7, 5), Laplace)),
        new("two-weight Poisson", random => Plane(random, Poisson)),
        new("GP boxes", random => Process(random, 1, SameLimits)),
        new("grid orders", GridOrder),
    ];

    /// <summary>Data with many stretches that are nearly independent.</summary>
    public static Family<LatentProblem>[] LongFitted =>
    [
        new("long Markov probit", random => LongChain(random, random.LogUniform(1, 8), Probit)),
        new("long Markov boxes", random => LongChain(random, 1, SameLimits)),
        new("long Markov counts", random => LongChain(random, random.LogUniform(1, 5), Counts)),
        new("Matérn fields, probit", random => Field(random, random.LogUniform(1.5, 12), Probit)),
        new("Matérn fields, steps", random => Field(random, 1, Steps)),
        new("Matérn fields, boxes", random => Field(random, 1, SameLimits)),
    ];

    public static Family<LatentProblem>[] LongLeftOut =>
    [
        new("long Markov logistic", random => LongChain(random, random.LogUniform(2, 10), Logistic)),
        new("long Markov Poisson", random => LongChain(random, random.LogUniform(1.5, 4), Poisson)),
        new("Matérn fields, own limits", random => Field(random, 1, OpenLimits)),
    ];

    private static Factor[] OpenLimits(Random random, double[] latent) =>
        [.. latent.Select(x => new IntervalFactor(lower: x - random.Uniform(0, 1.5)))];

    private static Factor[] SameLimits(Random random, double[] latent)
    {
        double centre = random.Next(2) * Normal.Sample(random, 0, 1), half = random.LogUniform(0.4, 3);
        double upper = random.Next(3) == 0 ? double.PositiveInfinity : centre + half;
        return [.. latent.Select(_ => new IntervalFactor(centre - half, upper))];
    }

    private static Factor[] OwnLimits(Random random, double[] latent)
    {
        double open = random.NextDouble();
        return [.. random.Normals(latent.Length, random.Uniform(-1.5, 0), 0.6).Select(lower => new IntervalFactor(
            lower, random.NextDouble() < open ? double.PositiveInfinity : lower + random.Uniform(0.5, 3.5)))];
    }

    private static Factor[] Steps(Random random, double[] latent) =>
        [.. latent.Select(x => x > 0 ? new IntervalFactor(lower: 0) : new IntervalFactor(upper: 0))];

    private static Factor[] Counts(Random random, double[] latent) =>
        [.. latent.Select(x => new BinomialFactor(Binomial.Sample(random, 1 / (1 + Math.Exp(2 - x)), 5), 5))];

    private static Factor[] Probit(Random random, double[] latent) =>
        [.. latent.Select(x => new ProbitFactor(Normal.Sample(random, x, 1) > 0 ? 1 : -1))];

    private static Factor[] Logistic(Random random, double[] latent) =>
        [.. latent.Select(x => new LogisticFactor(random.NextDouble() * (1 + Math.Exp(-x)) < 1 ? 1 : -1))];

    private static Factor[] Ordinal(Random random, double[] latent) =>
        [.. latent.Select(x => 3 * Math.Floor(Normal.Sample(random, x, 1) / 3))
            .Select(lower => new NoisyIntervalFactor(lower, lower + 3))];

    private static Factor[] Laplace(Random random, double[] latent) =>
        [.. latent.Select(x => new LaplaceFactor(Normal.Sample(random, x, 1.5)))];

    private static Factor[] Poisson(Random random, double[] latent) =>
        [.. latent.Select(x => new PoissonFactor(
            MathNet.Numerics.Distributions.Poisson.Sample(random, Math.Exp(Math.Min(x, 2) - 2)), Math.Exp(-2)))];

    private static LatentProblem Chain(Random random, double deviation, Observer observe) =>
        Chain(random, (int)random.LogUniform(4, 60), 1 - random.LogUniform(0.003, 0.7), deviation, observe);

    private static LatentProblem LongChain(Random random, double deviation, Observer observe) =>
        Chain(random, (int)random.LogUniform(100, 400), 1 - random.LogUniform(0.02, 0.5), deviation, observe);

    private static LatentProblem Chain(
        Random random, int size, double correlation, double deviation, Observer observe) => Observed(
        random, size, (i, j) => deviation * deviation * Math.Pow(correlation, Math.Abs(i - j)), observe,
        (_, factors) => Truth.OfChain(correlation, deviation, factors));

    /// <summary>Matérn 3/2 or 5/2 at random places on a line or in a plane, with a little white noise.</summary>
    private static LatentProblem Field(Random random, double deviation, Observer observe)
    {
        int size = (int)random.LogUniform(60, 200), features = random.Next(3) == 0 ? 2 : 1;
        bool smooth = random.Next(2) == 0;
        double side = features * Math.Pow(size * random.LogUniform(0.06, 1), 1.0 / features);
        var inputs = Matrix<double>.Build.Random(size, features, new ContinuousUniform(0, side, random));
        double Kernel(int i, int j)
        {
            double u = (inputs.Row(i) - inputs.Row(j)).L2Norm() * Math.Sqrt(smooth ? 5 : 3);
            return (1 + u + (smooth ? u * u / 3 : 0)) * Math.Exp(-u) + (i == j ? 1e-3 : 0);
        }

        return Observed(
            random, size, (i, j) => deviation * deviation * Kernel(i, j), observe,
            (model, _) => Truth.Sampled(model, random.Next()));
    }

    private static LatentProblem CommonFactor(Random random, double deviation, Observer observe)
    {
        int size = (int)random.LogUniform(3, 40);
        double most = random.Uniform(0.3, 0.99), least = random.Next(2) == 0 ? -most : random.Uniform(0, most);
        double[] loadings = [.. Enumerable.Range(0, size).Select(_ => deviation * random.Uniform(least, most))];
        double[] noise = Array.ConvertAll(loadings, loading => deviation * deviation - loading * loading);
        return Observed(
            random, size, (i, j) => loadings[i] * loadings[j] + (i == j ? noise[i] : 0), observe,
            (_, factors) => Truth.OfCommonFactor(loadings, noise, factors));
    }

    private static LatentProblem Plane(Random random, Observer observe)
    {
        double scale = random.LogUniform(0.5, 2);
        double[][] rows = [.. Enumerable.Range(0, (int)random.LogUniform(3, 20))
            .Select(_ => new[] { scale, scale * random.Uniform(-1.5, 1.5) })];
        return Observed(
            random, rows.Length, (i, j) => rows[i][0] * rows[j][0] + rows[i][1] * rows[j][1], observe,
            (_, factors) => Truth.OfPlane(rows, factors));
    }

    /// <summary>Each value is above a few random ones of the layer before.</summary>
    private static LatentProblem LayeredOrder(Random random)
    {
        int width = 2 + random.Next(3), count = width * (2 + random.Next(3));
        double share = random.Uniform(0.4, 0.8);
        return Order(count, [
            .. from above in Enumerable.Range(width, count - width)
               from below in Enumerable.Range((above / width - 1) * width, width)
               where below == above - width || random.NextDouble() < share - 1.0 / width
               select (below, above)]);
    }

    /// <summary>The values rise along the rows and the columns of a Young diagram.</summary>
    private static LatentProblem GridOrder(Random random)
    {
        int[] lengths = [.. Enumerable.Range(0, 2 + random.Next(3)).Select(_ => 2 + random.Next(3)).OrderDescending()];
        (int Row, int Column)[] cells =
            [.. lengths.SelectMany((length, row) => Enumerable.Range(0, length).Select(column => (row, column)))];
        return Order(cells.Length, [
            .. from below in cells.Index()
               from above in cells.Index()
               where (above.Item.Row - below.Item.Row, above.Item.Column - below.Item.Column) is (0, 1) or (1, 0)
               select (below.Index, above.Index)]);
    }

    /// <summary>Independent normal values, of which each pair must be in its order.</summary>
    private static LatentProblem Order(int count, (int Below, int Above)[] pairs)
    {
        var design = Matrix<double>.Build.Dense(
            pairs.Length, count, (i, j) => j == pairs[i].Above ? 1 : j == pairs[i].Below ? -1 : 0);
        Matrix<double> covariance = design.TransposeAndMultiply(design);
        Factor[] factors = [.. pairs.Select(_ => new IntervalFactor(lower: 0))];
        var model = LatentGaussianModel.FromPrior(covariance, factors);
        return new LatentProblem(model, covariance.ToArray(), factors, Truth.OfOrder(count, pairs));
    }

    private static LatentProblem Wishart(Random random)
    {
        int size = (int)random.LogUniform(4, 30);
        var root = Matrix<double>.Build.Random(size, size + random.Next(size), new Normal(random));
        Matrix<double> covariance = root.TransposeAndMultiply(root) / root.ColumnCount;
        return Observed(random, size, covariance.At, OwnLimits, (model, _) => Truth.Sampled(model, random.Next()));
    }

    /// <summary>A squared-exponential kernel on random inputs, with a little white noise.</summary>
    private static LatentProblem Process(Random random, double deviation, Observer observe)
    {
        var inputs = Matrix<double>.Build.Random((int)random.LogUniform(5, 50), 1 + random.Next(5), new Normal(random));
        double length = random.LogUniform(0.5, 5);
        double Kernel(int i, int j) =>
            Math.Exp(-Math.Pow((inputs.Row(i) - inputs.Row(j)).L2Norm() / length, 2) / 2) + (i == j ? 1e-4 : 0);
        return Observed(
            random, inputs.RowCount, (i, j) => deviation * deviation * Kernel(i, j), observe,
            (model, _) => Truth.Sampled(model, random.Next()));
    }

    private static LatentProblem Observed(
        Random random,
        int size,
        Func<int, int, double> kernel,
        Observer observe,
        Func<LatentGaussianModel, Factor[], Truth> truth)
    {
        var covariance = Matrix<double>.Build.Dense(size, size, kernel);
        Matrix<double> root = (covariance + 1e-9 * Matrix<double>.Build.DenseIdentity(size)).Cholesky().Factor;
        Factor[] factors = observe(random, [.. root * Vector<double>.Build.Dense(random.Normals(size, 0, 1))]);
        var model = LatentGaussianModel.FromPrior(covariance, factors);
        return new LatentProblem(model, covariance.ToArray(), factors, truth(model, factors));
    }
}

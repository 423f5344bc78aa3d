using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Fitting;

/// <summary>Some quantities that are linear in a model's latent values.</summary>
/// <param name="Terms">The terms whose effects come first.</param>
/// <param name="Rows">The rows whose latent values follow.</param>
/// <param name="Weights">If given, the quantities are these combinations of all those.</param>
internal sealed record Quantities(int[] Terms, ModelRows? Rows = null, SparseRows? Weights = null);

/// <summary>
/// The joint posterior of some quantities. In each solution they have q's correlations, and the margins that are
/// reported, with their corrections and skew.
/// </summary>
internal static class Joint
{
    public static Prediction[] Margins(LatentFit fit, Quantities asked, CancellationToken token) => fit.Mix(
        fit.OfEach((solved, _) => solved.Predictor.Predict([solved.Prior.Together(asked)], token, true), token));

    /// <summary>The margins and the covariance in each solution.</summary>
    public static (Prediction[] Margins, Block<double> Covariance)[] OfEach(
        LatentFit fit, Quantities asked, CancellationToken token) => fit.OfEach(
        (solved, _) =>
        {
            Batch batch = solved.Prior.Together(asked);
            Prediction[] margins = solved.Predictor.Predict([batch], token);
            return (margins, Covariance(solved, batch, margins));
        },
        token);

    /// <summary>The covariance of some points in one solution, whose diagonal is that of their margins.</summary>
    public static Block<double> Covariance(Solved solved, Batch batch, Prediction[] margins)
    {
        var (_, variance, points) = solved.Solution.Point.Posterior.Extend(batch.Points);
        double[] scales = [.. margins.Zip(variance, (own, plain) => plain > 0 ? Math.Sqrt(own.Variance / plain) : 0)];
        Block<double> plain = points.Covariance(), scaled = Block<double>.Create(margins.Length, margins.Length);
        for (int j = 0; j < margins.Length; j++)
        {
            for (int i = j; i < margins.Length; i++)
            {
                scaled[i, j] = scaled[j, i] = i == j ? margins[i].Variance : plain[i, j] * scales[i] * scales[j];
            }
        }

        return scaled;
    }

    /// <summary>The covariance of a mixture: that within its parts, and that of their means.</summary>
    public static double[][] Mix(double[] weights, (Prediction[] Margins, Block<double> Covariance)[] parts)
    {
        double[] mean = [.. parts[0].Margins.Select(
            (_, i) => parts.Select((part, m) => weights[m] * part.Margins[i].Mean).Sum())];
        double[][] sum = Array.ConvertAll(mean, _ => new double[mean.Length]);
        foreach (var (m, (margins, covariance)) in parts.Index())
        {
            double[] gaps = [.. margins.Zip(mean, (own, centre) => own.Mean - centre)];
            for (int i = 0; i < mean.Length; i++)
            {
                for (int j = 0; j < mean.Length; j++)
                {
                    sum[i][j] += weights[m] * (covariance[i, j] + gaps[i] * gaps[j]);
                }
            }
        }

        return sum;
    }

    /// <summary>The draws of each quantity, and of each hyperparameter in the order of the fit's summary.</summary>
    public static (double[][] Quantities, double[][] Hyperparameters) Draw(
        LatentFit fit, Quantities asked, int count, int seed, CancellationToken token)
    {
        var random = new Random(seed);
        double[] ends = [.. fit.Weights.Select((_, m) => fit.Weights[..(m + 1)].Sum())];
        int[] members = [.. Enumerable.Range(0, count).Select(_ => Array.BinarySearch(ends, random.NextDouble()))
            .Select(found => Math.Min(found < 0 ? ~found : found, ends.Length - 1))];
        ILookup<int, int> places = Enumerable.Range(0, count).ToLookup(k => members[k]);
        int[] seeds = Array.ConvertAll(ends, _ => random.Next());
        double[][][] ofEach = fit.OfEach(
            (solved, m) => places.Contains(m) ? Draw(solved, asked, places[m].Count(), new(seeds[m]), token) : [],
            token);

        double[][] draws = Array.ConvertAll(ofEach[members[0]], _ => new double[count]);
        foreach (IGrouping<int, int> own in places)
        {
            foreach (var (k, place) in own.Index())
            {
                for (int i = 0; i < draws.Length; i++)
                {
                    draws[i][place] = ofEach[own.Key][i][k];
                }
            }
        }

        return (draws, fit.Mixture?.Draw(fit.Model, members, random) ?? []);
    }

    /// <summary>Normal draws under q, each moved to the same quantile of its margin.</summary>
    private static double[][] Draw(Solved solved, Quantities asked, int count, Random random, CancellationToken token)
    {
        Batch batch = solved.Prior.Together(asked);
        Prediction[] margins = solved.Predictor.Predict([batch], token, withSkew: true);
        var (_, variance, points) = solved.Solution.Point.Posterior.Extend(batch.Points);
        Block<double> normal = points.Draw(count, random);
        return [.. margins.Select((margin, i) =>
        {
            token.ThrowIfCancellationRequested();
            double scale = variance[i] > 0 ? 1 / Math.Sqrt(variance[i]) : 0;
            double[]? table = margin.Mixture is null
                ? null
                : Array.ConvertAll(QuantileTable.Probabilities, margin.Quantile);
            return Array.ConvertAll(normal.RowToArray(i), gap => table is null
                ? margin.Mean + Prediction.Skewed(gap * scale, margin.Skews?[0] ?? 0) * Math.Sqrt(margin.Variance)
                : QuantileTable.At(table, gap * scale));
        })];
    }
}

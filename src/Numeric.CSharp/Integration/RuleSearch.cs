using Wick.Numeric.Dense;

namespace Wick.Numeric.Integration;

/// <summary>
/// A few of a cloud's points, with positive weights, that average smooth functions as the cloud does.
/// </summary>
/// <param name="Points">Their places in the cloud.</param>
/// <param name="Weights">Their weights, which add up to 1.</param>
/// <param name="WorstError">Its largest error for a function of unit norm under the kernel.</param>
internal sealed record Rule(int[] Points, double[] Weights, double WorstError);

/// <summary>
/// Finds rules of any size by non-negative least squares in the space of a kernel, a point at a time.
/// </summary>
internal sealed class RuleSearch
{
    private const int Candidates = 200;

    /// <summary>Added to the kernel's diagonal as a share of it, so that no point is chosen for its rounding.</summary>
    private const double Ridge = 1e-8;

    private readonly int[] candidates;
    private readonly Block<double> kernel;

    /// <summary>Each candidate's kernel with the whole cloud.</summary>
    private readonly double[] means;

    /// <summary>The cloud's kernel with itself, as far as all the candidates together can tell.</summary>
    private readonly double whole;

    /// <param name="cloud">The cloud.</param>
    /// <param name="features">Each point, in terms in which the functions are smooth.</param>
    public RuleSearch(Cloud cloud, double[][] features)
    {
        (double Mean, double Sd)[] scales =
            [.. features[0].Select((_, k) => cloud.Moments(Array.ConvertAll(features, point => point[k])))];
        Features = Array.ConvertAll(
            features, point => (double[])[.. point.Zip(scales, (x, of) => of.Sd > 0 ? (x - of.Mean) / of.Sd : 0)]);

        // The cloud already overdraws its tails, so even steps through its points of any weight reach them too.
        int[] massive = [.. Enumerable.Range(0, features.Length).Where(i => cloud.Weights[i] * features.Length > 0.01)];
        candidates = [.. Enumerable.Range(0, Candidates)
            .Select(k => massive[(int)(k * Math.Sqrt(2) % 1 * massive.Length)]).Distinct()];
        (kernel, means) = (Block<double>.Create(candidates.Length, candidates.Length), new double[candidates.Length]);
        Workers.For(candidates.Length, 500.0 * candidates.Length * features.Length, k =>
        {
            for (int i = 0; i < features.Length; i++)
            {
                means[k] += cloud.Weights[i] * Kernel(candidates[k], i);
            }

            for (int j = 0; j < candidates.Length; j++)
            {
                kernel[j, k] = Kernel(candidates[j], candidates[k]) * (j == k ? 1 + Ridge : 1);
            }
        });
        whole = Vectors.Dot(WeightsOf([.. Enumerable.Range(0, candidates.Length)]), means);
    }

    /// <summary>Each point of the cloud, with unit spread.</summary>
    public double[][] Features { get; }

    /// <summary>A rule of at most so many points, which are among the given ones if there are any.</summary>
    public Rule Find(int count, int[]? among = null)
    {
        int[] allowed = [.. Enumerable.Range(0, candidates.Length).Where(k => among?.Contains(candidates[k]) ?? true)];
        (int[] chosen, double[] weights) = ([], []);
        for (int step = 0; step < 3 * count && chosen.Length < count; step++)
        {
            // A point gains the square of what is missed there, over the part of it that the others leave.
            Block<double> lower = Factor(chosen);
            double Gain(int k)
            {
                double[] ties = Array.ConvertAll(chosen, j => kernel[j, k]);
                double missed = means[k] - Vectors.Dot(ties, weights);
                Triangular.Solve(lower, ties);
                return missed * Math.Abs(missed) / Math.Max(kernel[k, k] - Vectors.Dot(ties, ties), Ridge);
            }

            if (allowed.Except(chosen).Select(k => (Gain: Gain(k), Place: k)).DefaultIfEmpty()
                .Max() is not ( > 0, var next))
            {
                break;
            }

            for (chosen = [.. chosen, next]; (weights = WeightsOf(chosen)).Min() <= 0;)
            {
                int worst = Array.IndexOf(weights, weights.Min());
                chosen = [.. chosen[..worst], .. chosen[(worst + 1)..]];
            }
        }

        double total = weights.Sum(), explained = chosen.Zip(weights, (k, weight) => weight * means[k]).Sum();
        return new Rule(
            Array.ConvertAll(chosen, k => candidates[k]), Array.ConvertAll(weights, weight => weight / total),
            Math.Sqrt(Math.Max(whole - explained, Ridge)));
    }

    /// <summary>A Gaussian kernel, and a quadratic one, through which means and covariances are matched.</summary>
    private double Kernel(int a, int b)
    {
        double size = Features[a].Length, linear = 1 + Vectors.Dot(Features[a], Features[b]) / size;
        return Surface.Similarity(Features[a], Features[b], Math.Sqrt(1.5 * size)) + linear * linear;
    }

    private Block<double> Factor(int[] chosen)
    {
        Block<double> lower = kernel.SelectRows(chosen).Transposed.Clone().SelectRows(chosen);
        return chosen.Length == 0 || Cholesky.TryFactor(lower)
            ? lower
            : throw new InvalidOperationException("The kernel of a rule is not positive.");
    }

    private double[] WeightsOf(int[] chosen)
    {
        double[] weights = Array.ConvertAll(chosen, k => means[k]);
        Cholesky.Solve(Factor(chosen), weights);
        return weights;
    }
}

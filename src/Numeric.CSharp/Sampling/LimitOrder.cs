using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>
/// The order in which to draw variables that have only limits. A weight varies as far as early draws move the later
/// limits, and a lattice is best in its first coordinates. So the next variable is the one with most variance left,
/// times the strength τσ² of its site, times Σ ρ² τσ² over the others. Variables without limits then come last.
/// </summary>
internal static class LimitOrder
{
    /// <summary>Beyond this size the sums over the others cost too much, and only the sites' presence counts.</summary>
    private const int LargestLinked = 2000;

    /// <summary>The least importance, of the greatest. It keeps a pivot from having almost no variance left.</summary>
    private const double LeastImportance = 1e-6;

    /// <summary>
    /// Picks a pivot given the variances that are left; null unless every factor is a pair of limits.
    /// </summary>
    public static Func<double[], int>? For(SiteProblem problem, Posterior posterior)
    {
        if (!Array.TrueForAll(problem.Factors, factor => factor.AsLimits() is { NoiseVariance: 0 }))
        {
            return null;
        }

        double[] variance = posterior.State.Marginals.Variance, importance = Importance(posterior);
        double least = Math.Max(LeastImportance * Vectors.MaxMagnitude(importance), LeastImportance * LeastImportance);
        return left =>
        {
            (int best, double highest) = (-1, 0);
            for (int i = 0; i < left.Length; i++)
            {
                double score = (importance[i] + least) * (left[i] / variance[i]);
                (best, highest) = score > highest ? (i, score) : (best, highest);
            }

            return best;
        };
    }

    private static double[] Importance(Posterior posterior)
    {
        int n = posterior.Size;
        double[] strength = new double[n], importance = new double[n], weighted = new double[n];
        Vectors.Multiply(strength, posterior.State.Sites.Precision, posterior.State.Marginals.Variance, 1);
        strength = Array.ConvertAll(strength, Math.Abs);
        if (n > LargestLinked)
        {
            return Array.ConvertAll(strength, value => value > 0 ? 1.0 : 0);
        }

        var column = Block<double>.Create(n, 1);
        for (int i = 0; i < n; i++)
        {
            posterior.Columns([i], column);
            column[i, 0] = 0;
            Vectors.Multiply(weighted, column.Column(0), strength, strength[i]);
            importance[i] = Vectors.Dot(weighted, column.Column(0));
        }

        return importance;
    }
}

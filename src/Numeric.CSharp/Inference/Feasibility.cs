using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Inference;

/// <summary>Decides whether a singular prior has any mass inside the supports of its factors.</summary>
/// <remarks>
/// With x = mean + F z, each limit is a half-space aₖ · (z, 1) &gt; 0. By Gordan's theorem they share no point exactly
/// when a convex combination of the aₖ and of (0, 1) is zero, which non-negative least squares finds (Lawson and
/// Hanson's method).
/// </remarks>
internal static class Feasibility
{
    /// <summary>A residual or a weight below this is rounding, as the columns have unit size.</summary>
    private const double Zero = 1e-11;

    /// <summary>A column that would shorten the residual by less than this share of it shortens it no more.</summary>
    private const double LeastDescent = 1e-7;

    /// <summary>The variables whose limits contradict each other, or null if there are none.</summary>
    public static int[]? FindContradiction(SiteProblem problem, CancellationToken cancellationToken)
    {
        (GaussianPart prior, Factor[] factors, _) = problem;
        if (Array.TrueForAll(factors, factor => double.IsInfinity(factor.Lower) && double.IsInfinity(factor.Upper))
            || prior.PriorVariance is not { } variance
            || prior.Root(prior.Size - 1, cancellationToken) is not { } root)
        {
            return null;
        }

        // The last entry of every column is 1, and that of the goal too, so that the weights sum to 1.
        int rank = root.Columns;
        var ceiling = new double[rank + 2];
        ceiling[rank] = ceiling[rank + 1] = 1;
        List<(int Variable, double[] Column)> limits = [(-1, ceiling)];
        for (int i = 0; i < prior.Size; i++)
        {
            foreach (var (limit, sign) in new[] { (factors[i].Lower, 1.0), (factors[i].Upper, -1.0) })
            {
                if (double.IsFinite(limit) && variance[i] > 0)
                {
                    double offset = prior.Origin[i] - limit, scale = sign / Math.Sqrt(variance[i] + offset * offset);
                    limits.Add((i, [.. Enumerable.Range(0, rank).Select(j => scale * root[i, j]), scale * offset, 1]));
                }
            }
        }

        List<int>? used = CombineToZero([.. limits.Select(limit => limit.Column)], cancellationToken);
        return used?.Select(k => limits[k].Variable).Where(variable => variable >= 0).Distinct().Order().ToArray();
    }

    /// <summary>The columns of a non-negative combination that equals (0, …, 0, 1), or null if there is none.</summary>
    private static List<int>? CombineToZero(double[][] columns, CancellationToken cancellationToken)
    {
        var active = new List<int>();
        var weights = new List<double>();
        for (int step = 0; step < 3 * columns.Length; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            double[] residual = Residual(columns, active, weights);
            double distance = Math.Sqrt(Vectors.Dot(residual, residual));
            if (distance < Zero)
            {
                return [.. active.Where((_, k) => weights[k] > Zero)];
            }

            int entering = Enumerable.Range(0, columns.Length).Except(active)
                .DefaultIfEmpty(-1).MaxBy(k => k < 0 ? 0 : Vectors.Dot(columns[k], residual));
            if (entering < 0 || active.Count == residual.Length
                || Vectors.Dot(columns[entering], residual) < LeastDescent * distance * distance)
            {
                return null;
            }

            active.Add(entering);
            weights.Add(0);
            if (!TryDescend(columns, active, weights))
            {
                return null;
            }
        }

        return null;
    }

    /// <summary>
    /// Moves to the least-squares weights of the active columns, dropping each whose weight reaches zero on the way.
    /// </summary>
    private static bool TryDescend(double[][] columns, List<int> active, List<double> weights)
    {
        while (active.Count > 0)
        {
            if (LeastSquares(columns, active, weights) is not { } best)
            {
                return false;
            }

            var (share, leaving) = (1.0, -1);
            for (int k = 0; k < active.Count; k++)
            {
                if (best[k] < 0 && weights[k] / (weights[k] - best[k]) < share)
                {
                    (share, leaving) = (weights[k] / (weights[k] - best[k]), k);
                }
            }

            for (int k = 0; k < active.Count; k++)
            {
                weights[k] += share * (best[k] - weights[k]);
            }

            if (leaving < 0)
            {
                return true;
            }

            active.RemoveAt(leaving);
            weights.RemoveAt(leaving);
        }

        return false;
    }

    /// <summary>
    /// The normal equations, refined once to win back the digits that they lose. Null if the columns are dependent.
    /// </summary>
    private static double[]? LeastSquares(double[][] columns, List<int> active, List<double> start)
    {
        Block<double> matrix = Block<double>.Create(columns[0].Length, active.Count);
        Block<double> gram = Block<double>.Create(active.Count, active.Count);
        for (int k = 0; k < active.Count; k++)
        {
            columns[active[k]].CopyTo(matrix.Column(k));
        }

        Product.Multiply(gram, matrix.Transposed, matrix, shape: Shape.LowerC);
        if (!Cholesky.TryFactor(gram))
        {
            return null;
        }

        double[] weights = [.. start], step = new double[active.Count];
        for (int pass = 0; pass < 2; pass++)
        {
            Product.Apply(matrix.Transposed, Residual(columns, active, weights), step);
            Cholesky.Solve(gram, step);
            Vectors.AddScaled(weights, 1, step);
        }

        return weights;
    }

    private static double[] Residual(double[][] columns, List<int> active, IReadOnlyList<double> weights)
    {
        var residual = new double[columns[0].Length];
        residual[^1] = 1;
        for (int k = 0; k < active.Count; k++)
        {
            Vectors.AddScaled(residual, -weights[k], columns[active[k]]);
        }

        return residual;
    }
}

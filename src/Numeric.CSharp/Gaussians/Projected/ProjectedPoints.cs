using Wick.Numeric.Dense;
using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>Further points of a prior whose variables are a design times independent standard normals z.</summary>
/// <param name="design">Gives the variables' own rows in full.</param>
/// <param name="rows">The points' rows.</param>
/// <param name="ownVariance">The variance that each has besides, which is independent of z.</param>
internal sealed class ProjectedRows(Func<Block<double>> design, SparseRows rows, double[] ownVariance) : NewPoints
{
    public SparseRows Rows => rows;

    public double[] OwnVariance => ownVariance;

    public override double[] PriorVariance { get; } = [.. rows.SquaredLengths().Zip(ownVariance, (a, b) => a + b)];

    public override Block<double> Covariances()
    {
        Block<double> root = design(), covariances = Block<double>.Create(rows.Count, root.Rows);
        Product.Multiply(covariances, Loadings(), root.Transposed);
        return covariances;
    }

    public override Block<double> Loadings() => rows.ToBlock();
}

/// <summary>Points with X = H P⁻¹ Aᵀ diag(1/σ), for the sparse rows H, each times its scale if there are any.</summary>
internal sealed class ProjectedPoints(
    ProjectedPosterior posterior, SparseRows rows, double[]? rowScale, double[]? ownVariance)
    : Points(posterior, rows.Count)
{
    /// <summary>The far columns are shared between this many sums.</summary>
    private const int Parts = 4;

    /// <summary>Whole rows of X are summed for this many points, or for as many as take this many steps.</summary>
    private const int FewestWhole = 64;
    private const double MostWholeSteps = 1e8;

    private readonly ProjectedPosterior posterior = posterior;
    private readonly IFactorization factor = posterior.Weights.Factor;

    public override double[] Apply(double[] weights)
    {
        var result = new double[rows.Count];
        rows.Apply(posterior.Weights.Pull(weights, posterior.Scale), result);
        return Scaled(result);
    }

    public override void Row(int point, Span<double> row) =>
        posterior.Ties(rows, point, rowScale?[point] ?? 1, new double[rows.Width], row);

    public override Block<double> Covariance()
    {
        var (covariance, solved) = (Block<double>.Create(Count, Count), new double[rows.Width]);
        for (int point = 0; point < Count; point++)
        {
            Array.Clear(solved);
            rows.AddTo(solved, point, 1);
            factor.Solve(solved);
            rows.Apply(solved, covariance.Column(point));
        }

        return Scaled(covariance, rowScale);
    }

    public override Block<double> Draw(int count, Random random)
    {
        var draws = Block<double>.Create(rows.Count, count);
        double[] weights = new double[rows.Width], draw = new double[rows.Count];
        for (int k = 0; k < count; k++)
        {
            factor.Draw(weights, random);
            rows.Apply(weights, draw);
            Scaled(draw).CopyTo(draws.Column(k));
        }

        return WithNoise(draws, ownVariance, random);
    }

    /// <summary>Of many points, those that reach most sites have whole rows, and the others their near sites.</summary>
    public override double[] SumPowers(double[] siteWeights, int exponent)
    {
        if (ProjectedPosterior.AreZero([siteWeights]))
        {
            return new double[Count];
        }

        double steps = posterior.Design.Values.Length + 2 * posterior.Projection.Pattern.Entries + 1;
        int whole = (int)Math.Max(FewestWhole, MostWholeSteps / steps);
        if (Count <= whole)
        {
            return base.SumPowers(siteWeights, exponent);
        }

        var (lists, shares) = posterior.Projection.Near.Of(rows);
        double[] ties = factor.Covariances(rows, posterior.Design, lists), sums = new double[Count];
        for (int i = 0; i < Count; i++)
        {
            for (int k = lists.Starts[i]; k < lists.Starts[i + 1]; k++)
            {
                int n = lists.Entries[k];
                double tie = ties[k] * posterior.Scale[n] * (rowScale?[i] ?? 1);
                sums[i] += siteWeights[n] * NearPairs.Raise(tie, exponent) / shares[i];
            }
        }

        return SumRows(
            [.. Enumerable.Range(0, Count).Where(i => shares[i] < 1).OrderBy(i => shares[i]).Take(whole)], siteWeights,
            exponent, sums);
    }

    public override double[] Quadratic(PairWeights weights, Block<double>? whole, CancellationToken cancellationToken)
    {
        if (ProjectedPosterior.AreZero([weights.Diagonal, .. weights.Terms.Select(term => term.Weights)]))
        {
            return new double[Count];
        }

        if (whole is not null)
        {
            return InFull().Quadratic(weights, whole, cancellationToken);
        }

        var (near, scale) = (posterior.Near, posterior.Scale);
        double[] result = factor.Quadratic(rows, near.Lists, (j, k) =>
        {
            int n = near.Lists.Entries[k];
            double entry = n == j ? weights.Diagonal[j] : 0;
            foreach (PairTerm term in weights.Terms)
            {
                entry += term.Scale * term.Weights[j] * term.Weights[n] * near.Power(j, k, term.Exponent);
            }

            return entry * scale[j] * scale[n];
        }, cancellationToken);
        Vectors.AddScaled(result, 1, SumFar(weights.Terms, cancellationToken));
        return Scaled(Scaled(result));
    }

    private double[] Scaled(double[] values)
    {
        if (rowScale is not null)
        {
            Vectors.Multiply(values, values, rowScale, 1);
        }

        return values;
    }

    /// <summary>Σⱼ Xᵢⱼ (X W)ᵢⱼ over the far entries of a sample of W's columns.</summary>
    private double[] SumFar(PairTerm[] terms, CancellationToken cancellationToken)
    {
        SiteSample sample = posterior.DrawFar(terms.Select(term => term.Weights));
        double[][] sums = [.. Enumerable.Range(0, Parts).Select(_ => new double[rows.Count])];
        double[][] pulls = Array.ConvertAll(sums, _ => new double[rows.Width]);
        posterior.ForFarColumns(sample, (part, k, solved, column) =>
        {
            double[] pull = pulls[part], sum = sums[part];
            for (int n = 0, j = sample.Sites[k]; n < column.Length; n++)
            {
                double entry = 0;
                foreach (PairTerm term in terms)
                {
                    entry += term.Scale * term.Weights[j] * term.Weights[n] * NearPairs.Raise(column[n], term.Exponent);
                }

                column[n] = entry * posterior.Scale[n];
            }

            posterior.Design.ApplyTransposed(column, pull);
            factor.Solve(pull);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += sample.Weights[k] * rows.Dot(i, solved) * rows.Dot(i, pull);
            }
        }, cancellationToken, Parts);
        foreach (double[] other in sums[1..])
        {
            Vectors.AddScaled(sums[0], 1, other);
        }

        return sums[0];
    }
}

using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>
/// Some points under q, as the matrix X of their covariances with the variables, each over that variable's deviation.
/// </summary>
internal abstract class Points(Posterior posterior, int count)
{
    public int Count => count;

    /// <summary>X w.</summary>
    public abstract double[] Apply(double[] weights);

    /// <summary>Writes a row of X.</summary>
    public abstract void Row(int point, Span<double> row);

    /// <summary>Joint draws of the points less their means, with a column for each draw.</summary>
    public abstract Block<double> Draw(int count, Random random);

    /// <summary>The points' covariances with each other. The diagonal is not to be read.</summary>
    public abstract Block<double> Covariance();

    /// <summary>The diagonal of X W Xᵀ. A given block of zeros receives the whole matrix.</summary>
    public abstract double[] Quadratic(PairWeights weights, Block<double>? whole, CancellationToken cancellationToken);

    /// <summary>Σₙ wₙ Xᵢₙˡ for each point i.</summary>
    public virtual double[] SumPowers(double[] siteWeights, int exponent) =>
        SumRows([.. Enumerable.Range(0, count)], siteWeights, exponent, new double[count]);

    /// <summary>Multiplies each row and each column by its scale, if there are any.</summary>
    protected static Block<double> Scaled(Block<double> matrix, double[]? scales)
    {
        for (int j = 0; j < scales?.Length; j++)
        {
            Vectors.Multiply(matrix.Column(j), matrix.Column(j), scales, scales[j]);
        }

        return matrix;
    }

    /// <summary>Adds independent noise of these variances to draws.</summary>
    protected static Block<double> WithNoise(Block<double> draws, double[]? variances, Random random)
    {
        for (int i = 0; i < variances?.Length; i++)
        {
            for (int k = 0; k < draws.Columns && variances[i] > 0; k++)
            {
                draws[i, k] += Math.Sqrt(variances[i]) * Normals.Next(random);
            }
        }

        return draws;
    }

    /// <summary>Writes the sums of some points from their whole rows.</summary>
    protected double[] SumRows(int[] points, double[] siteWeights, int exponent, double[] sums)
    {
        Workers.ForRanges(points.Length, 8, 200.0 * points.Length * posterior.Size, (from, to) =>
        {
            double[] row = new double[posterior.Size], term = new double[posterior.Size];
            foreach (int point in points[from..to])
            {
                Row(point, row);
                for (int k = 0; k < exponent; k++)
                {
                    Vectors.Multiply(term, k == 0 ? siteWeights : term, row, 1);
                }

                sums[point] = Vectors.Sum(term);
            }
        });
        return sums;
    }

    /// <summary>The same points, with X in full.</summary>
    protected Points InFull()
    {
        var rows = Block<double>.Create(posterior.Size, count);
        for (int point = 0; point < count; point++)
        {
            Row(point, rows.Column(point));
        }

        return new DensePoints(posterior, rows.Transposed.Clone());
    }
}

using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.LowRank;
using Wick.Numeric.Gaussians.Priors;

namespace Wick.Numeric.Boxes.Geometry;

/// <summary>The Gaussian that a box limits, known by its covariance K, by F with K = F Fᵀ, or by both.</summary>
internal sealed class BoxPrior
{
    /// <summary>Up to this size, a low-rank K is formed too: it takes at most 32 MB, and is quicker to read.</summary>
    private const int LargestFormed = 2000;

    /// <summary>A variable with less than this share of its variance left is fixed by the one that is given.</summary>
    private const double Determined = 2e-15;

    private readonly Block<double>? covariance;
    private readonly Lazy<Block<double>> root;

    public BoxPrior(GaussianPart part, Block<double> covariance)
        : this(part, covariance, new(() => part.Root(part.Size, CancellationToken.None)!.Value))
    {
    }

    private BoxPrior(GaussianPart part, Block<double>? covariance, Lazy<Block<double>> root)
    {
        (Part, this.covariance, this.root, Variance) = (part, covariance, root, part.PriorVariance!);
    }

    public GaussianPart Part { get; }

    public int Size => Part.Size;

    public double[] Mean => Part.Origin;

    public double[] Variance { get; }

    /// <summary>F, with a row for each variable.</summary>
    public Block<double> Root => root.Value;

    /// <summary>Whether K is held in full, so that reading every entry costs less than a sweep.</summary>
    public bool IsFormed => covariance is not null;

    public static BoxPrior FromRoot(Block<double> root, double[] mean)
    {
        int n = mean.Length;
        bool lowRank = root.Columns > 0 && root.Columns <= LowRankPrior.HighestRank(n);
        if (lowRank && n > LargestFormed)
        {
            return new BoxPrior(new LowRankPrior(root, mean), null, new(root));
        }

        Hardware.RequireMemory(n);
        var full = Block<double>.Create(n, n);
        Product.Multiply(full, root, root.Transposed, shape: Shape.LowerC);
        Product.Mirror(full);
        GaussianPart part = lowRank ? new LowRankPrior(root, mean, () => full) : new DensePrior(full, mean);
        return new BoxPrior(part, full, new(root));
    }

    public double Covariance(int i, int j)
    {
        if (covariance is { } matrix)
        {
            return matrix[i, j];
        }

        Block<double> rows = Root;
        double sum = 0;
        for (int k = 0; k < rows.Columns; k++)
        {
            sum += rows[i, k] * rows[j, k];
        }

        return sum;
    }

    /// <summary>Writes the covariances of variable j with all.</summary>
    public void Column(int j, Span<double> target)
    {
        if (covariance is { } matrix)
        {
            matrix.Column(j).CopyTo(target);
        }
        else
        {
            Product.Apply(Root, Root.RowToArray(j), target);
        }
    }

    /// <summary>The same covariance about zero.</summary>
    public BoxPrior Centred() => Array.TrueForAll(Mean, entry => entry == 0) ? this : FromRoot(Root, new double[Size]);

    /// <summary>The distribution given one variable. Projecting F keeps K positive semi-definite.</summary>
    public BoxPrior Given(int variable, double value)
    {
        Block<double> projected = Root.Clone();
        double[] row = projected.RowToArray(variable), slope = new double[Size], left = new double[Size];
        double[] mean = [.. Mean];
        double variance = Vectors.Dot(row, row);
        Product.Apply(projected, row, slope);
        Vectors.AddScaled(mean, (value - Mean[variable]) / variance, slope);
        for (int k = 0; k < row.Length; k++)
        {
            Vectors.AddScaled(projected.Column(k), -row[k] / variance, slope);
            Vectors.AddProduct(left, projected.Column(k), projected.Column(k), 1);
        }

        for (int i = 0; i < Size; i++)
        {
            for (int k = 0; k < row.Length && left[i] < Determined * Variance[i]; k++)
            {
                projected[i, k] = 0;
            }
        }

        return FromRoot(projected, mean);
    }
}

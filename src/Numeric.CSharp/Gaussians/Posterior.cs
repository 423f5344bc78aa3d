using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>
/// A frozen q, safe to share between threads: the operations that everything after EP asks for. The defaults work on
/// the full correlation matrix C, and a structure overrides those that it can do without.
/// </summary>
/// <remarks>
/// ρ is C without its diagonal, and its powers are element-wise. A factor with power D counts as D perfectly correlated
/// copies of itself, which puts 1 − 1/D on the diagonal of every power of ρ.
/// </remarks>
internal abstract class Posterior(Combination state)
{
    private readonly Lock forming = new();
    private DenseCorrelations? dense;

    public Combination State => state;

    public int Size => state.Sites.Count;

    /// <summary>C in full, formed on first use and never to be written. A fixed variable's row is zero.</summary>
    public Block<double> Correlation => Dense.Matrix;

    /// <summary>A bound on the rank of C.</summary>
    public virtual int RankBound => Size;

    /// <summary>How many roundings of the prior log Z has; null if it has those of a covariance in full.</summary>
    public virtual double? RoundingsInLogZ => null;

    /// <summary>The variables, each over its deviation, as points whose rows are those of C.</summary>
    public virtual Points Variables => new DensePoints(this, Correlation, () => Correlation);

    /// <summary>q of the weights behind a projected prior; null for any other.</summary>
    public virtual Weights? Weights => null;

    public DenseCorrelations Dense
    {
        get
        {
            lock (forming)
            {
                return dense ??= new DenseCorrelations(FormCorrelation(), state.Powers);
            }
        }
    }

    /// <summary>Writes the columns of C that belong to some variables.</summary>
    public virtual void Columns(ReadOnlySpan<int> variables, Block<double> target)
    {
        Block<double> correlation = Correlation;
        for (int k = 0; k < variables.Length; k++)
        {
            correlation.Column(variables[k]).CopyTo(target.Column(k));
        }
    }

    /// <summary>ρˡ wₗ for each exponent l at which <paramref name="weights"/> has a vector wₗ.</summary>
    public virtual PowerSums SumPowers(double[]?[] weights, CancellationToken cancellationToken) =>
        Dense.SumPowers(weights);

    /// <summary>The same where one digit is enough, so that a sampled sum need not grow.</summary>
    public virtual PowerSums SumPowersRoughly(double[]?[] weights, CancellationToken cancellationToken) =>
        SumPowers(weights, cancellationToken);

    /// <summary>The largest ρ² between each variable and another.</summary>
    public virtual double[] Closest(CancellationToken cancellationToken) => Dense.Closest();

    /// <summary>The sum of each triangle, split by the site at its third vertex.</summary>
    /// <param name="triangles">The triangles.</param>
    /// <param name="kappa">The weights of a vertex, by its degree and then by site.</param>
    /// <param name="finished">Is told how many triangles are done.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public virtual double[][] SumTriangles(
        Triangle[] triangles, double[][] kappa, Action<int> finished, CancellationToken cancellationToken) =>
        new DenseTriangles(Dense, kappa, cancellationToken).Sum(triangles, finished);

    /// <summary>Extends q to further points of the prior, which have no sites.</summary>
    public virtual Extension Extend(NewPoints points) =>
        throw new NotSupportedException("Only a prior can be extended to new points.");

    /// <summary>Writes rows of R F from one on, where R = (K + T⁻¹)⁻¹ = T − T Σ T, and F is the prior's root.</summary>
    public virtual void SolveForRoot(Block<double> root, int first, Block<double> rows)
    {
        var column = new double[Size];
        for (int j = 0; j < rows.Rows; j++)
        {
            SolveColumn(first + j, 0, column);
            for (int k = 0; k < root.Columns; k++)
            {
                rows[j, k] = Vectors.Dot(column, root.Column(k));
            }
        }
    }

    /// <summary>Writes column j of R = (K + T⁻¹)⁻¹ = T − T Σ T, from row <paramref name="from"/> ≤ j on.</summary>
    public void SolveColumn(int j, int from, Span<double> entries)
    {
        double[] strength = Strength;
        Vectors.Multiply(entries, Correlation.Column(j)[from..], strength.AsSpan(from), -strength[j]);
        entries[j - from] = state.Sites.Precision[j] * state.Retained(j);
    }

    /// <summary>τσ of each site.</summary>
    private double[] Strength
    {
        get
        {
            lock (forming)
            {
                return field ??=
                    [.. state.Marginals.Variance.Select(
                        (variance, i) => state.Sites.Precision[i] * Math.Sqrt(variance))];
            }
        }
    }

    /// <summary>A structure overrides this, or else <see cref="Columns"/>.</summary>
    protected virtual Block<double> FormCorrelation()
    {
        Hardware.RequireBytes((double)sizeof(double) * Size * Size, $"The covariances of {Size} variables need");
        var result = Block<double>.Create(Size, Size);
        Workers.ForRanges(Size, 64, 500.0 * Size * Size, (from, to) =>
            Columns([.. Enumerable.Range(from, to - from)], result.Slice(0, from, Size, to - from)));
        Product.Mirror(result);
        return result;
    }

    /// <summary>The diagonal of every power of ρ.</summary>
    public double SelfCorrelation(int j) => state.Powers is { } powers && j < Size ? 1 - 1 / powers[j] : 0;

    /// <summary>Turns a lower triangle a into the full matrix sign × scaleᵢ aᵢⱼ scaleⱼ with a unit diagonal.</summary>
    public static Block<double> Normalize(Block<double> lower, double[] scale, double sign)
    {
        Workers.ForRanges(lower.Rows, 64, 10.0 * lower.Rows * lower.Rows, (from, to) =>
        {
            for (int j = from; j < to; j++)
            {
                Span<double> column = lower.Column(j)[j..];
                Vectors.Multiply(column, column, scale.AsSpan(j), sign * scale[j]);
                column[0] = 1;
            }
        });
        Product.Mirror(lower);
        return lower;
    }

    /// <summary>Forms C now, for a posterior that must not read its workspace later.</summary>
    public Posterior Formed()
    {
        _ = Dense;
        return this;
    }
}

using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians.Classes;

/// <summary>The matrices behind q for a <see cref="MarginPrior"/>.</summary>
/// <remarks>
/// With a rival's noise integrated out, a site of precision τ ties the label's noisy value h to the rival's latent
/// value with precision a = τ / (1 + τ), and the label's own noise ties h to its latent value with a = 1. Given h the
/// classes are independent, with E_c = (K + diag(1/a_c))⁻¹, and h has precision Σ E_c = L Lᵀ. With X_c = E_c L⁻ᵀ,
/// R = (prior + T⁻¹)⁻¹ is the rivals' rows and columns of Q, whose blocks are Q_cd = δ_cd E_c − X_c X_dᵀ.
/// </remarks>
internal sealed class MarginFactor
{
    /// <summary>The precision that stands for zero: too small to matter, and large enough to divide by.</summary>
    public const double Faintest = 1e-30;

    private readonly Block<double> covariance;
    private readonly Block<double> lower;

    public MarginFactor(Block<double> covariance, int classes)
    {
        int points = covariance.Rows;
        (this.covariance, lower) = (covariance, Block<double>.Create(points, points));
        Ties = [.. Enumerable.Range(0, classes).Select(_ => new double[points])];
        Within = [.. Ties.Select(_ => Block<double>.Create(points, points))];
        Across = [.. Ties.Select(_ => Block<double>.Create(points, points))];
    }

    /// <summary>a, by class and point.</summary>
    public double[][] Ties { get; }

    /// <summary>E_c.</summary>
    public Block<double>[] Within { get; }

    /// <summary>X_c.</summary>
    public Block<double>[] Across { get; }

    /// <summary>Half of log det L Lᵀ + Σ log det (I + √a K √a).</summary>
    public double HalfLogDeterminant { get; private set; }

    private int Points => covariance.Rows;

    /// <summary>
    /// Brings the matrices up to date with <see cref="Ties"/>. False if rounding makes one indefinite.
    /// </summary>
    public bool TryFactor(CancellationToken cancellationToken)
    {
        var halves = new double[Ties.Length];
        double operations = (double)Ties.Length * Points * Points * Points;
        Workers.For(Ties.Length, operations, c => halves[c] = Invert(c, cancellationToken));
        Array.Clear(lower.Data);
        foreach (Block<double> within in Within)
        {
            Vectors.AddScaled(lower.Data, 1, within.Data);
        }

        if (double.IsNaN(halves.Sum()) || !Cholesky.TryFactor(lower, cancellationToken))
        {
            return false;
        }

        HalfLogDeterminant = halves.Sum() + Cholesky.HalfLogDeterminant(lower);
        Workers.For(Ties.Length, operations, c =>
        {
            cancellationToken.ThrowIfCancellationRequested();
            Within[c].CopyTo(Across[c]);
            Triangular.SolveRows(Across[c], lower);
        });
        return true;
    }

    /// <summary>Q z, both by class and point.</summary>
    public double[][] Apply(double[][] z)
    {
        double[][] result = [.. Ties.Select(_ => new double[Points])];
        double[] shared = new double[Points], part = new double[Points];
        for (int c = 0; c < z.Length; c++)
        {
            Product.Apply(Within[c], z[c], result[c]);
            Vectors.AddScaled(shared, 1, result[c]);
        }

        Cholesky.Solve(lower, shared);
        for (int c = 0; c < z.Length; c++)
        {
            Product.Apply(Within[c], shared, part);
            Vectors.AddScaled(result[c], -1, part);
        }

        return result;
    }

    /// <summary>Forms E_c = √a B⁻¹ √a, with B = I + √a K √a. Returns ½ log det B, or NaN.</summary>
    private double Invert(int c, CancellationToken cancellationToken)
    {
        double[] root = Array.ConvertAll(Ties[c], Math.Sqrt);
        Block<double> work = Across[c], within = Within[c];
        for (int j = 0; j < Points; j++)
        {
            Vectors.Multiply(work.Column(j)[j..], covariance.Column(j)[j..], root.AsSpan(j), root[j]);
            work[j, j]++;
        }

        if (!Cholesky.TryFactor(work, cancellationToken))
        {
            return double.NaN;
        }

        double half = Cholesky.HalfLogDeterminant(work);
        Triangular.Invert(work, VectorWidth.Widest, cancellationToken);
        Triangular.Gram(work, within);
        for (int j = 0; j < Points; j++)
        {
            Vectors.Multiply(within.Column(j)[j..], within.Column(j)[j..], root.AsSpan(j), root[j]);
        }

        Product.Mirror(within);
        return half;
    }
}

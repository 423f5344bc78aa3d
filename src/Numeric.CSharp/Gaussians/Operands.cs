using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>ρˡ wₗ, by exponent l.</summary>
/// <param name="ByExponent">The sums, with an empty array where there were no weights.</param>
/// <param name="Errors">Where the sums were sampled or cut short, the likely error of each wₗ · ρˡ wₗ.</param>
internal sealed record PowerSums(double[][] ByExponent, double[]? Errors = null)
{
    /// <summary>Room for the sums of these weights.</summary>
    public static PowerSums For(double[]?[] weights) =>
        new(Array.ConvertAll(weights, vector => new double[vector?.Length ?? 0]));
}

/// <summary>Σ κ(a) κ(b) κ(c) ρ_ab^AB ρ_ac^AC ρ_bc^BC, where each vertex has the κ of its degree.</summary>
internal sealed record Triangle(int AB, int AC, int BC);

/// <summary>diag(Weights) ρ^Exponent diag(Weights) × Scale. Sums is ρ^(Exponent + 1) Weights.</summary>
internal sealed record PairTerm(int Exponent, double[] Weights, double Scale, double[] Sums);

/// <summary>The matrix W = diag(Diagonal) + Σ Terms, which is never formed in full.</summary>
internal sealed class PairWeights(double[] diagonal, PairTerm[] terms)
{
    public double[] Diagonal => diagonal;

    public PairTerm[] Terms => terms;
}

/// <summary>Further points of a prior, described in whichever way its posterior asks for.</summary>
internal abstract class NewPoints
{
    public abstract double[] PriorVariance { get; }

    /// <summary>A new block of their prior covariances with the variables, with a row for each point.</summary>
    public abstract Block<double> Covariances();

    /// <summary>A new block of their prior covariances with each other. Its diagonal is not read.</summary>
    public virtual Block<double> Among()
    {
        Block<double> rows = Loadings(), among = Block<double>.Create(rows.Rows, rows.Rows);
        Product.Multiply(among, rows, rows.Transposed);
        return among;
    }

    /// <summary>A new block of their rows of the prior's root F. The variance that it leaves is independent.</summary>
    public abstract Block<double> Loadings();

    /// <summary>Their times, if the prior is a chain.</summary>
    public virtual double[] Times() => throw new NotSupportedException("Only the points of a chain have times.");
}

/// <summary>q at further points: their means less the prior's, their variances, and their ties to the sites.</summary>
internal sealed record Extension(double[] Offset, double[] Variance, Points Points);

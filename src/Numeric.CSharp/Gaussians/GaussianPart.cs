using Wick.Numeric.Dense;

namespace Wick.Numeric.Gaussians;

/// <summary>
/// The Gaussian part f₀ of a model. It is immutable: each solve combines it with sites in a <see cref="Workspace"/> of
/// its own, and freezes that into a <see cref="Posterior"/>.
/// </summary>
/// <param name="origin">The point about which sites are written: the prior mean, if there is one.</param>
internal abstract class GaussianPart(double[] origin)
{
    /// <summary>Up to this size, the work of K in full stays under a minute.</summary>
    protected const int LargestInFull = 10_000;

    /// <summary>The highest rank that is looked for where K is too large to form.</summary>
    private const int ProbedRank = 32;

    public double[] Origin { get; } = origin;

    public int Size => Origin.Length;

    /// <summary>Each variable's variance if f₀ is a distribution, and otherwise null.</summary>
    public virtual double[]? PriorVariance => null;

    /// <summary>J and θ, if f₀ is given as exp(½ xᵀJx + θᵀx).</summary>
    public virtual (Block<double> Couplings, double[] Fields)? NaturalForm => null;

    /// <summary>About how many operations it takes to combine f₀ with sites.</summary>
    public virtual double SweepOperations => 2.0 / 3 * Size * Size * Size;

    /// <summary>Whether a Newton step costs little more than a plain sweep.</summary>
    public virtual bool SuitsNewtonSteps => true;

    /// <summary>The error of a prior covariance as it is held, relative to the two deviations.</summary>
    public virtual double Resolution => 1e-16;

    /// <summary>Whether f₀ is log-concave, as every prior is.</summary>
    public virtual bool IsLogConcave => true;

    public abstract Workspace NewWorkspace();

    /// <summary>
    /// Overlapping pieces that each keep variables all but independent of the rest; none unless long.
    /// </summary>
    public virtual Piece[] Pieces() => [];

    /// <summary>Refuses a solve with these options that cannot fit in memory.</summary>
    public virtual void RequireMemory(InferenceOptions options) => Hardware.RequireMemory(Size, options);

    /// <summary>The prior covariance in full; null if there is none, or if it is too large to form.</summary>
    public virtual Block<double>? Covariance() => null;

    /// <summary>F with K = F Fᵀ, if the prior has at most this rank.</summary>
    public virtual Block<double>? Root(int highestRank, CancellationToken cancellationToken) =>
        Covariance() is { } covariance ? PivotedCholesky.Factor(covariance, highestRank, cancellationToken) : null;

    /// <summary>F from a few columns of K.</summary>
    protected Block<double>? RootFrom(PivotedCholesky.ColumnSource column, int highestRank, CancellationToken token) =>
        PivotedCholesky.Of(
            PriorVariance!, column, Size > LargestInFull ? Math.Min(highestRank, ProbedRank) : highestRank, token)
            ?.Root;

    /// <summary>K from its columns, unless it is too large.</summary>
    protected Block<double>? InFull(PivotedCholesky.ColumnSource column)
    {
        if (Size > LargestInFull)
        {
            return null;
        }

        Hardware.RequireMemory(Size);
        var full = Block<double>.Create(Size, Size);
        for (int j = 0; j < Size; j++)
        {
            column(j, full.Slice(0, j, Size, 1));
        }

        return full;
    }
}

/// <summary>Some variables, the range of them that lies well inside, and a way to make their own prior.</summary>
internal sealed record Piece(int[] Variables, Range Kept, Func<GaussianPart> Prior);

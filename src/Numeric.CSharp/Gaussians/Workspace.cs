namespace Wick.Numeric.Gaussians;

/// <summary>Where one solve combines a Gaussian part with sites, again and again. It belongs to one thread.</summary>
internal abstract class Workspace
{
    private bool frozen;

    /// <summary>Whether marginals good to about four digits will do, as they will far from a fixed point.</summary>
    public bool MayBeRough { get; set; }

    /// <summary>Whether the last combination took that leave. It can be peeked at, but must not be frozen.</summary>
    public virtual bool IsRough => false;

    /// <summary>Sites for which q is a proper Gaussian.</summary>
    public virtual Sites Start(Factor[] factors) => new(factors.Length);

    /// <summary>Finds the marginals of q ∝ f₀ ∏ sites. Returns false if q is not a proper Gaussian.</summary>
    public bool TryCombine(Sites sites, Marginals marginals, CancellationToken cancellationToken) => frozen
        ? throw new InvalidOperationException("The workspace now belongs to a posterior.")
        : Combine(sites, marginals, cancellationToken);

    /// <summary>Hands the q last combined over to a posterior. The workspace cannot be used again.</summary>
    public Posterior Freeze(Combination last)
    {
        frozen = true;
        return Describe(last, lasting: true);
    }

    /// <summary>
    /// The correlations of the q last combined. They hold through further sweeps, until the next peek.
    /// </summary>
    public Posterior Peek(Combination last) => Describe(last, lasting: false);

    protected abstract bool Combine(Sites sites, Marginals marginals, CancellationToken cancellationToken);

    /// <summary>
    /// A posterior that is <paramref name="lasting"/> may keep the workspace's buffers and read them later. Any other
    /// must take what its sums of ρ need at once.
    /// </summary>
    protected abstract Posterior Describe(Combination last, bool lasting);
}

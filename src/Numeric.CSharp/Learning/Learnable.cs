using Wick.Numeric.Propagation;

namespace Wick.Numeric.Learning;

/// <summary>A model at some values of its unknowns.</summary>
/// <param name="Problem">What EP is to solve.</param>
/// <param name="Gradient">∂ log Z_EP / ∂ value of each unknown, at the problem's fixed point.</param>
internal sealed record Trial(SiteProblem Problem, Func<FixedPoint, double[]> Gradient)
{
    /// <summary>The Fisher information in each value at the fixed point, if it is known roughly.</summary>
    public Func<FixedPoint, double[]?>? Information { get; init; }
}

/// <summary>
/// All that the <see cref="Learner"/> knows of a model. Values are always in the order of <see cref="Unknowns"/>.
/// </summary>
internal abstract class Learnable
{
    public abstract IReadOnlyList<Unknown> Unknowns { get; }

    /// <summary>
    /// Whether the evidence is likely to have several maxima, so that a long search is worth doubling.
    /// </summary>
    public virtual bool IsRugged => false;

    /// <summary>The operations that a trial and its gradient take, besides EP's sweeps.</summary>
    public virtual double TrialOperations => 0;

    /// <summary>The sites that the first EP starts from; by default the Gaussian part's own.</summary>
    public virtual WarmStart? FirstSites => null;

    /// <summary>The place of a noise that may go to zero while all else stays as it is, or −1.</summary>
    public virtual int NoisePlace => -1;

    public double[] Start => [.. Unknowns.Select(unknown => unknown.Start)];

    /// <exception cref="WickException">The model does not exist at these values.</exception>
    public abstract Trial At(double[] values, CancellationToken cancellationToken);

    /// <summary>The values that are always climbed from. They may be chosen by their log Z_EP.</summary>
    public virtual IEnumerable<double[]> Starts(Func<double[], double> evidence) => [Start];

    /// <summary>
    /// Groups of further starts, given the best values so far. While the work allows, the search climbs from the start
    /// of each group that has the most evidence.
    /// </summary>
    public virtual IEnumerable<IEnumerable<double[]>> Alternatives(Func<double[]> best) => [];

    /// <summary>A note on where the search ended, given the gain in evidence from there to any other values.</summary>
    public virtual string? Explain(double[] values, Func<double[], double> gain) => null;
}

using Wick.Numeric.Fitting;
using Wick.Numeric.Learning;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Terms;

/// <summary>A fixed point, with q of one term's weights in that term's own numbers.</summary>
internal readonly record struct TermPosterior(FixedPoint Point, int First)
{
    public double Mean(int j) => Point.Posterior.Weights!.Mean(First + j);

    /// <summary>For one weight, or for two that share a row.</summary>
    public double Covariance(int j, int k) => Point.Posterior.Weights!.Covariance(First + j, First + k);
}

/// <summary>
/// A term that is some columns of a design times standard normal weights z. Any number of them add up. Values are
/// always the term's own, in the order of <see cref="Unknowns"/>.
/// </summary>
internal abstract class DesignTerm(TermRows rows, LatentUnits units) : Term(rows)
{
    public LatentUnits Units => units;

    public virtual Unknown[] Unknowns => [];

    /// <summary>The weights of a lower rank are eliminated first.</summary>
    public virtual int Rank => 0;

    public override LatentModel ModelOf(Term[] terms, Training training, int seed, CancellationToken cancellationToken) =>
        new SumModel(terms, training);

    /// <summary>The term in some rows. It stores the same entries at all values, zeros included.</summary>
    public abstract Linear At(TermRows rows, double[] values);

    /// <summary>What the term reports of itself: its coefficients, or the effects of its levels.</summary>
    public abstract Linear Effects(double[] values);

    /// <summary>∂ log Z_EP / ∂ value.</summary>
    public virtual double[] Gradient(double[] values, TermPosterior q) => [];

    /// <summary>Roughly the Fisher information in each value, which shortens the search; null if unknown.</summary>
    public virtual double[]? Information(double[] values, TermPosterior q) => Unknowns.Length == 0 ? [] : null;

    /// <summary>Notes on where the search ended.</summary>
    public virtual IEnumerable<string> Explain(double[] values, IReadOnlyList<Term> all) => [];

    /// <summary>What the user should know of the posterior, given the term's effects.</summary>
    public virtual IEnumerable<string> Notes(Factor[] factors, Prediction[] effects) => [];
}

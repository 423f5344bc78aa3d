using Wick.Numeric.Dense;

namespace Wick.Numeric.Fitting;

/// <summary>What a term sees of some rows.</summary>
/// <param name="Numbers">A row for each, and a column for each of the term's inputs.</param>
/// <param name="Levels">Each row's level from 0, if the term has any. In further rows, −1 is a new level.</param>
internal sealed record TermRows(Block<double> Numbers, int[]? Levels = null)
{
    public int Count => Numbers.Rows;

    /// <summary>Whether the term is 0 in these rows, as a random effect is for the population.</summary>
    public bool IsZero { get; init; }
}

/// <summary>Some rows as each term of a model sees them, and what is added to their sum as it is.</summary>
internal sealed record ModelRows(TermRows[] Terms, double[]? Offset = null);

/// <summary>One summand of a model's latent values, with its training rows. It is immutable.</summary>
internal abstract class Term(TermRows rows)
{
    public TermRows Rows => rows;

    /// <summary>The model of some terms, of which this is the first, with the Gaussian part that suits them.</summary>
    public abstract LatentModel ModelOf(Term[] terms, Training training, int seed, CancellationToken cancellationToken);
}

using Wick.Data.Columns;
using Wick.Data.Json;
using Wick.Numeric.Fitting;
using Wick.Numeric.Terms;

namespace Wick.Data.Terms;

/// <summary>What a term is made from. It is safe to share.</summary>
/// <param name="rows">The training rows.</param>
/// <param name="counts">How many times each counts.</param>
/// <param name="units">Finds the scale of the latent values.</param>
internal sealed class TermSource(FeatureRows rows, double[] counts, Func<LatentUnits> units)
{
    private readonly System.Collections.Concurrent.ConcurrentDictionary<string, GroupLevels> groups = [];
    private readonly Lazy<LatentUnits> found = new(units);

    public FeatureRows Rows => rows;

    public double[] Counts => counts;

    public LatentUnits Units => found.Value;

    /// <summary>The linear predictor in a row, as its own observation suggests.</summary>
    public Func<int, double> Guess { get; init; } = _ => 0;

    /// <summary>The combinations of some features' levels that the rows have.</summary>
    public GroupLevels LevelsOf(IReadOnlyList<int> group) =>
        groups.GetOrAdd(string.Join(':', group), _ => new GroupLevels(group, rows.Features));
}

/// <summary>
/// How coded features become one term of a model. It is plain data that holds no rows, and a saved model keeps its
/// properties. A subclass named ThingCode is found by itself, and is saved as <c>"term": "thing"</c>.
/// </summary>
internal abstract record TermCode : ISavedByKind
{
    /// <summary>Whether its effects are those of a sample from a population, for which they are 0.</summary>
    internal bool IsRandom => this is GroupCode or SeriesCode or MapCode;

    /// <summary>The term on its training rows.</summary>
    /// <exception cref="Numeric.WickException">The rows do not suit it.</exception>
    public abstract Term Create(TermSource source);

    /// <summary>Further rows, as the term sees them.</summary>
    public abstract TermRows RowsOf(FeatureRows rows, TermSource source);

    /// <summary>Whether this is a whole term of these features, which a damaged file's need not be.</summary>
    public abstract bool Suits(CodedFeature[] features);

    /// <summary>The code that makes a term as the fit left it, if that revised any default.</summary>
    public virtual TermCode AsFitted(Term term) => this;

    /// <summary>The random effects that it reports, given its values and the posterior of its effects.</summary>
    public virtual IEnumerable<GroupEffects> Report(
        TermSource source, Term term, double[] values, Coefficient.Maker make) =>
        [];
}

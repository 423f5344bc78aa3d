using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>What is found once for a sparse design, whatever its values. It is safe to share.</summary>
internal sealed class Projection
{
    /// <summary>
    /// An arrow below this many operations for each entry of the design is not worth a search for better.
    /// </summary>
    private const double CheapOperations = 300;

    /// <summary>An arrow can also be sampled by blocks, so it is kept unless it costs this many times more.</summary>
    private const double ArrowPreference = 2;

    /// <summary>Vectors of length N that a corrected solve holds at its peak.</summary>
    private const int VectorsHeld = 120;

    /// <summary>Vectors of the rows and of the weights that it holds for each set that sums to zero.</summary>
    private const int VectorsPerSum = 10;

    private readonly IndexLists columns;

    /// <summary>Where each entry of the ordered design is in the given one.</summary>
    private readonly int[] sources;
    private readonly Lazy<Neighbourhoods> near;

    /// <param name="design">A, of which only the places of the entries count.</param>
    /// <param name="ranks">Columns of a lower rank are put into blocks first.</param>
    /// <param name="prior">The prior of any weights that are tied, of which again only the places count.</param>
    /// <exception cref="WickException">The factor of the precision cannot fit in memory.</exception>
    public Projection(SparseRows design, int[]? ranks = null, WeightPrior? prior = null)
        : this(design, prior, Cheapest(Stacked(design, prior), ranks))
    {
    }

    /// <summary>With a given pattern, which is that of the design above the prior's rows.</summary>
    public Projection(SparseRows design, WeightPrior? prior, IFactorPattern pattern)
    {
        double sums = prior?.ZeroSums.Length ?? 0;
        string whoNeeds = FormattableString.Invariant(
            $"{design.Count} rows on {design.Width} weights, whose precision fills {pattern.Entries:N0} entries, need");
        Hardware.RequireBytes(
            sizeof(double) * ((double)VectorsHeld * design.Count + pattern.NumbersHeld
                + VectorsPerSum * sums * (design.Count + design.Width)),
            whoNeeds);
        if (pattern.Entries > Array.MaxLength)
        {
            throw new WickException($"{whoNeeds} more entries than an array can hold.");
        }

        (Pattern, (columns, sources)) = (pattern, design.Columns.Renamed(pattern.Places));

        // A sparse factor means that levels meet only nearby ones, so the rows too lead from one to its neighbours.
        IndexLists? ties = (pattern is BlockPattern ? prior?.Rows : Stacked(design, prior))?.Columns;
        HasTies = ties is not null;
        near = new(() => new Neighbourhoods(columns, pattern.Places.Length, ties?.Renamed(pattern.Places).Lists));
    }

    public IFactorPattern Pattern { get; }

    /// <summary>Whether rows can be near without sharing a level.</summary>
    public bool HasTies { get; }

    public Neighbourhoods Near => near.Value;

    /// <summary>The design in the pattern's order, with the values of its entries as they were given.</summary>
    public SparseRows Ordered(double[] values)
    {
        var ordered = new double[sources.Length];
        for (int k = 0; k < ordered.Length; k++)
        {
            ordered[k] = values[sources[k]];
        }

        return new(Pattern.Places.Length, columns, ordered);
    }

    private static SparseRows Stacked(SparseRows design, WeightPrior? prior) =>
        prior is null ? design : design.Above(prior.Rows);

    private static IFactorPattern Cheapest(SparseRows rows, int[]? ranks)
    {
        var arrow = new BlockPattern(rows, ranks);
        return arrow.Operations > CheapOperations * rows.Values.Length
            && SupernodePattern.Of(rows.Columns, rows.Width) is var sparse
            && ArrowPreference * sparse.Operations < arrow.Operations
            ? sparse
            : arrow;
    }
}

using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>q of the independent variables z behind a projected prior, in the order of its pattern.</summary>
internal sealed record Weights(ArrowFactor Factor, double[] Mean, double[] Variance);

/// <summary>What is found once for a sparse design, whatever the scales of its columns. It is safe to share.</summary>
internal sealed class Projection
{
    /// <summary>
    /// The n rows of a level add about 1/n to log R, and alike, so a sample of them serves where there are more.
    /// </summary>
    private const int LargestLevel = 256;

    /// <summary>The near pairs take 12 bytes each. There may be this many for each row, or this many in all.</summary>
    private const double PairsPerRow = 40;
    private const double FreePairs = 4e6;

    private readonly Lazy<IndexLists> near;

    /// <inheritdoc cref="BlockPattern(SparseRows, int[])"/>
    public Projection(SparseRows design, int[]? ranks = null)
    {
        Pattern = new BlockPattern(design, ranks);
        near = new(FindNear);
    }

    public BlockPattern Pattern { get; }

    /// <summary>Each row, and those with which it shares a column that few rows have. Other pairs are far.</summary>
    public IndexLists Near => near.Value;

    private IndexLists FindNear()
    {
        SparseRows design = Pattern.Design;
        IndexLists rowsOf = design.Columns.Transposed(design.Width);
        var isSmall = new bool[design.Width];
        var counted = new int[design.Count];
        double room = Math.Max(FreePairs, PairsPerRow * design.Count);
        foreach (int column in Enumerable.Range(Pattern.Dense, design.Width - Pattern.Dense).OrderBy(rowsOf.Length))
        {
            // A level's slopes have the same rows as its intercept, and add no pairs.
            int size = rowsOf.Length(column), twin = size > 0 ? counted[rowsOf[column][0]] - 1 : -1;
            if (size is 0 or > LargestLevel || (twin >= 0 && rowsOf[twin].SequenceEqual(rowsOf[column])))
            {
                continue;
            }

            room -= size * size;
            (isSmall[column], counted[rowsOf[column][0]]) = (room >= 0, column + 1);
        }

        return IndexLists.OfUnions(design.Count, design.Count, (row, take) =>
        {
            take(row);
            foreach (int column in design.Columns[row])
            {
                foreach (int other in isSmall[column] ? rowsOf[column] : [])
                {
                    take(other);
                }
            }
        });
    }
}

using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>What is found once for a sparse design, whatever its values. It is safe to share.</summary>
internal sealed class Projection
{
    /// <summary>
    /// The n rows of a level add about 1/n to log R, and alike, so a sample of them serves where there are more.
    /// </summary>
    private const int LargestLevel = 256;

    /// <summary>The near pairs take 12 bytes each. There may be this many for each row, or this many in all.</summary>
    private const double PairsPerRow = 40;
    private const double FreePairs = 4e6;

    private readonly IndexLists columns;

    /// <summary>Where each entry of the ordered design is in the given one.</summary>
    private readonly int[] sources;
    private readonly Lazy<IndexLists> near;

    /// <inheritdoc cref="BlockPattern(SparseRows, int[])"/>
    public Projection(SparseRows design, int[]? ranks = null)
    {
        Pattern = new BlockPattern(design, ranks);
        (columns, sources) = design.Columns.Renamed(Pattern.Places);
        near = new(FindNear);
    }

    public IFactorPattern Pattern { get; }

    /// <summary>Each row, and those with which it shares a column that few rows have. Other pairs are far.</summary>
    public IndexLists Near => near.Value;

    private int Width => Pattern.Places.Length;

    /// <summary>The design in the pattern's order, with the values of its entries as they were given.</summary>
    public SparseRows Ordered(double[] values) =>
        new(Width, columns, Array.ConvertAll(sources, source => values[source]));

    /// <summary>
    /// The rows that share a small level with each of some points. One that has no small level takes an even share of
    /// the rows of its rarest column.
    /// </summary>
    public (IndexLists Lists, double[] Shares) NearTo(SparseRows points)
    {
        IndexLists rowsOf = columns.Transposed(Width);
        var shares = new double[points.Count];
        return (IndexLists.OfUnions(points.Count, columns.Count, (point, take) =>
        {
            int[] levels = [.. points.Columns[point].ToArray().OrderBy(rowsOf.Length)];
            int rarest = levels is [int first, ..] ? rowsOf.Length(first) : 0;
            shares[point] = Math.Min(1, (double)LargestLevel / rarest);
            foreach (int level in levels.Where((level, k) => k == 0 || rowsOf.Length(level) <= LargestLevel))
            {
                for (long k = 0, size = rowsOf.Length(level), count = Math.Min(size, LargestLevel); k < count; k++)
                {
                    take(rowsOf[level][(int)(k * size / count)]);
                }
            }
        }), shares);
    }

    private IndexLists FindNear()
    {
        IndexLists rowsOf = columns.Transposed(Width);
        var isSmall = new bool[Width];
        var counted = new int[columns.Count];
        double room = Math.Max(FreePairs, PairsPerRow * columns.Count);
        foreach (int column in Enumerable.Range(0, Width).OrderBy(rowsOf.Length))
        {
            // A level's slopes have the same rows as its intercept, and add no pairs.
            int size = rowsOf.Length(column), twin = size > 0 ? counted[rowsOf[column][0]] - 1 : -1;
            if (size is 0 or > LargestLevel || size == columns.Count
                || (twin >= 0 && rowsOf[twin].SequenceEqual(rowsOf[column])))
            {
                continue;
            }

            room -= size * size;
            (isSmall[column], counted[rowsOf[column][0]]) = (room >= 0, column + 1);
        }

        return IndexLists.OfUnions(columns.Count, columns.Count, (row, take) =>
        {
            take(row);
            foreach (int column in columns[row])
            {
                foreach (int other in isSmall[column] ? rowsOf[column] : [])
                {
                    take(other);
                }
            }
        });
    }
}

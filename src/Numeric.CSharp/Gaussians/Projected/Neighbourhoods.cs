using Wick.Numeric.Sparse;

namespace Wick.Numeric.Gaussians.Projected;

/// <summary>
/// Which rows of a design are near each other: those that share a column which few rows have, and those whose columns
/// are a few ties apart. Other pairs are far, and weakly correlated.
/// </summary>
internal sealed class Neighbourhoods
{
    /// <summary>
    /// The n rows of a level add about 1/n to log R, and alike, so a sample of them serves where there are more.
    /// </summary>
    private const int LargestLevel = 256;

    /// <summary>The near pairs take 12 bytes each. There may be this many for each row, or this many in all.</summary>
    private const double PairsPerRow = 40;
    private const double FreePairs = 4e6;

    /// <summary>
    /// Ties are followed until a row has about this many neighbours, whose sites screen it from others.
    /// </summary>
    private const int TiedPerRow = 64;

    /// <summary>The weights from which the number of neighbours at each distance is judged.</summary>
    private const int Probes = 64;

    private readonly IndexLists columns;
    private readonly IndexLists rowsOf;

    /// <summary>For each column, those whose rows are near its own. A large level has none.</summary>
    private readonly IndexLists reach;

    /// <param name="columns">The columns of each row of the design.</param>
    /// <param name="width">The number of columns.</param>
    /// <param name="ties">The columns of each row that ties them, if there are any.</param>
    public Neighbourhoods(IndexLists columns, int width, IndexLists? ties)
    {
        (this.columns, rowsOf) = (columns, columns.Transposed(width));
        var isSmall = new bool[width];
        var counted = new int[columns.Count];
        double room = Math.Max(FreePairs, PairsPerRow * columns.Count);
        foreach (int column in Enumerable.Range(0, width).Where(IsLevel).OrderBy(rowsOf.Length))
        {
            // A level's slopes have the same rows as its intercept, and add no pairs.
            int size = rowsOf.Length(column), twin = counted[rowsOf[column][0]] - 1;
            if (twin < 0 || !rowsOf[twin].SequenceEqual(rowsOf[column]))
            {
                room -= size * size;
                (isSmall[column], counted[rowsOf[column][0]]) = (room >= 0, column + 1);
            }
        }

        Func<int, IEnumerable<int>> tied =
            ties is null ? _ => [] : WithinReach(ties, Math.Min(room / columns.Count, TiedPerRow));
        reach = IndexLists.OfUnions(width, width, (column, take) =>
        {
            foreach (int other in isSmall[column] ? tied(column).Append(column) : tied(column))
            {
                take(other);
            }
        });
        OfRows = IndexLists.OfUnions(columns.Count, columns.Count, (row, take) =>
        {
            take(row);
            TakeNear(columns[row], take);
        });
    }

    /// <summary>Each row, and those near it.</summary>
    public IndexLists OfRows { get; }

    /// <summary>
    /// The rows near each of some points. One without a small level takes an even share of its rarest column's rows.
    /// </summary>
    public (IndexLists Lists, double[] Shares) Of(SparseRows points)
    {
        var shares = new double[points.Count];
        return (IndexLists.OfUnions(points.Count, columns.Count, (point, take) =>
        {
            int rarest = points.Columns[point].ToArray().DefaultIfEmpty().MinBy(rowsOf.Length);
            long size = rowsOf.Length(rarest), count = Math.Min(size, LargestLevel);
            shares[point] = size > count ? (double)count / size : 1;
            for (int k = 0; k < count; k++)
            {
                take(rowsOf[rarest][(int)(k * size / count)]);
            }

            TakeNear(points.Columns[point], take);
        }), shares);
    }

    private bool IsLevel(int column) =>
        rowsOf.Length(column) is > 0 and <= LargestLevel && rowsOf.Length(column) < columns.Count;

    private void TakeNear(ReadOnlySpan<int> own, Action<int> take)
    {
        foreach (int column in own)
        {
            foreach (int near in reach[column])
            {
                foreach (int row in rowsOf[near])
                {
                    take(row);
                }
            }
        }
    }

    /// <summary>The levels within one distance of each level, the same for all so that nearness is mutual.</summary>
    private Func<int, IEnumerable<int>> WithinReach(IndexLists ties, double rowsInReach)
    {
        IndexLists tiesOf = ties.Transposed(rowsOf.Count);
        int[] metBy = new int[rowsOf.Count];
        int searches = 0;
        List<int> Within(int start, int distance)
        {
            List<int> found = [start];
            metBy[start] = ++searches;
            for (int next = 0; distance > 0; distance--)
            {
                for (int end = found.Count; next < end; next++)
                {
                    foreach (int tie in tiesOf[found[next]])
                    {
                        foreach (int other in ties[tie])
                        {
                            if (metBy[other] != searches && (IsLevel(other) || rowsOf.Length(other) == 0))
                            {
                                metBy[other] = searches;
                                found.Add(other);
                            }
                        }
                    }
                }
            }

            return found.FindAll(IsLevel);
        }

        bool IsTied(int column) => tiesOf.Length(column) > 0 && IsLevel(column);
        int[] all = [.. Enumerable.Range(0, rowsOf.Count).Where(IsTied)];
        int[] probes = [.. all.Where((_, k) => k % (all.Length / Probes + 1) == 0)];
        int radius = 0;
        double RowsWithin(int probe) =>
            Within(probe, radius + 1).SelectMany(level => rowsOf[level].ToArray()).Distinct().Count();
        while (radius < TiedPerRow / 2 && probes.Length > 0 && probes.Average(RowsWithin) <= rowsInReach)
        {
            radius++;
        }

        return column => radius > 0 && IsTied(column) ? Within(column, radius) : [];
    }
}

namespace Wick.Numeric.Dense;

/// <summary>
/// K = F Fᵀ with as few columns as K's rank, in O(N r²), from r columns of K. Each step takes the variable that has the
/// largest share of its variance left, so the result does not depend on the variables' scales.
/// </summary>
/// <param name="Root">F. A variable's row is exactly zero after the column in which its variance ran out.</param>
/// <param name="Pivots">The variable that each step took. Their rows of F form a lower triangle.</param>
/// <param name="IsComplete">Whether no variance is left.</param>
internal sealed record PivotedCholesky(Block<double> Root, int[] Pivots, bool IsComplete)
{
    /// <summary>
    /// Room is made for this many columns at first, since most matrices that have a low rank have less.
    /// </summary>
    private const int FirstColumns = 32;

    /// <summary>Writes column j of K into a block of one column.</summary>
    public delegate void ColumnSource(int j, Block<double> column);

    /// <summary>After this many steps, a variable with less than this share of its variance left has none.</summary>
    public static double Resolution(int rank) => 1e-14 * Math.Sqrt(rank + 1);

    /// <summary>F, or null if the rank of the positive semi-definite K is above <paramref name="maxRank"/>.</summary>
    public static Block<double>? Factor(Block<double> k, int maxRank, CancellationToken cancellationToken = default) =>
        Of(k, maxRank, cancellationToken)?.Root;

    public static PivotedCholesky? Of(Block<double> k, int maxRank, CancellationToken cancellationToken = default) =>
        Of(k.Diagonal(), (j, column) => k.Column(j).CopyTo(column.Column(0)), maxRank, cancellationToken);

    /// <summary>The same for a K that is never formed.</summary>
    public static PivotedCholesky? Of(
        double[] diagonal, ColumnSource source, int maxRank, CancellationToken cancellationToken) =>
        Leading(diagonal, source, maxRank, cancellationToken) is { IsComplete: true } whole ? whole : null;

    /// <summary>The first steps alone, which may leave some variance unexplained.</summary>
    /// <remarks>The caller may choose each pivot, given the variances that are left, among those above zero.</remarks>
    public static PivotedCholesky Leading(
        double[] diagonal, ColumnSource source, int maxRank, CancellationToken cancellationToken,
        Func<double[], int>? choose = null)
    {
        int n = diagonal.Length;
        var factor = Block<double>.Create(n, Math.Min(maxRank, FirstColumns));
        double[] left = [.. diagonal];
        List<int> pivots = [];
        for (int rank = 0; ; rank++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            int pivot = -1;
            double spent = Resolution(rank), largest = spent;
            for (int i = 0; i < n; i++)
            {
                left[i] = left[i] > spent * diagonal[i] ? left[i] : 0;
                if (left[i] > largest * diagonal[i])
                {
                    (pivot, largest) = (i, left[i] / diagonal[i]);
                }
            }

            if (pivot < 0 || rank == maxRank)
            {
                return new PivotedCholesky(factor.Slice(0, 0, n, rank), [.. pivots], pivot < 0);
            }

            pivot = choose?.Invoke(left) ?? pivot;
            if (rank == factor.Columns)
            {
                Block<double> narrow = factor;
                narrow.CopyTo(factor = Block<double>.Create(n, maxRank));
            }

            Span<double> column = factor.Column(rank);
            source(pivot, factor.Slice(0, rank, n, 1));
            for (int j = 0; j < rank; j++)
            {
                Vectors.AddScaled(column, -factor[pivot, j], factor.Column(j));
            }

            double root = Math.Sqrt(left[pivot]);
            for (int i = 0; i < n; i++)
            {
                column[i] = left[i] > 0 ? column[i] / root : 0;
                left[i] -= column[i] * column[i];
            }

            left[pivot] = 0;
            pivots.Add(pivot);
        }
    }

    /// <summary>Turns further points' covariances with the pivots into their rows of F.</summary>
    public Block<double> Extend(Block<double> covariances)
    {
        Triangular.SolveRows(covariances, Root.SelectRows(Pivots));
        return covariances;
    }
}

namespace Wick.Numeric.Dense;

/// <summary>A parallel pass over the columns of a lower triangle, each of which may add to a vector.</summary>
internal static class TrianglePass
{
    /// <summary>A pass takes as long for each of N² entries as this many operations of a product.</summary>
    private const double EntryOperations = 10;

    /// <summary>From this size on there are this many parts, on any number of threads, so that sums repeat.</summary>
    private const int SharedSize = 600;
    private const int Parts = 8;

    /// <summary>Sees column j, with scratch space of the triangle's size, and the sums from entry j on.</summary>
    public delegate void Visitor(int j, Span<double> scratch, Span<double> sums);

    /// <summary>Visits every column, and returns the sums.</summary>
    public static double[] Sum(int size, Visitor visit) => Sum(new double[size], visit);

    /// <summary>The same in a vector that is used again, since a small box allocates as long as it computes.</summary>
    public static double[] Sum(double[] sums, Visitor visit)
    {
        Array.Clear(sums);
        if (sums.Length >= SharedSize)
        {
            SumInParts(sums, visit);
            return sums;
        }

        Span<double> scratch = stackalloc double[sums.Length];
        for (int j = 0; j < sums.Length; j++)
        {
            visit(j, scratch, sums.AsSpan(j));
        }

        return sums;
    }

    /// <summary>Adds what a column from the diagonal down, and its mirror image, give to a symmetric A x.</summary>
    public static void AddSymmetric(ReadOnlySpan<double> column, ReadOnlySpan<double> x, Span<double> sums)
    {
        Vectors.AddScaled(sums, x[0], column);
        sums[0] += Vectors.Dot(column[1..], x[1..]);
    }

    private static void SumInParts(double[] total, Visitor visit)
    {
        int size = total.Length;
        var sums = new double[Parts][];
        Workers.For(Parts, EntryOperations * size * size, part =>
        {
            double[] scratch = new double[size], own = sums[part] = new double[size];

            // Each part is a stretch of columns with an equal share of the triangle.
            int Edge(int k) => size - (int)(size * Math.Sqrt(1 - (double)k / Parts));
            for (int j = Edge(part), end = Edge(part + 1); j < end; j++)
            {
                visit(j, scratch, own.AsSpan(j));
            }
        });
        foreach (double[] part in sums)
        {
            Vectors.AddScaled(total, 1, part);
        }
    }
}

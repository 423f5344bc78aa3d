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
    public static double[] Sum(int size, Visitor visit)
    {
        var sums = new double[size < SharedSize ? 1 : Parts][];
        Workers.For(sums.Length, EntryOperations * size * size, part =>
        {
            double[] scratch = new double[size], own = sums[part] = new double[size];

            // Each part is a stretch of columns with an equal share of the triangle.
            int Edge(int k) => size - (int)(size * Math.Sqrt(1 - (double)k / sums.Length));
            for (int j = Edge(part), end = Edge(part + 1); j < end; j++)
            {
                visit(j, scratch, own.AsSpan(j));
            }
        });
        for (int part = 1; part < sums.Length; part++)
        {
            Vectors.AddScaled(sums[0], 1, sums[part]);
        }

        return sums[0];
    }

    /// <summary>Adds what a column from the diagonal down, and its mirror image, give to a symmetric A x.</summary>
    public static void AddSymmetric(ReadOnlySpan<double> column, ReadOnlySpan<double> x, Span<double> sums)
    {
        Vectors.AddScaled(sums, x[0], column);
        sums[0] += Vectors.Dot(column[1..], x[1..]);
    }
}

namespace Wick.Numeric.Learning;

/// <summary>A centre and a spread of some numbers that a few wild ones cannot set.</summary>
internal static class Spread
{
    /// <summary>Nine tenths of a normal lie within this many sds of its median.</summary>
    private const double Within = 1.645;

    /// <summary>
    /// The sd is passed over if it is this many times what the bulk shows, as no ordinary skew makes it.
    /// </summary>
    private const double Wild = 5;

    /// <summary>The mean and the sd as they are given, or else the median and the bulk's spread.</summary>
    public static (double Centre, double Sd) OfBulk(double[] values, double mean, double sd)
    {
        double[] sorted = [.. LatentScale.Sample(values.Length, 10_000).Select(i => values[i]).Order()];
        double median = sorted[sorted.Length / 2];
        double bulk = sorted.Select(value => Math.Abs(value - median)).Order()
            .ElementAt((int)(0.9 * (sorted.Length - 1)))
            / Within;
        return bulk > 0 && sd > Wild * bulk ? (median, bulk) : (mean, sd);
    }
}

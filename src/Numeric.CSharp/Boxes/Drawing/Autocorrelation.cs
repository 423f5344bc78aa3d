using Wick.Numeric.Dense;

namespace Wick.Numeric.Boxes.Drawing;

/// <summary>How many states of interleaved Markov chains are worth one independent draw.</summary>
internal static class Autocorrelation
{
    /// <summary>A correlation below this many of its standard errors ends the sum.</summary>
    private const double Noise = 2;

    /// <summary>
    /// 1 + 2 Σ autocorrelations, for the slowest variable. Point p belongs to chain p modulo the chains.
    /// </summary>
    /// <remarks>All chains share one mean, so that chains which have not met count as correlated.</remarks>
    public static double Time(List<double[]> points, int chains)
    {
        double slowest = 1;
        var x = new double[points.Count];
        for (int i = 0; i < points[0].Length; i++)
        {
            double mean = points.Average(point => point[i]);
            for (int p = 0; p < x.Length; p++)
            {
                x[p] = points[p][i] - mean;
            }

            double squares = Vectors.Dot(x, x), time = 1, correlation = 1;
            for (int lag = chains; lag < x.Length && correlation > Noise / Math.Sqrt(x.Length); lag += chains)
            {
                correlation = squares > 0 ? Vectors.Dot(x.AsSpan(lag), x) / squares : 0;
                time += 2 * Math.Max(correlation, 0);
            }

            slowest = Math.Max(slowest, time);
        }

        return slowest;
    }
}

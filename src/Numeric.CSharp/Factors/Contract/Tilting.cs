using System.Globalization;

namespace Wick.Numeric.Factors;

/// <summary>What every route to a tilted distribution needs.</summary>
internal static class Tilting
{
    /// <summary>The answer for a factor that is zero everywhere: log Z = −∞, and cumulants of 0.</summary>
    public static double NoMass(Span<double> cumulants)
    {
        cumulants.Clear();
        return double.NegativeInfinity;
    }

    /// <summary>A number as a factor file would have it.</summary>
    public static string Format(double value) => double.IsInfinity(value)
        ? (value > 0 ? "inf" : "-inf")
        : value.ToString("G15", CultureInfo.InvariantCulture);

    /// <summary>Adds the mean of ∂ log t / ∂θ over weighted points to a gradient. It overwrites both spans.</summary>
    public static void AddMeanScore(IFormulas factor, Span<double> points, Span<double> weights, Span<double> gradient)
    {
        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        // Where t is zero its score is infinite, and counts for nothing.
        int kept = 0;
        for (int i = 0; i < points.Length; i++)
        {
            if (weights[i] > 0)
            {
                (points[kept], weights[kept]) = (points[i], weights[i] / total);
                kept++;
            }
        }

        factor.AddScores(points[..kept], weights[..kept], gradient);
    }
}

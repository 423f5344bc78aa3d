using Wick.Numeric.Special;

namespace Wick.Numeric.Fitting;

/// <summary>A distribution as its quantiles at evenly spaced normal scores, in which it is nearly straight.</summary>
internal static class QuantileTable
{
    /// <summary>One draw in 16,000 is beyond this score, and takes the last quantile.</summary>
    private const double Reach = 4;

    private const double Step = 0.2;

    public static double[] Probabilities { get; } =
        [.. Enumerable.Range(0, (int)(2 * Reach / Step) + 1).Select(k => Normal.Cdf(k * Step - Reach))];

    /// <summary>The value at a normal score.</summary>
    public static double At(double[] quantiles, double score)
    {
        double place = Math.Clamp((score + Reach) / Step, 0, quantiles.Length - 1);
        int below = Math.Min((int)place, quantiles.Length - 2);
        return double.Lerp(quantiles[below], quantiles[below + 1], place - below);
    }
}

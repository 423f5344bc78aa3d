using System.Runtime.CompilerServices;

namespace Wick.Numeric.Special;

/// <summary>The log mass, means and covariances of a measure on up to three variables.</summary>
internal struct Mass
{
    public const int Variables = 3;

    public double Log;
    public Means Mean;

    /// <summary>The covariance of variables i ≥ j is at 3 i + j.</summary>
    public Covariances Covariance;

    public static Mass None => new() { Log = double.NegativeInfinity };

    /// <summary>
    /// Adds another measure, scaled by a positive weight. Moments are merged about their means, so nothing cancels.
    /// </summary>
    public void Add(in Mass other, double logWeight)
    {
        double log = other.Log + logWeight;
        if (double.IsNegativeInfinity(log))
        {
            return;
        }

        double ratio = Math.Exp(-Math.Abs(log - Log)), minor = ratio / (1 + ratio), major = 1 / (1 + ratio);
        var (own, added) = log > Log ? (minor, major) : (major, minor);
        Log = Math.Max(log, Log) + Math.Log(1 + ratio);
        for (int i = Variables - 1; i >= 0; i--)
        {
            for (int j = 0; j <= i; j++)
            {
                double spread = (other.Mean[i] - Mean[i]) * (other.Mean[j] - Mean[j]);
                int at = Variables * i + j;
                Covariance[at] = own * Covariance[at] + added * other.Covariance[at] + own * added * spread;
            }

            Mean[i] = own == 0 ? other.Mean[i] : Mean[i] + added * (other.Mean[i] - Mean[i]);
        }
    }

    [InlineArray(Variables)]
    public struct Means
    {
        private double first;
    }

    [InlineArray(Variables * Variables)]
    public struct Covariances
    {
        private double first;
    }
}

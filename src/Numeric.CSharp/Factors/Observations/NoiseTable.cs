using System.Collections.Concurrent;

namespace Wick.Numeric.Factors.Observations;

/// <summary>
/// The response of a factor of y − x alone. Less the mean of x it is a smooth function of x's deviation, so it is
/// computed once at each of some deviations, and interpolated.
/// </summary>
/// <param name="atVariance">The response for a mean of 0.</param>
internal sealed class NoiseTable(Func<double, Response> atVariance)
{
    /// <summary>The spacing in log variance, at which a cubic is good to about 1e-6.</summary>
    private const double Spacing = 0.125;

    private readonly ConcurrentDictionary<int, Response> nodes = new();

    public Response Predict(double mean, double variance)
    {
        double place = Math.Log(variance) / Spacing, t = place - Math.Floor(place);
        ReadOnlySpan<double> weights =
        [
            -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
            -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6,
        ];
        (double? shift, double lower, double upper) = (0, 0, 0);
        for (int i = 0; i < weights.Length; i++)
        {
            Response node = nodes.GetOrAdd(
                (int)Math.Floor(place) + i - 1, (index, compute) => compute(Math.Exp(index * Spacing)), atVariance);
            shift += weights[i] * node.Mean;
            lower += weights[i] * node.Lower;
            upper += weights[i] * node.Upper;
        }

        return new(mean + shift, mean + lower, mean + upper, null);
    }
}

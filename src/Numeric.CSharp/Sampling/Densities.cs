using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>In which forms a factor can be evaluated, apart from its normalizer.</summary>
internal static class Densities
{
    /// <summary>The points at which a factor that has only a normalizer is probed.</summary>
    private const int Nodes = 2000;

    /// <summary>What so many evenly spread points may miss of a step or a kink.</summary>
    private const double ProbeError = 0.003;

    /// <summary>A point's place in its stratum: off centre, so that none falls on a spike at the mean.</summary>
    private const double OffCentre = 0.382;

    /// <summary>
    /// The factor to a power as a sum of Gaussians, of variance 0 for a point mass and +∞ for a constant; null if it is
    /// not one.
    /// </summary>
    public static GaussianComponent[]? TermsOf(Factor factor, double power)
    {
        if (factor.Values is { } values)
        {
            return [.. values.Select(value => new GaussianComponent(power * factor.LogMass(value, 0), value, 0))];
        }

        return power != 1 || factor.AsMixture() is not var (logConstant, components) ? null
            : double.IsFinite(logConstant) ? [.. components, new(logConstant, 0, double.PositiveInfinity)]
            : components;
    }

    public static bool HasPointMass(Factor factor) =>
        TermsOf(factor, 1) is { } terms && Array.Exists(terms, term => term.Variance == 0);

    /// <summary>
    /// Whether a variable's factor is all density. One that is known only by its normalizer is evaluated at a point
    /// through a minute variance. That misses a spike, which shows as a shortfall when those values are summed over q.
    /// </summary>
    public static bool Has(Factor factor, FixedPoint point, int i)
    {
        double mean = point.Mean[i], variance = point.Variance[i];
        if (variance == 0 || factor.Values is not null || factor.AsMixture() is not null)
        {
            return variance == 0 || !HasPointMass(factor);
        }

        if (factor.LogDensity(mean) is not null || factor.AsLimits() is not null)
        {
            return true;
        }

        double logZ = factor.LogMass(mean, variance), deviation = Math.Sqrt(variance);
        double share = Enumerable.Range(0, Nodes).Average(
            k => Math.Exp(factor.LogMass(mean + deviation * NormalDraws.Quantile((k + OffCentre) / Nodes), 0) - logZ));
        return Math.Abs(share - 1) < ProbeError;
    }
}

namespace Wick.Numeric.Factors.Observations;

/// <summary>The checks on either side of a prediction.</summary>
internal static class Latent
{
    /// <summary>Well above the error of the sums and integrals over y, and below what a wrong formula gives.</summary>
    private const double MassTolerance = 1e-3;

    /// <summary>The components with weights that add up to 1.</summary>
    public static GaussianComponent[] Normalized(ReadOnlySpan<GaussianComponent> latent)
    {
        double logTotal = double.NegativeInfinity;
        foreach (GaussianComponent part in latent)
        {
            bool isValid = double.IsFinite(part.Mean + part.Variance) && part.Variance >= 0;
            logTotal = isValid ? FactorMath.LogSum(logTotal, part.LogWeight, 1) : double.NaN;
        }

        GaussianComponent[] parts = latent.ToArray();
        foreach (ref GaussianComponent part in parts.AsSpan())
        {
            part = part with { LogWeight = part.LogWeight - logTotal };
        }

        return double.IsFinite(logTotal) ? parts : throw new WickException(
            "A prediction needs finite means, finite variances that are not negative, and a weight above zero.");
    }

    /// <summary>Refuses probabilities of y that do not add up to 1.</summary>
    public static void RequireWhole(double total)
    {
        if (!(Math.Abs(total - 1) < MassTolerance))
        {
            throw new AccuracyException(FormattableString.Invariant(
                $"The response cannot be predicted: the factor's probabilities of y add up to {total:G6}, not 1."));
        }
    }
}

using Wick.Numeric.Factors.Observations;

namespace Wick.Numeric;

/// <summary>What is predicted for y itself.</summary>
/// <param name="Mean">The mean; null if the tails are too heavy for one to exist, or to be computed.</param>
/// <param name="Lower">The least y at or below which at least 2.5% of the probability lies.</param>
/// <param name="Upper">The same for 97.5%. For counts and levels the interval therefore holds 95% or more.</param>
/// <param name="Probabilities">The probability of each label or level, if there are finitely many.</param>
public sealed record Response(double? Mean, double Lower, double Upper, IReadOnlyList<double>? Probabilities)
{
    /// <summary>The probability beyond each end of the interval.</summary>
    internal const double Tail = 0.025;

    /// <summary>The response of a y with finitely many values, each with a factor of its own.</summary>
    /// <param name="levels">The values of y, in rising order.</param>
    /// <param name="factors">The factor of each value.</param>
    /// <param name="latent">The distribution of x. Its weights need not add up to 1.</param>
    /// <exception cref="WickException">The factors do not add up to 1, or the latent is no distribution.</exception>
    public static Response OfLevels(
        IReadOnlyList<double> levels, IReadOnlyList<Factor> factors, ReadOnlySpan<GaussianComponent> latent)
    {
        ArgumentNullException.ThrowIfNull(levels);
        ArgumentNullException.ThrowIfNull(factors);
        ArgumentOutOfRangeException.ThrowIfNotEqual(factors.Count, levels.Count);
        var probabilities = new double[levels.Count];
        foreach (GaussianComponent part in Latent.Normalized(latent))
        {
            for (int i = 0; i < probabilities.Length; i++)
            {
                probabilities[i] += Math.Exp(part.LogWeight + factors[i].LogMass(part.Mean, part.Variance));
            }
        }

        return OfProbabilities(levels, probabilities);
    }

    /// <exception cref="WickException">The probabilities do not add up to 1.</exception>
    internal static Response OfProbabilities(IReadOnlyList<double> levels, double[] probabilities, double tail = Tail)
    {
        double total = 0, mean = 0, lower = double.NaN, upper = double.NaN;
        for (int i = 0; i < probabilities.Length; i++)
        {
            lower = total < tail ? levels[i] : lower;
            upper = total < 1 - tail ? levels[i] : upper;
            total += probabilities[i];
            mean += probabilities[i] * levels[i];
        }

        Latent.RequireWhole(total);
        return new(mean, lower, upper, Array.AsReadOnly(probabilities));
    }
}

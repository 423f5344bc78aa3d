namespace Wick.Numeric.Factors.Observations;

/// <summary>The distribution of y when x is Gaussian.</summary>
internal abstract class Predictive
{
    /// <summary>Halvings that take any interval down to the accuracy of its distribution function.</summary>
    private const int Halvings = 40;

    /// <summary>The mean; null if there is none.</summary>
    public abstract double? Mean { get; }

    /// <summary>The response when x is a mixture, each of whose components gives one of these.</summary>
    public static Response Mix(
        GaussianComponent[] latent, Predictive[] parts, bool isWhole, double tail = Response.Tail)
    {
        double[] weights = Array.ConvertAll(latent, part => Math.Exp(part.LogWeight));
        double Quantile(double probability)
        {
            double[] own = Array.ConvertAll(parts, part => part.Quantile(probability));
            double low = own.Min(), high = own.Max();
            for (int count = 0; low < high && (isWhole || count < Halvings); count++)
            {
                // The lowest is tried first, since a censored y may have its mass there.
                double y = count == 0 ? low : isWhole ? Math.Floor(0.5 * (low + high)) : 0.5 * (low + high);
                bool isEnough = parts.Select((part, k) => weights[k] * part.AtMost(y)).Sum() >= probability;
                double above = isWhole ? Math.Max(y + 1, Math.BitIncrement(y)) : y;
                (low, high) = isEnough ? (low, y < high ? y : low) : (above, high);
            }

            return high;
        }

        double? mean = 0;
        for (int k = 0; k < parts.Length; k++)
        {
            mean += weights[k] * parts[k].Mean;
        }

        return new(mean, Quantile(tail), Quantile(1 - tail), null);
    }

    /// <summary>The probability of y or less.</summary>
    public abstract double AtMost(double y);

    /// <summary>The least y for which <see cref="AtMost"/> reaches a probability.</summary>
    public abstract double Quantile(double probability);
}

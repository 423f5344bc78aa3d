using Wick.Numeric.Dense;

namespace Wick.Numeric.Integration;

/// <summary>Many weighted points that stand for a distribution.</summary>
/// <param name="Points">The points.</param>
/// <param name="Weights">Their weights, which add up to 1.</param>
/// <param name="LogMass">The log of the integral of the density that they stand for.</param>
/// <param name="Error">How wrong its quantiles may be, in sds.</param>
internal sealed record Cloud(double[][] Points, double[] Weights, double LogMass, double Error)
{
    /// <summary>Whether the points are draws with exact weights, whose only error is that they are few.</summary>
    public bool IsOfDraws { get; init; }

    public double EffectivePoints => 1 / Vectors.Dot(Weights, Weights);

    /// <summary>Points with the logs of weights whose mean is the mass.</summary>
    public static Cloud Of(IReadOnlyList<double[]> points, IEnumerable<double> logWeights)
    {
        double[] logs = [.. logWeights];
        double top = logs.Max(), total = logs.Sum(log => Math.Exp(log - top));
        return new Cloud(
            [.. points], Array.ConvertAll(logs, log => Math.Exp(log - top) / total),
            top + Math.Log(total / logs.Length), 0);
    }

    /// <summary>
    /// The same points under the density times the exponential of a function of their place in the list.
    /// </summary>
    public Cloud Tilted(Func<int, double> log) =>
        Of(Points, Weights.Select((weight, i) => LogMass + Math.Log(weight * Weights.Length) + log(i))) with
        {
            Error = Error,
        };

    /// <summary>The mean and the sd of a number for each point.</summary>
    public (double Mean, double Sd) Moments(double[] values)
    {
        double mean = Vectors.Dot(values, Weights), variance = 0;
        for (int i = 0; i < values.Length; i++)
        {
            variance += Weights[i] * (values[i] - mean) * (values[i] - mean);
        }

        return (mean, Math.Sqrt(variance));
    }

    /// <summary>The standard error of a quantile of draws, from that of the weight which lies below it.</summary>
    public double StandardErrorOfQuantile(double[] values, double probability)
    {
        double quantile = Quantiles(values, probability)[0], noise = Math.Sqrt(
            values.Select((value, i) => Math.Pow(Weights[i] * ((value <= quantile ? 1 : 0) - probability), 2)).Sum());
        return Quantiles(values, probability - noise, probability + noise) is [var low, var high]
            ? (high - low) / 2
            : 0;
    }

    /// <summary>Quantiles of a number for each point, at rising probabilities.</summary>
    public double[] Quantiles(double[] values, params double[] probabilities)
    {
        double[] sorted = [.. values], weights = [.. Weights], quantiles = new double[probabilities.Length];
        Array.Sort(sorted, weights);

        // Half of a point's weight lies on each side of it.
        double below = weights[0] / 2;
        for (int k = 0, i = 0; k < quantiles.Length; k++)
        {
            double Step() => (weights[i] + weights[i + 1]) / 2;
            for (; i < sorted.Length - 2 && below + Step() <= probabilities[k]; i++)
            {
                below += Step();
            }

            quantiles[k] = double.Lerp(sorted[i], sorted[i + 1], Math.Clamp((probabilities[k] - below) / Step(), 0, 1));
        }

        return quantiles;
    }
}

using Wick.Numeric.Sampling;

namespace Wick.Numeric;

/// <summary>The latent function at one new input.</summary>
public readonly record struct Prediction
{
    // The series widens a class's latent value, but that width is all on the side away from the boundary, which only a
    // third cumulant would show. So it may lower EP's confidence only near the boundary: in full where the other class
    // has the first of these probabilities, and not at all where it has the second.
    private const double NearBoundary = 0.3;
    private const double DeepInside = 0.1;

    /// <summary>The best estimate of the mean.</summary>
    public double Mean { get; internal init; }

    /// <summary>The best estimate of the variance.</summary>
    public double Variance { get; internal init; }

    /// <summary>The mean by plain EP.</summary>
    public double MeanEP { get; internal init; }

    /// <summary>The variance by plain EP.</summary>
    public double VarianceEP { get; internal init; }

    /// <summary>The second-order correction to the mean, before damping; null if EP did not converge.</summary>
    public double? MeanShift { get; internal init; }

    /// <summary>The second-order correction to the variance, before damping; null if EP did not converge.</summary>
    public double? VarianceShift { get; internal init; }

    /// <summary>The probability of the label +1 under the probit likelihood that classifiers use.</summary>
    public double ProbitProbability => Math.Exp(LogPredictive(new ProbitFactor(1)));

    /// <summary>The best estimate of the whole distribution, as Gaussians whose weights sum to 1.</summary>
    internal GaussianComponent[] Components => Mixture ?? [new(0, Mean, Variance)];

    /// <summary>The distribution, where several modes or draws make it more than one Gaussian.</summary>
    internal GaussianComponent[]? Mixture { get; init; }

    /// <summary>
    /// The value below which this share of the distribution lies. That is a normal's, unless draws or several modes
    /// have shown another shape.
    /// </summary>
    /// <exception cref="WickException">The probability is not between 0 and 1.</exception>
    public double Quantile(double probability)
    {
        const double Resolution = 1e-5;
        double z = probability is > 0 and < 1
            ? MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability)
            : throw WickException.From($"A quantile's probability must be between 0 and 1, but is {probability}.");
        double Own(GaussianComponent part) => part.Mean + z * Math.Sqrt(part.Variance);
        GaussianComponent[] parts = Components;
        double low = parts.Min(Own), high = parts.Max(Own), middle = (low + high) / 2;
        double Below(GaussianComponent part) => Math.Exp(part.LogWeight) * (part.Variance > 0
            ? FactorMath.Cdf((middle - part.Mean) / Math.Sqrt(part.Variance))
            : middle >= part.Mean ? 1 : 0);
        while (low < middle && middle < high && high - low > Resolution * Math.Sqrt(Variance))
        {
            (low, high) = parts.Sum(Below) < probability ? (middle, high) : (low, middle);
            middle = (low + high) / 2;
        }

        return middle;
    }

    /// <summary>The log probability, or density, of the observation that a factor t stands for: log E t(x).</summary>
    public double LogPredictive(Factor factor)
    {
        ArgumentNullException.ThrowIfNull(factor);
        if (Mixture is not null)
        {
            return Mixture.Aggregate(
                double.NegativeInfinity,
                (sum, part) => FactorMath.LogSum(sum, part.LogWeight + factor.LogMass(part.Mean, part.Variance), 1));
        }

        double corrected = factor.LogMass(Mean, Variance);
        if (MeanShift is null || factor.GetKind()?.Observes != ObservationType.Label)
        {
            return corrected;
        }

        double plain = factor.LogMass(MeanEP, VarianceEP), chance = Math.Exp(plain);
        double share = (corrected > plain) == (chance > 0.5) ? 1
            : Math.Clamp((Math.Min(chance, 1 - chance) - DeepInside) / (NearBoundary - DeepInside), 0, 1);
        return FactorMath.LogSum(Math.Log(share) + corrected, Math.Log(1 - share) + plain, 1);
    }

    /// <summary>The same point with another distribution, whose weights need not add up to 1.</summary>
    internal Prediction WithMixture(GaussianComponent[] mixture)
    {
        var total = Moments.Sum([.. mixture.Select(part => new Moments(part.LogWeight, [part.Mean], [part.Variance]))]);
        return this with
        {
            Mean = total.Mean[0],
            Variance = total.Variance[0],
            Mixture = Array.ConvertAll(mixture, part => part with { LogWeight = part.LogWeight - total.LogMass }),
        };
    }
}

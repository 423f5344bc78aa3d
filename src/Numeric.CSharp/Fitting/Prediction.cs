using Wick.Numeric.Fitting;
using Wick.Numeric.Generated;
using Wick.Numeric.Special;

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

    /// <summary>The standardized third cumulant of each component; null for zeros.</summary>
    internal double[]? Skews { get; init; }

    /// <summary>How far the series may leave a limit from the exact one, in sds.</summary>
    internal double LimitError { get; init; }

    /// <summary>
    /// The value below which this share of the distribution lies. That is a normal's, unless the third cumulants, draws
    /// or several solutions have shown another shape.
    /// </summary>
    /// <exception cref="WickException">The probability is not between 0 and 1.</exception>
    public double Quantile(double probability)
    {
        const double Resolution = 1e-5;
        double z = probability is > 0 and < 1
            ? MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, probability)
            : throw WickException.From($"A quantile's probability must be between 0 and 1, but is {probability}.");
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (var (k, part) in Components.Index())
        {
            double own = part.Mean + Skewed(z, Skews?[k] ?? 0) * Math.Sqrt(part.Variance);
            (low, high) = (Math.Min(low, own), Math.Max(high, own));
        }

        double middle = (low + high) / 2;
        while (low < middle && middle < high && high - low > Resolution * Math.Sqrt(Variance))
        {
            (low, high) = Below(middle) < probability ? (middle, high) : (low, middle);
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

    /// <summary>One variable of a result.</summary>
    internal static Prediction Of(InferenceResult result, int i) => new()
    {
        Mean = result.Mean[i],
        Variance = result.Variance[i],
        LimitError = result.VarianceEP[i] > 0 && result.MeanShift is { } shifts
            ? LimitErrors.OfShifts(shifts[i], result.VarianceShift![i], result.VarianceEP[i])
            : 0,
    };

    /// <summary>A mixture of the same point in several solutions. Its EP moments and shifts are mixtures too.</summary>
    internal static Prediction Mix(double[] weights, Prediction[] parts)
    {
        double Mean(Func<Prediction, double> of) => parts.Select((part, m) => weights[m] * of(part)).Sum();
        double meanEP = Mean(part => part.MeanEP);
        bool hasShifts = Array.Exists(parts, part => part.MeanShift is not null);
        return parts.Length == 1 ? parts[0] : new Prediction
        {
            MeanEP = meanEP,
            VarianceEP = Mean(part => part.VarianceEP + Math.Pow(part.MeanEP - meanEP, 2)),
            MeanShift = hasShifts ? Mean(part => part.MeanShift ?? 0) : null,
            VarianceShift = hasShifts ? Mean(part => part.VarianceShift ?? 0) : null,
            LimitError = Mean(part => part.LimitError),
        }.WithMixture([.. parts.Select((part, m) => (Math.Log(weights[m]), part))]);
    }

    /// <summary>
    /// The Cornish–Fisher quantile of a standard normal's, which stays level beyond its turning point.
    /// </summary>
    internal static double Skewed(double z, double skew)
    {
        double turn = 1 / (2 * CornishFisher.First(0, skew));
        z = skew > 0 ? Math.Max(z, turn) : skew < 0 ? Math.Min(z, turn) : z;
        return z + CornishFisher.First(z, skew);
    }

    /// <summary>The probability of this value or less.</summary>
    internal double Below(double value)
    {
        double sum = 0;
        GaussianComponent[] parts = Components;
        for (int k = 0; k < parts.Length; k++)
        {
            // The inverse of w = z + c (z² − 1), in the form that holds as c goes to 0.
            double c = -CornishFisher.First(0, Skews?[k] ?? 0), gap = value - parts[k].Mean;
            double w = gap / Math.Sqrt(parts[k].Variance) + c, square = 1 + 4 * c * w;
            sum += Math.Exp(parts[k].LogWeight) * (!(parts[k].Variance > 0) ? (gap >= 0 ? 1 : 0)
                : square < 0 ? (c > 0 ? 0 : 1)
                : Normal.Cdf(2 * w / (1 + Math.Sqrt(square))));
        }

        return sum;
    }

    /// <summary>The same point as a mixture of others, whose weights need not add up to 1.</summary>
    internal Prediction WithMixture((double LogWeight, Prediction Part)[] parts)
    {
        parts = Array.FindAll(parts, entry => entry.LogWeight > double.NegativeInfinity);
        GaussianComponent[] all = [.. parts.SelectMany(
            entry => entry.Part.Components, (entry, own) => own with { LogWeight = own.LogWeight + entry.LogWeight })];
        double top = all.Max(own => own.LogWeight);
        double logMass = top + Math.Log(all.Sum(own => Math.Exp(own.LogWeight - top)));
        all = Array.ConvertAll(all, own => own with { LogWeight = own.LogWeight - logMass });
        double mean = all.Sum(own => Math.Exp(own.LogWeight) * own.Mean);
        return this with
        {
            Mean = mean,
            Variance = all.Sum(own => Math.Exp(own.LogWeight) * (own.Variance + Math.Pow(own.Mean - mean, 2))),
            Mixture = all,
            Skews = Array.Exists(parts, entry => entry.Part.Skews is not null)
                ? [.. parts.SelectMany(entry => entry.Part.Skews ?? new double[entry.Part.Mixture?.Length ?? 1])]
                : null,
        };
    }
}

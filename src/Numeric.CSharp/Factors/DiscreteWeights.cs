using Wick.Numeric.Special;

namespace Wick.Numeric.Factors;

/// <summary>The values and weights of a discrete factor, and the exact sums over them.</summary>
internal sealed class DiscreteWeights
{
    private readonly double[] values;
    private readonly double[] logWeights;

    public DiscreteWeights(IFormulas factor, ReadOnlySpan<double> unsorted)
    {
        values = unsorted.ToArray();
        Array.Sort(values);
        logWeights = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            logWeights[i] = factor.LogDensity(values[i]) ?? 0;
            if (!double.IsFinite(values[i]) || (i > 0 && values[i] == values[i - 1]))
            {
                throw new WickException($"{factor} needs values that are finite and distinct.");
            }

            if (!(logWeights[i] < double.PositiveInfinity))
            {
                throw new WickException(
                    $"The weight of {factor} at x = {Tilting.Format(values[i])} is negative, infinite or undefined.");
            }
        }

        Values = Array.AsReadOnly(values);
    }

    public IReadOnlyList<double> Values { get; }

    /// <summary>
    /// Everything is measured from the likeliest value, so that a frozen variable keeps its tiny cumulants.
    /// </summary>
    public double Tilt(IFormulas factor, in Cavity cavity, Span<double> cumulants)
    {
        int best = 0;
        for (int i = 1; i < values.Length; i++)
        {
            best = double.IsNegativeInfinity(logWeights[best]) || LogOdds(cavity, i, best) > 0 ? i : best;
        }

        if (double.IsNegativeInfinity(logWeights[best]))
        {
            return Tilting.NoMass(cumulants);
        }

        double others = values.Length == 2 ? AsSpin(factor, cavity, best, cumulants) : BySum(cavity, best, cumulants);
        return logWeights[best] + cavity.Log(values[best]) + Elementary.Log1P(others);
    }

    /// <summary>Adds ∂ log Z / ∂θ: through the weights, and through the values that θ moves.</summary>
    public void AddGradient(IFormulas factor, in Cavity cavity, double[][] moving, Span<double> gradient)
    {
        double logZ = Tilt(factor, cavity, []);
        double[] probabilities = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            probabilities[i] = Math.Exp(logWeights[i] + cavity.Log(values[i]) - logZ);
        }

        foreach (double[] point in moving)
        {
            double x = point[0], probability = Math.Exp((factor.LogDensity(x) ?? 0) + cavity.Log(x) - logZ);
            for (int k = 0; probability > 0 && k < gradient.Length; k++)
            {
                gradient[k] += probability * (factor.Slopes(x).Slope + cavity.Slope(x)) * point[k + 1];
            }
        }

        Tilting.AddMeanScore(factor, [.. values], probabilities, gradient);
    }

    private double LogOdds(in Cavity cavity, int i, int j) =>
        logWeights[i] - logWeights[j] + (values[i] - values[j]) * cavity.Slope(0.5 * (values[i] + values[j]));

    /// <summary>Returns the odds of the other value.</summary>
    private double AsSpin(IFormulas factor, in Cavity cavity, int best, Span<double> cumulants)
    {
        double logOdds = LogOdds(cavity, 1 - best, best), odds = Math.Exp(logOdds);
        if (!cumulants.IsEmpty)
        {
            double half = 0.5 * (values[best] - values[1 - best]), likelier = 1 / (1 + odds);
            double spinMean = odds > 0.5 ? Math.Tanh(-0.5 * logOdds) : (1 - odds) * likelier;
            cumulants[0] =
                odds > 0.5 ? values[best] - half + half * spinMean : values[best] - 2 * half * odds * likelier;
            factor.TwoPoints(half, spinMean, 4 * odds * likelier * likelier, cumulants[1..]);
        }

        return odds;
    }

    /// <summary>Returns the odds of all the other values together.</summary>
    private double BySum(in Cavity cavity, int best, Span<double> cumulants)
    {
        Span<double> offsets = stackalloc double[values.Length];
        Span<double> odds = stackalloc double[values.Length];
        double others = 0;
        for (int i = 0; i < values.Length; i++)
        {
            offsets[i] = values[i] - values[best];
            odds[i] = Math.Exp(LogOdds(cavity, i, best));
            others += i == best ? 0 : odds[i];
        }

        WeightedPoints.Describe(offsets, odds, cumulants);
        WeightedPoints.Rescale(cumulants, values[best], 1);
        return others;
    }
}

using Wick.Numeric.Dense;

namespace Wick.Numeric.Sampling;

/// <summary>
/// The mass of a measure on the variables, and its moments. The covariance is there only if asked for.
/// </summary>
internal sealed record Moments(double LogMass, double[] Mean, double[] Variance, Block<double>? Covariance = null)
{
    /// <summary>The sum of some measures. Moments are merged about their means, so that nothing cancels.</summary>
    public static Moments Sum(IReadOnlyList<Moments> parts)
    {
        int n = parts[0].Mean.Length;
        double logMass =
            parts.Aggregate(double.NegativeInfinity, (sum, part) => FactorMath.LogSum(sum, part.LogMass, 1));
        Moments[] massive = [.. parts.Where(part => double.IsFinite(part.LogMass))];
        double[] mean = new double[n], variance = new double[n];
        Block<double>? covariance = parts[0].Covariance is null ? null : Block<double>.Create(n, n);
        foreach (Moments part in massive)
        {
            Vectors.AddScaled(mean, Math.Exp(part.LogMass - logMass), part.Mean);
        }

        foreach (Moments part in massive)
        {
            double share = Math.Exp(part.LogMass - logMass);
            double[] gap = [.. part.Mean];
            Vectors.AddScaled(gap, -1, mean);
            Vectors.AddScaled(variance, share, part.Variance);
            Vectors.AddProduct(variance, gap, gap, share);
            for (int j = 0; j < n && covariance is { } sum; j++)
            {
                Vectors.AddScaled(sum.Column(j), share, part.Covariance!.Value.Column(j));
                Vectors.AddScaled(sum.Column(j), share * gap[j], gap);
            }
        }

        return new Moments(logMass, mean, variance, covariance);
    }

    /// <summary>The product of measures on disjoint groups of the variables, which together are all of them.</summary>
    public static Moments Product(IReadOnlyList<(int[] Variables, Moments Moments)> groups)
    {
        int n = groups.Sum(group => group.Variables.Length);
        double[] mean = new double[n], variance = new double[n];
        Block<double>? covariance = groups[0].Moments.Covariance is null ? null : Block<double>.Create(n, n);
        foreach (var (variables, moments) in groups)
        {
            for (int q = 0; q < variables.Length; q++)
            {
                (mean[variables[q]], variance[variables[q]]) = (moments.Mean[q], moments.Variance[q]);
                for (int p = 0; p < variables.Length && covariance is { } whole; p++)
                {
                    whole[variables[p], variables[q]] = moments.Covariance!.Value[p, q];
                }
            }
        }

        return new Moments(groups.Sum(group => group.Moments.LogMass), mean, variance, covariance);
    }
}

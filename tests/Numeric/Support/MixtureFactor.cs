namespace Wick.Numeric.Tests;

/// <summary>
/// A mixture of two Gaussians about y. It is not log-concave, and a model of n such factors is a mixture of 2ⁿ
/// Gaussians, which gives exact answers.
/// </summary>
internal sealed class MixtureFactor(double y, double narrow = 0.01, double wide = 9, double outliers = 0.1) : Factor
{
    public double Y => y;

    public (double Weight, double Variance)[] Parts => [(1 - outliers, narrow), (outliers, wide)];

    public override double? LogDensity(double x) => Tilt(x, 0, []);

    public override double Tilt(double mean, double variance, Span<double> cumulants)
    {
        double[] logs = [.. Parts.Select(part => Math.Log(part.Weight)
            + MathNet.Numerics.Distributions.Normal.PDFLn(mean, Math.Sqrt(variance + part.Variance), y))];
        double logZ = logs.Max() + Math.Log(logs.Sum(log => Math.Exp(log - logs.Max())));
        var tilted = Parts.Select((part, k) => (Weight: Math.Exp(logs[k] - logZ),
            Mean: mean + variance / (variance + part.Variance) * (y - mean),
            Variance: variance * part.Variance / (variance + part.Variance))).ToArray();
        double centre = tilted.Sum(part => part.Weight * part.Mean);
        var moments = new double[cumulants.Length + 1];
        foreach (var part in tilted)
        {
            double previous = 0, current = 1;
            for (int n = 0; n < moments.Length; n++)
            {
                moments[n] += part.Weight * current;
                (previous, current) = (current, (part.Mean - centre) * current + n * part.Variance * previous);
            }
        }

        for (int n = 1; n < moments.Length; n++)
        {
            cumulants[n - 1] = moments[n];
            for (int k = 1; k < n; k++)
            {
                cumulants[n - 1] -= MathNet.Numerics.SpecialFunctions.Binomial(n - 1,
                    k - 1) * cumulants[k - 1] * moments[n - k];
            }
        }

        if (!cumulants.IsEmpty)
        {
            cumulants[0] = centre;
        }

        return logZ;
    }
}

using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>The problem that is sampled, and what EP knows of it.</summary>
/// <remarks>
/// Probit factors are sampled as limits on w = x + noise, whose prior covariance is K + S. Given w, x is Gaussian with
/// mean w − S (K + S)⁻¹ (w − mean) and covariance S − S (K + S)⁻¹ S, so its moments need no draws of their own.
/// </remarks>
internal sealed class SamplingTarget
{
    public SamplingTarget(FixedPoint point, CancellationToken cancellationToken)
    {
        Marginals marginals = point.Marginals;
        Precision = point.Sites.Precision.ToArray();
        Slope = Array.ConvertAll(marginals.CavitySlope, slope => -slope);
        Offset = [.. marginals.Offset];
        CavityPrecision = [.. marginals.CavityPrecision];
        ResidualVariance = new double[point.Size];
        Problem = TryAddNoise(point.Problem, cancellationToken) ?? point.Problem;
    }

    public SiteProblem Problem { get; }

    public double[] Precision { get; }

    /// <summary>The sites' slope at q's mean. Keeping it keeps that mean, whatever the precisions.</summary>
    public double[] Slope { get; }

    /// <summary>q's mean less the origin.</summary>
    public double[] Offset { get; }

    public double[] CavityPrecision { get; }

    /// <summary>
    /// I − S (K + S)⁻¹, which takes a deviation of w from q's mean to one of x; null if x is sampled itself.
    /// </summary>
    public Block<double>? Denoiser { get; private set; }

    /// <summary>The variance of x given what is sampled.</summary>
    public double[] ResidualVariance { get; }

    private SiteProblem? TryAddNoise(SiteProblem problem, CancellationToken cancellationToken)
    {
        if (problem.Powers is not null
            || !Array.TrueForAll(problem.Factors, factor => factor is ProbitFactor { Scale: > 0 })
            || problem.Part.Covariance() is not { } covariance)
        {
            return null;
        }

        int n = problem.Size;
        Block<double> noisy = covariance.Clone(), inverse = Block<double>.Create(n, n);
        var steps = new Factor[n];
        var noise = new double[n];
        for (int i = 0; i < n; i++)
        {
            var probit = (ProbitFactor)problem.Factors[i];
            steps[i] = probit.Y > 0
                ? new IntervalFactor(probit.Threshold, double.PositiveInfinity)
                : new IntervalFactor(double.NegativeInfinity, probit.Threshold);
            noisy[i, i] += noise[i] = Math.Pow(probit.Scale / probit.Y, 2);
        }

        Block<double> lower = noisy.Clone();
        if (!Cholesky.TryFactor(lower, cancellationToken))
        {
            return null;
        }

        Triangular.Invert(lower, VectorWidth.Widest, cancellationToken);
        Triangular.Gram(lower, inverse);
        Product.Mirror(inverse);
        for (int i = 0; i < n; i++)
        {
            Vectors.Multiply(inverse.Column(i), inverse.Column(i), noise, -1);
            inverse[i, i] += 1;
            ResidualVariance[i] = Math.Max(noise[i] * inverse[i, i], 0);

            // Noise adds to the variance of the cavity, and takes as much from that of the site.
            Precision[i] /= Math.Max(1 - noise[i] * Precision[i], 1e-6);
            CavityPrecision[i] = 1 / (1 / CavityPrecision[i] + noise[i]);
            Offset[i] += noise[i] * Slope[i];
        }

        Denoiser = inverse;
        return new SiteProblem(new DensePrior(noisy, problem.Part.Origin), steps);
    }
}

using Wick.Numeric.Dense;
using Wick.Numeric.Gaussians;
using Wick.Numeric.Gaussians.Priors;
using Wick.Numeric.Propagation;

namespace Wick.Numeric.Sampling;

/// <summary>The problem that is sampled, and what EP knows of it.</summary>
/// <remarks>
/// Factors that are limits on w = x + noise, as probits are, are sampled as such. The prior covariance of w is K + S.
/// Given w, x is Gaussian with mean w − S (K + S)⁻¹ (w − mean) and covariance S − S (K + S)⁻¹ S, so its moments need no
/// draws of their own.
/// </remarks>
internal sealed class SamplingTarget
{
    /// <summary>A site is weakened to this multiple of its cavity's precision, so that it can be divided out.</summary>
    private const double StrongestSite = 1e6;

    /// <summary>Noise makes any K full. A prior of low rank that is larger than this is sampled as it is.</summary>
    private const int LargestFilled = 4000;

    private readonly double[] precision;
    private readonly double[] cavityPrecision;

    /// <summary>The sites' slope at q's mean. Keeping it keeps that mean, whatever the precisions.</summary>
    private readonly double[] slope;

    /// <summary>q's mean less the origin.</summary>
    private readonly double[] offset;

    private double logHeight;

    /// <summary>The problem as it is.</summary>
    public SamplingTarget(SiteProblem problem, FixedPoint point)
    {
        precision = point.Sites.Precision.ToArray();
        slope = Array.ConvertAll(point.Marginals.CavitySlope, cavitySlope => -cavitySlope);
        offset = [.. point.Marginals.Offset];
        cavityPrecision = [.. point.Marginals.CavityPrecision];
        Noise = new double[point.Size];
        Problem = problem;
    }

    public SiteProblem Problem { get; private set; }

    /// <summary>I − S (K + S)⁻¹, which takes a deviation of w to one of x; null if x is sampled itself.</summary>
    public Block<double>? Denoiser { get; private set; }

    /// <summary>The diagonal of S.</summary>
    public double[] Noise { get; private set; }

    /// <summary>The problem with its factors' noise moved into the prior, if that makes limits of them all.</summary>
    public static SamplingTarget AsLimits(SiteProblem problem, FixedPoint point, CancellationToken cancellationToken)
    {
        var target = new SamplingTarget(problem, point);
        if (point.Size <= LargestFilled || point.Posterior.RankBound == point.Size)
        {
            target.Problem = target.TryAddNoise(problem, cancellationToken) ?? problem;
        }

        return target;
    }

    /// <summary>Sites that give EP's means, with its precisions times <paramref name="strength"/>.</summary>
    public Sites Sites(double strength)
    {
        var sites = new Sites(precision.Length);
        for (int i = 0; i < sites.Count; i++)
        {
            double strongest = cavityPrecision[i] > 0 ? StrongestSite * cavityPrecision[i] : double.MaxValue;
            sites.Precision[i] = Math.Min(strength * precision[i], strongest);
            sites.Shift[i] = slope[i] + sites.Precision[i] * offset[i];
        }

        return sites;
    }

    /// <summary>Adds to the moments of x's conditional mean what the noise leaves unknown.</summary>
    public Moments Complete(Moments moments)
    {
        for (int j = 0; j < Noise.Length && Denoiser is { } denoiser; j++)
        {
            moments.Variance[j] += Math.Max(Noise[j] * denoiser[j, j], 0);
            if (moments.Covariance is { } covariance)
            {
                Vectors.AddScaled(covariance.Column(j), Noise[j], denoiser.Column(j));
            }
        }

        return moments with { LogMass = moments.LogMass + logHeight };
    }

    private SiteProblem? TryAddNoise(SiteProblem problem, CancellationToken cancellationToken)
    {
        if (problem.Powers is not null
            || !Array.TrueForAll(problem.Factors, factor => factor.AsLimits()?.NoiseVariance > 0)
            || problem.Part.Covariance() is not { } covariance)
        {
            return null;
        }

        int n = problem.Size;
        NoisyLimits[] limits = Array.ConvertAll(problem.Factors, factor => factor.AsLimits()!.Value);
        Block<double> noisy = covariance.Clone(), inverse = Block<double>.Create(n, n);
        for (int i = 0; i < n; i++)
        {
            noisy[i, i] += limits[i].NoiseVariance;
        }

        Block<double> lower = noisy.Clone();
        if (!Cholesky.TryFactor(lower, cancellationToken))
        {
            return null;
        }

        Triangular.Invert(lower, VectorWidth.Widest, cancellationToken);
        Triangular.Gram(lower, inverse);
        Product.Mirror(inverse);
        (Noise, Denoiser) = (Array.ConvertAll(limits, limit => limit.NoiseVariance), inverse);
        for (int i = 0; i < n; i++)
        {
            Vectors.Multiply(inverse.Column(i), inverse.Column(i), Noise, -1);
            inverse[i, i] += 1;

            // Noise adds to the variance of the cavity, and takes as much from that of the site.
            precision[i] /= Math.Max(1 - Noise[i] * precision[i], 1 / StrongestSite);
            cavityPrecision[i] = 1 / (1 / cavityPrecision[i] + Noise[i]);
            offset[i] += Noise[i] * slope[i];
            logHeight += limits[i].LogHeight;
        }

        return new SiteProblem(
            new DensePrior(noisy, problem.Part.Origin),
            [.. limits.Select(limit => new IntervalFactor(limit.Lower, limit.Upper))]);
    }
}

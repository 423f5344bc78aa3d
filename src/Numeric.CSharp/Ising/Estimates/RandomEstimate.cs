namespace Wick.Numeric.Ising.Estimates;

/// <summary>An answer from random states, whose Z has no bias.</summary>
/// <param name="LogZ">The log of that Z.</param>
/// <param name="StandardError">The standard error of log Z.</param>
/// <param name="Mean">The mean of each spin.</param>
internal sealed record RandomEstimate(double LogZ, double StandardError, double[] Mean)
{
    /// <summary>Three standard errors cover 99.7%, and leave room for the noise in a standard error itself.</summary>
    public const double StandardErrorsInEstimate = 3;

    /// <summary>How far log Z may be too low beyond that, for weights too rare to have been met.</summary>
    public double Bias { get; init; }

    /// <summary>The variances of the means, added over the spins.</summary>
    public required double NoiseOfMeans { get; init; }

    /// <summary>False if the error would not fall as the root of the work, since a few weights make up Z.</summary>
    public bool IsForecastable { get; init; } = true;

    /// <summary>The covariance of two spins, if the states were kept.</summary>
    public Func<int, int, double>? Covariance { get; init; }

    /// <summary>The estimated error of log Z.</summary>
    public double Error => StandardErrorsInEstimate * StandardError + Bias;
}

namespace Wick.Numeric;

/// <summary>An estimate by importance sampling, which does not rely on the series of corrections.</summary>
public sealed record SampledEstimate
{
    internal SampledEstimate()
    {
    }

    /// <summary>The log of an unbiased estimate of Z.</summary>
    public double LogZ { get; internal init; }

    /// <summary>The standard error of <see cref="LogZ"/>.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The number of draws, where the solver may have chosen it; otherwise null.</summary>
    public long? Draws { get; internal init; }

    /// <summary>The mean of each variable.</summary>
    public IReadOnlyList<double> Mean { get; internal init; } = [];

    /// <summary>The variance of each variable.</summary>
    public IReadOnlyList<double> Variance { get; internal init; } = [];
}

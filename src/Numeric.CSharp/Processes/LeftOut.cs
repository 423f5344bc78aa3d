namespace Wick.Numeric;

/// <summary>What the other observations say about one training point, by its EP cavity.</summary>
/// <param name="Mean">The mean of the latent function there.</param>
/// <param name="Variance">
/// Its variance; +∞ if the cavity is improper, as it can be when factors are not log-concave.
/// </param>
/// <param name="LogPredictive">The log probability, or density, of the observation that was left out.</param>
public readonly record struct LeftOut(double Mean, double Variance, double LogPredictive);

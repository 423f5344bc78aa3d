namespace Wick.Numeric;

/// <summary>Wall-clock seconds spent on each part of a result.</summary>
/// <param name="Fit">The kernel matrix, if any, and EP.</param>
/// <param name="Correction">Forming q's covariance, and the second-order corrections.</param>
/// <param name="ErrorEstimate">The next terms.</param>
public readonly record struct Timings(double Fit, double Correction, double ErrorEstimate);

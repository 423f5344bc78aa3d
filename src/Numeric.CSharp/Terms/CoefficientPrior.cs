namespace Wick.Numeric;

/// <summary>The normal prior of a coefficient.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Sd">Its sd.</param>
/// <param name="Centre">The value of its column at which the intercept's prior holds.</param>
public readonly record struct CoefficientPrior(double Mean, double Sd, double Centre);

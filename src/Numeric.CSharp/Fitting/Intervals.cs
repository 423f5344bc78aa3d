namespace Wick.Numeric.Fitting;

/// <summary>What is asked of a fit's intervals.</summary>
/// <param name="Integrates">Whether to average over the hyperparameters, or take them at their best values.</param>
/// <param name="Level">The intervals' probability.</param>
/// <param name="Priors">Laws, by the name or the kind of their hyperparameter.</param>
internal sealed record Intervals(
    bool Integrates = false, double Level = Intervals.UsualLevel, IReadOnlyDictionary<string, string>? Priors = null)
{
    public const double UsualLevel = 0.95;

    /// <summary>The error of the limits to work towards, in sds; null for no more than the default work.</summary>
    public double? Accuracy { get; init; }
}

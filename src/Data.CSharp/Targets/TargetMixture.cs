namespace Wick.Data.Targets;

/// <summary>The model of the target at the best values, and in each solution of a fit.</summary>
/// <param name="Best">At the best values.</param>
/// <param name="OfEach">In each solution.</param>
/// <param name="Weights">The solutions' shares.</param>
/// <param name="Level">The probability of an interval.</param>
internal sealed record TargetMixture(TargetModel Best, TargetModel[] OfEach, double[] Weights, double Level);

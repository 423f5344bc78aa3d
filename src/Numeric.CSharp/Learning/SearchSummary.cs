namespace Wick.Numeric;

/// <summary>How a model's parameters were learned.</summary>
/// <param name="Climbs">The number of starts from which the evidence was climbed.</param>
/// <param name="Agreeing">How many of them ended as high as the best.</param>
/// <param name="IsCorrected">Whether the corrected evidence was maximized, rather than EP's.</param>
public sealed record SearchSummary(int Climbs, int Agreeing, bool IsCorrected);

namespace Wick.Numeric;

/// <summary>How far a computation has come.</summary>
/// <param name="Stage">What is being done, in a word or two.</param>
/// <param name="Step">The steps of this stage that are done.</param>
/// <param name="Fraction">An estimate of the share of this stage that is done, from 0 to 1.</param>
public readonly record struct InferenceProgress(string Stage, int Step, double Fraction)
{
    /// <summary>A forecast of the seconds until the work towards an accuracy ends; null where there is none.</summary>
    public double? SecondsLeft { get; init; }
}

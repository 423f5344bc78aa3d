namespace Wick.Numeric.Boxes.Solving;

/// <summary>What a box's solver aims at besides the options' accuracy of log P.</summary>
internal sealed record BoxGoal
{
    /// <summary>A p-value is quoted to two digits, so by default its estimated error is at most 1%.</summary>
    public const double DefaultComplementError = 0.01;

    /// <summary>
    /// Below this, 1 − P is a rare event: the series converges too slowly for its own estimate to hold, and draws from
    /// inside the box seldom see what it loses.
    /// </summary>
    public const double Rare = 0.1;

    /// <summary>An accuracy allows this many times the default work.</summary>
    private const double WorkForAccuracy = 20;

    /// <summary>The relative error of 1 − P, where that is the smaller of P and 1 − P.</summary>
    public double ComplementError { get; init; } = DefaultComplementError;

    /// <summary>The same where 1 − P is rare.</summary>
    public double RareError { get; init; } = DefaultComplementError;

    /// <summary>The cap on work outside the box, as a multiple of the default.</summary>
    public double Work { get; init; } = 1;

    /// <summary>Whether to integrate a rank of two though no fine accuracy needs it. That takes milliseconds.</summary>
    public bool PrefersExact { get; init; } = true;

    /// <summary>Nothing beyond the options' accuracy, for a box that is one of many behind an answer.</summary>
    public static BoxGoal None { get; } =
        new() { ComplementError = double.MaxValue, RareError = double.MaxValue, PrefersExact = false };

    /// <summary>An accuracy is also one of a rare 1 − P, relatively.</summary>
    public static BoxGoal Of(InferenceOptions options) => options.Accuracy is { } accuracy
        ? new() { RareError = Math.Min(DefaultComplementError, accuracy), Work = WorkForAccuracy }
        : new();

    /// <summary>The error of 1 − P that meets this goal and an accuracy of log P, over 1 − P.</summary>
    public double RelativeError(double complement, double? accuracy) => Math.Min(
        complement < Rare ? RareError : ComplementError, accuracy * (1 - complement) / complement ?? double.MaxValue);
}

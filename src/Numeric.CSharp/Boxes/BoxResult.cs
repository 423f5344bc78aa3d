using Wick.Numeric.Special;

namespace Wick.Numeric;

/// <summary>The answer for a box. <see cref="InferenceResult.LogZ"/> is log P.</summary>
public sealed record BoxResult : InferenceResult
{
    internal BoxResult(InferenceResult result)
        : base(result)
    {
    }

    /// <summary>1 − P, which keeps its digits however small it is. Its error is P times that of log P.</summary>
    public double Complement => -Elementary.ExpM1(LogZ);

    /// <summary>The moments of w inside the box, if it has a design and any mass.</summary>
    public WeightMoments? Weights { get; internal init; }

    /// <summary>The common limit, with <see cref="BoxRequest.Quantile"/>. The rest describes the box there.</summary>
    public double? Quantile { get; internal init; }

    /// <summary>The estimated absolute error of <see cref="Quantile"/>.</summary>
    public double? QuantileError { get; internal init; }

    /// <summary>The gradient of log P, with <see cref="BoxRequest.Gradient"/> and any mass.</summary>
    public BoxGradient? Gradient { get; internal init; }

    /// <summary>Points inside the box, with <see cref="BoxRequest.Draws"/>. With a design they are weights.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Draws { get; internal init; }

    /// <summary>Whether the draws are exact and independent, rather than states of Markov chains.</summary>
    public bool DrawsAreExact { get; internal init; }

    /// <summary>The number of independent draws that they are worth, for the mean that they give worst.</summary>
    public double EffectiveDraws { get; internal init; }
}
